"""Loops that score windows from a table of weights, and that find the close pairs among them."""
