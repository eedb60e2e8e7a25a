"""Drawing figures."""

import warnings
from typing import Any

from seisviz.survey.files import PathLike
from seisviz.survey.progress_bar import progress_bar
from seisviz.survey.volume import Volume


def render(source: Volume | PathLike, path: PathLike | None = None, *, fps: float = 5, **options: Any) -> Any:
    """A figure of a volume, a cube's file or a workspace's, as a PIL image; for a sweep, a list of them.

    The options are those of `seisviz render`: `preset`, `settings` (a dict), `view`, `at`, `size`, `dpi`,
    `text_size`, `title`, `caption`, `dark`, `compare`, `sweep`, `between`, `frames`, and those for opening a
    file. `horizons`, `faults` and `wells` each take one or several, as objects or files.

    With `path`, it is also written there, as the command would write it. A sweep is then only written.
    """
    from seisviz.report.request import Request, sources_of
    from seisviz.report.saving import as_image, check_fits_in_memory, check_name, save

    request, cautions = Request.from_keywords(options), list[str]()
    if path is not None:
        check_name(path, bool(request.sweep))
    job = request.job(source, cautions.append, tell=lambda words: None)
    for words in cautions:
        warnings.warn(words, stacklevel=2)
    with progress_bar("Rendering", fleeting=True) as progress:
        pages = job.pages(progress) if job.sweep else list(job.pages(progress))
        if path is not None:
            save(job, pages, path, sources_of(job.plan), fps)
            if job.sweep:
                return None
        check_fits_in_memory(job)
        images = [as_image(page) for page in pages]
    return images if job.sweep else images[0]
