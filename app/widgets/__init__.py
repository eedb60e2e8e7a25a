"""What the panels, views and dialogs are built from."""
