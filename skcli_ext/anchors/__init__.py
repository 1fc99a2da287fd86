"""The scan of the Hamming kernels that visits only pairs of equal symbols, in vectors."""
