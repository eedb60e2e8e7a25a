"""The likelihood of a fault, and its orientation."""
