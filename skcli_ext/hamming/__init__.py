"""Loops of the kernels that weigh pairs of windows by their Hamming distance."""
