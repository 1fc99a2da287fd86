"""The label strings of paths and walks, on which the graph kernels and the index are built."""
