"""What a click in a view does."""
