"""Writing a job as a picture, as numbered pictures or as an animation."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from PIL import Image

from seisviz.scene.page import Page
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, refuse_to_replace, replacing

from .job import Job

STILLS, ANIMATIONS = (".png", ".pdf"), (".gif", ".webp")
DEFAULT_FPS = 5.0
MOST_PIXELS_HELD = 400_000_000
"""An animation is in memory until it is whole."""


def check_name(path: PathLike, is_sweep: bool) -> None:
    path = Path(path)
    if path.suffix.lower() not in (STILLS + ANIMATIONS if is_sweep else STILLS):
        endings = ".gif or .webp, or .png or .pdf for numbered pictures" if is_sweep else ".png or .pdf"
        raise SeisvizError(
            f"Cannot write a {'sweep' if is_sweep else 'figure'} as {path.name}. End the name with {endings}."
        )
    if not path.parent.is_dir():
        raise SeisvizError(f"The folder {path.parent} does not exist. Create it, or choose another.")


def check_fits_in_memory(job: Job) -> None:
    if job.count > (most := MOST_PIXELS_HELD // (job.style.width * job.style.height)):
        raise SeisvizError(
            f"At this size at most {most} frames can be held at once, not {job.count}. "
            "Give fewer, or a smaller size, or write numbered pictures."
        )


def names_for(job: Job, path: PathLike) -> list[Path]:
    """Numbered pictures of sweep.png are sweep-001.png and so on."""
    path = Path(path)
    if not job.sweep or path.suffix.lower() in ANIMATIONS:
        return [path]
    return [path.with_stem(f"{path.stem}-{number:03}") for number in range(1, job.count + 1)]


def in_words(names: list[Path]) -> str:
    return str(names[0]) if len(names) == 1 else f"{names[0]} to {names[-1].name}"


def as_image(page: Page) -> Image.Image:
    image = Image.fromarray(page.pixels()).convert("RGB")
    image.info["dpi"] = page.figure.dpi, page.figure.dpi
    return image


def save(
    job: Job,
    pages: Iterable[Page],
    path: PathLike,
    sources: Iterable[PathLike] = (),
    fps: float = DEFAULT_FPS,
) -> list[Path]:
    """No file gets its name until all are whole. Returns the names."""
    check_name(path, job.sweep is not None)
    names, sources, suffix = names_for(job, path), list(sources), Path(path).suffix.lower()
    for name in names:
        refuse_to_replace(name, sources)
    if suffix in STILLS:
        with ExitStack() as files:
            for name, page in zip(names, pages, strict=True):
                page.write(files.enter_context(replacing(name)), suffix[1:])
        return names
    if not isinstance(fps, int | float) or not 0.1 <= fps <= 50:
        raise SeisvizError(f"An animation cannot run at {fps!r} frames a second. Give 0.1 to 50.")
    check_fits_in_memory(job)
    # A GIF has 256 colours. Median cut spends them where the picture needs them.
    first, *rest = (as_image(page).quantize(256) if suffix == ".gif" else as_image(page) for page in pages)
    with replacing(path) as temporary:
        first.save(
            temporary,
            suffix[1:],
            save_all=True,
            append_images=rest,
            duration=round(1000 / fps),
            loop=0,
            quality=92,
        )
    return names
