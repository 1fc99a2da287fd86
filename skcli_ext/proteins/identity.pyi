import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Int32s, Int64s

def dissimilar(
    letters: Int32s,
    offsets: Int64s,
    needed: Int64s,
    alphabet: int,
    table: Int32s | None,
    scores: tuple[int, int, int, int],
) -> NDArray[np.bool_]: ...
