"""What one trace says alone: envelope, phase, frequency and spectra."""
