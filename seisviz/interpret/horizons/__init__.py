"""Tracking, filling and geologic time."""
