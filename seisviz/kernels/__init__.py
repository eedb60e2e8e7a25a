"""Numerical building blocks shared by the attributes."""
