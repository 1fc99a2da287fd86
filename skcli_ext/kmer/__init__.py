"""Loops of the gapped, spatial and weighted-degree kernels."""
