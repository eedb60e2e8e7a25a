"""Filters that clean the amplitudes."""
