"""Horizons in the window."""
