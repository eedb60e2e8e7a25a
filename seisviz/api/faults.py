"""Finding, reading and writing faults."""

__all__: list[str] = []
