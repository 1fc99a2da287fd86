"""Suffix trees, and weights on them."""
