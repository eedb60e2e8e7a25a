"""Threads: one-off tasks, and the pool that computes tiles."""
