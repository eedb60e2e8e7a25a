"""Wells set beside the seismic: synthetics, tops against horizons, lines through wells, and lineaments."""
