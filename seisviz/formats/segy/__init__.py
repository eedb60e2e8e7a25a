"""SEG-Y."""
