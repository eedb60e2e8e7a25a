"""One module per family of attributes: its declarations beside its kernels."""
