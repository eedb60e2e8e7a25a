"""The open workspace with its history, and the preferences."""
