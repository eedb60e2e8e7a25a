"""Colour tables, layers and blending: arrays in, RGBA out."""
