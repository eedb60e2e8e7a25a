"""Faults in the window."""
