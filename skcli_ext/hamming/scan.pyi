from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int32s, Int64s

LONGEST_PIECE: int

def scan_lanes(
    symbols: Int32s,
    codes: int,
    weights: Floats,
    rare: int,
    lanes: int,
    rows: Int64s,
    columns: Int64s,
    symmetric: bool,
    sums: Floats,
    residuals: Floats | None,
    others: Sequence[
        tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64] | None]
    ] = (),
) -> None: ...
def scan_scalar(
    symbols: Int32s,
    weights: Floats,
    skip_far: bool,
    rows: Int64s,
    columns: Int64s,
    symmetric: bool,
    sums: Floats,
    residuals: Floats | None,
) -> None: ...
def scan_selves(
    symbols: Int32s,
    codes: int,
    weights: Floats,
    run_starts: Int64s,
    run_stops: Int64s,
    run_offsets: Int64s,
    records: Int64s,
) -> Floats: ...
