from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

LONGEST_WINDOW: int
MOST_CODES: int
LONGEST_PIECE: int
WIDEST_PANEL: int
LARGEST_PANEL: int
TALLEST_STRIP: int
SQUARED_TRIANGLE: int

def compared_offsets(window: int) -> int: ...
def scan_anchors(
    symbols: NDArray[np.int32],
    codes: int,
    weights: NDArray[np.float64],
    levels: int,
    rows: NDArray[np.int64],
    columns: NDArray[np.int64],
    symmetric: bool,
    blocks: Sequence[NDArray[np.float64]],
    level: int,
) -> None:
    """Add to each block under its row of weights, which are by number of matches.

    Pieces come as `Windows.table` gives runs, in the order of their records. `levels` is 3 or 4.
    """
