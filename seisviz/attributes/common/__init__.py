"""What several families use: filters, lattices, silence, and windows cut along dip."""
