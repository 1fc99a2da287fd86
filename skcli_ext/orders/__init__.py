"""The pairs of windows that agree on a few positions, for all sets of so many at once."""
