"""Sums and products of matrices over the same records, and weights learnt from labels."""
