"""The compiled loops: one folder a family of kernels, one module an algorithm."""
