"""Wells in 3D, on sections and on maps."""
