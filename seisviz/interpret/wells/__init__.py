"""Ties between wells and the seismic data."""
