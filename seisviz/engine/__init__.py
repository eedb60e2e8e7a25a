"""The attribute graph, its cache, and the runs that pull regions through it."""
