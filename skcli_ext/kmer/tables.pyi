import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int32s

def count_windows(
    symbols: bytes | Int32s,
    radix: int,
    length: int,
    table: NDArray[np.uint32],
    byte_codes: Int32s | None = None,
) -> int: ...
def weigh_neighbours(
    table: NDArray[np.uint32], radix: int, length: int, by_distance: Floats
) -> Floats: ...
