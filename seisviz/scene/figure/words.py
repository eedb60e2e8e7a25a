"""What a figure says of itself: what it shows, how two views differ, and how they were made."""

from collections.abc import Iterable, Sequence

from seisviz.display.coat import Coat
from seisviz.display.faces import SLICE_PLACES, flattening_words
from seisviz.workspace.plan import Plan

from ..panels import other_slots

_MOST_NAMED = 6


def shown_in(plan: Plan, slot: str | None) -> str:
    if slot is not None:
        return plan.face(slot).title
    workspace = plan.workspace
    slices = [
        place for place, on in zip(SLICE_PLACES, workspace.slices, strict=True) if on or workspace.chair
    ]
    others = [each for each in other_slots(plan) if each in plan.lines or each in plan.map_surfaces]
    titles = [plan.face(each).title.removesuffix(flattening_words(plan.flatten)) for each in slices + others]
    more = [f"{len(titles) - _MOST_NAMED} more"] if len(titles) > _MOST_NAMED else []
    return " · ".join(titles[:_MOST_NAMED] + more)


def _steps(coats: Iterable[Coat]) -> list[str]:
    return list(dict.fromkeys(step for coat in coats for volume in coat.volumes for step in volume.recipe))


def difference(own: Sequence[Coat], other: Sequence[Coat]) -> str:
    """Its layers, if they are not the other's; otherwise the steps and settings that are its own."""
    titles = list(dict.fromkeys(coat.title for coat in own))
    if titles != list(dict.fromkeys(coat.title for coat in other)):
        return ", ".join(titles)
    theirs = {step.split()[0]: step.split()[1:] for step in _steps(other)}
    words = []
    for name, *settings in map(str.split, _steps(own)):
        words += [each for each in settings if each not in theirs[name]] if name in theirs else [name]
    return " ".join(list(dict.fromkeys(words))[:4])


def recipe(plan: Plan, coats: Sequence[Coat]) -> str:
    """Settings that several steps share are given once."""
    steps = [step.split() for step in _steps(coats)]
    uses: dict[str, list[str]] = {}
    for setting in (word for step in steps for word in step[1:] if "=" in word):
        uses.setdefault(setting.partition("=")[0], []).append(setting)
    shared = [each[0] for each in uses.values() if len(each) > 1 and len(set(each)) == 1]
    own = [" ".join(word for word in step if word not in shared) for step in steps]
    files = dict.fromkeys(path.name for coat in coats for volume in coat.volumes for path in volume.paths[:1])
    sentences = [
        f"Data: {', '.join(files)}" if files else "",
        f"Projection: EPSG:{plan.geometry.epsg}" if plan.geometry.epsg else "",
        f"Steps: {'; '.join(own)}" if own else "Values as stored",
        f"Shared settings: {' '.join(shared)}" if shared else "",
    ]
    return " ".join(f"{sentence}." for sentence in sentences if sentence)
