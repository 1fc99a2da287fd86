"""Paths, walks and colours of graphs, and the XBWT."""
