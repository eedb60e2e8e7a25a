"""From fault likelihood to surfaces with their throw."""
