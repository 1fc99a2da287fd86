import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int32s, Int64s

# Offsets, features, counts, and a row of key words for each feature.
_Tallied = tuple[Int64s, Int32s, Floats, NDArray[np.uint64]]

def count_gapped(
    symbols: Int32s,
    offsets: Int64s,
    codes: int,
    g: int,
    k: int,
    bits: int,
    capacity: int,
    most_features: int,
) -> _Tallied: ...
def count_spatial(
    symbols: Int32s,
    offsets: Int64s,
    k: int,
    t: int,
    d: int,
    bits: int,
    capacity: int,
    most_features: int,
) -> _Tallied: ...
