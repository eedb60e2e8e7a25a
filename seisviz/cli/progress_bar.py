"""The commands' progress bar."""

from seisviz.survey.progress_bar import progress_bar

__all__ = ["progress_bar"]
