"""Reflector dip, which steers the other families."""
