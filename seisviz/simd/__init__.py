"""What kernels are written with: lanes, pointers and the compiler."""
