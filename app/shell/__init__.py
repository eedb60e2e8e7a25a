"""The bars around the window."""
