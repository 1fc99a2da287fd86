"""Names for the array types that cross module borders."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]


def offsets_of(lengths: NDArray[np.integer] | list[int]) -> Int64s:
    """Where each of several runs starts once they are laid end to end, and where the last ends."""
    offsets = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(np.asarray(lengths, dtype=np.int64), out=offsets[1:])
    return offsets


def gather_runs(offsets: Int64s, chosen: Int64s) -> tuple[Int64s, Int64s]:
    """The positions of the chosen runs' elements, and those runs' offsets once gathered."""
    lengths = offsets[chosen + 1] - offsets[chosen]
    gathered = offsets_of(lengths)
    positions = np.repeat(offsets[chosen] - gathered[:-1], lengths)
    positions += np.arange(gathered[-1])
    return positions, gathered


def are_offsets(offsets: NDArray[np.generic], total: int) -> bool:
    """Whether an array from a file is safe to use as offsets into `total` elements."""
    return bool(
        offsets.ndim == 1
        and offsets.dtype == np.int64
        and len(offsets) >= 1
        and offsets[0] == 0
        and offsets[-1] == total
        and np.all(np.greater_equal(offsets[1:], offsets[:-1]))
    )
