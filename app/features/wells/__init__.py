"""Wells in the window."""
