"""The label strings of paths and walks, and their XBWT index (Heinonen et al. 2012)."""
