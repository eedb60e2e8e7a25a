"""Figures for reports: views or a rose, with their axes, names, legends, title and caption."""

from .view import ViewFigure, draw_figure, legend_page

__all__ = ["ViewFigure", "draw_figure", "legend_page"]
