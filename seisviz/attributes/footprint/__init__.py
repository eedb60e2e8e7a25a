"""The filter for acquisition footprint."""
