import numpy as np
from numpy.typing import NDArray

LONGEST_PIECE: int
PANEL_PIECES: int

def add_agreements(
    symbols: NDArray[np.int32],
    codes: int,
    window: int,
    shape: int,
    weight: float,
    rows: NDArray[np.int64],
    columns: NDArray[np.int64],
    symmetric: bool,
    sums: NDArray[np.float64],
    level: int,
) -> None:
    """Add `weight` for each shift of the shape and each pair of windows that agree on it.

    Pieces come as `Windows.table` gives runs, in the order of their records.
    """
