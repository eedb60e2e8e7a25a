"""Figures and sweeps as jobs, which the app, `seisviz render` and `seisviz.render` all run."""
