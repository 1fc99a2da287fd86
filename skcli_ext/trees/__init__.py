"""Parsing trees, and the loops of the tree kernels."""
