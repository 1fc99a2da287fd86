import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats

def normalize(
    block: Floats,
    row_scales: Floats,
    row_factors: Floats,
    column_scales: Floats,
    column_factors: Floats,
    diagonal: int,
    level: int,
) -> bool: ...
def transpose(source: NDArray[np.unsignedinteger], target: NDArray[np.unsignedinteger]) -> None: ...
def mirror(block: NDArray[np.unsignedinteger], start: int, stop: int) -> None: ...
def add_checksums(
    block: NDArray[np.unsignedinteger],
    corner: int,
    row_sums: NDArray[np.uint64],
    column_sums: NDArray[np.uint64] | None,
) -> None: ...
