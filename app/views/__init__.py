"""The 3D, section and map views."""
