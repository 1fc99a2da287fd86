import numpy as np
from numpy.typing import NDArray

class MismatchTree:
    """Windows of k symbols below `codes`, in the order of their records. Sums are modulo 2^64."""

    def __init__(
        self,
        symbols: NDArray[np.int32],
        starts: NDArray[np.int64],
        records: NDArray[np.int32],
        k: int,
        m: int,
        codes: int,
        alphabet_size: int,
    ) -> None: ...
    def add_block(self, block: NDArray[np.uint64], first_column: int) -> None:
        """Records from `first_column` on are the columns; 0 fills the block above its diagonal."""

    def add_selves(self, column: NDArray[np.uint64]) -> None:
        """Add K(x, x) to a column with a row for each record."""
