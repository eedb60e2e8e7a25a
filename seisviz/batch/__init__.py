"""Work on whole surveys: exports, resuming and clusters."""
