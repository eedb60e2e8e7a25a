"""A module for each thing that is drawn over the pictures, with an `OVERLAYS` list."""
