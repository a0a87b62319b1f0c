"""One case, laid out as the arrays that the kernels read."""
