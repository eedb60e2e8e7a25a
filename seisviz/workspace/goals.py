"""Every layer on offer, grouped by what an interpreter is looking for."""

from typing import NamedTuple

from seisviz.attributes.catalogue import catalogue
from seisviz.display.blends import blends
from seisviz.display.layer import AMPLITUDE, PAIRS, attribute_title, declarations


class Offer(NamedTuple):
    attribute: str
    title: str
    summary: str


class _Goal(NamedTuple):
    title: str
    first_choices: str
    families: tuple[str, ...] = ()
    """It also takes those of their attributes that no goal names, so a new one needs no entry here."""


_GOALS = (
    _Goal(
        "Faults and fractures",
        "coherence faults_by_strike fault_likelihood k1 k2 k_max k_euler azimuth_by_aberrancy edge_blend "
        "aberrancy aberrancy_azimuth strike_by_k1 strike_by_k2 k1_strike k2_strike dip_curl rotation",
        ("faults", "coherence"),
    ),
    _Goal(
        "Channels and thin beds",
        "spectral_blend frequency_by_magnitude coherence valley inline_gradient crossline_gradient "
        "e_pos e_neg",
        ("spectral",),
    ),
    _Goal("Bright spots, sands and gas", "amplitude coherent_energy", ("trace",)),
    _Goal(
        "Folds, reefs and karst", "shape_by_curvedness dome bowl ridge valley saddle k1 k2", ("curvature",)
    ),
    _Goal("Dip and relief", "azimuth_by_dip shaded_relief", ("dip",)),
    _Goal("Pinch-outs and unconformities", "azimuth_by_convergence", ("convergence",)),
    _Goal("Noise and data quality", "structure_filter confidence", ("conditioning",)),
)
_OTHERS = "Others"


def _offer(attribute: str) -> Offer:
    described = PAIRS.get(attribute) or next(iter(declarations(attribute)), None)
    return Offer(
        attribute, attribute_title(attribute), described.summary if described else "The seismic itself."
    )


def offers_by_goal() -> dict[str, list[Offer]]:
    """One that serves several goals stands under each."""
    every = [AMPLITUDE, *PAIRS, *blends(), *catalogue()]
    groups = {goal.title: [name for name in goal.first_choices.split() if name in every] for goal in _GOALS}
    named = {name for names in groups.values() for name in names}
    for name in every:
        if name not in named:
            family = declarations(name)[-1].family
            title = next((goal.title for goal in _GOALS if family in goal.families), _OTHERS)
            groups.setdefault(title, []).append(name)
    return {title: [_offer(name) for name in names] for title, names in groups.items()}


def search(words: str) -> dict[str, list[Offer]]:
    """Those that have every word, each once: under its goal, or first of all if its name has them."""
    wanted, groups = words.casefold().split(), offers_by_goal()
    if not wanted:
        return groups

    def has_words(*texts: str) -> bool:
        return all(word in " ".join(texts).casefold() for word in wanted)

    named = {each for offers in groups.values() for each in offers if has_words(each.attribute, each.title)}
    found = {
        "By name": sorted(named, key=lambda each: (each.attribute != "_".join(wanted), len(each.title), each))
    }
    for goal in sorted(groups, key=lambda goal: not has_words(goal)):
        found[goal] = [each for each in groups[goal] if each not in named and has_words(goal, *each)]
        named.update(found[goal])
    return {title: offers for title, offers in found.items() if offers}
