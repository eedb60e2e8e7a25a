"""Icons, style and presets."""
