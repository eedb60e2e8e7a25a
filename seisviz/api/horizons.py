"""Tracking and writing horizons, and geologic time."""

__all__: list[str] = []
