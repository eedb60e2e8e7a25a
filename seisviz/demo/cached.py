"""The demo survey as a SEG-Y file, made once and kept."""

from pathlib import Path

from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress

from .layout import VERSION


def demo_path(progress: Progress = ignore_progress) -> Path:
    """Where the demo survey is. The first call generates it, which takes a few seconds."""
    path = cache_folder() / f"demo-v{VERSION}" / "demo.sgy"
    if not path.is_file():
        _write(path, progress)
    progress(1.0)
    return path


def _write(path: Path, progress: Progress) -> None:
    from seisviz.batch.export import export_volumes

    from .survey import generate

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SeisvizError(
            f"Cannot keep the demo survey in {path.parent}: {error.strerror}. "
            "Set SEISVIZ_CACHE to a folder that you can write to."
        ) from error
    volume = generate(lambda fraction: progress(0.9 * fraction))
    check_cancelled()
    # Another process may have made it meanwhile, and may have it open.
    if not path.is_file():
        export_volumes([(volume, path)], overwrite=True)
