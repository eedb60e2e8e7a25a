"""A folder for each family: its declarations beside its kernels, which are named `*_kernel.py`."""
