"""3D scenes and 2D figures, usable off screen."""
