"""The whole view as plain data."""
