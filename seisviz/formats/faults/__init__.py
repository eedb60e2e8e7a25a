"""Fault sticks and surfaces."""
