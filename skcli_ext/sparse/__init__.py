"""Sparse counts and their products."""
