"""A module for each kind of object, with a `KINDS` list: what the workspace stores of it."""
