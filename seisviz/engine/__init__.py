"""The graph, its tiles, its caches and the budget."""
