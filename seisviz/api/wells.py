"""Wells, and the lineaments that they are set beside."""

__all__: list[str] = []
