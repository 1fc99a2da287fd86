"""The loops of the profile and local-alignment kernels, and of the neighbours' identity."""
