"""Geometry, regions, the lazy volume and horizons: what every other part builds on."""
