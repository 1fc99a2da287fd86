import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int64s

UNIT_EXPONENT: int

class Aligner:
    def __init__(
        self, letters: NDArray[np.uint8], offsets: Int64s, weights: Floats, gaps: Floats
    ) -> None: ...
    def block(self, rows: Int64s, columns: Int64s, triangle: bool, level: int) -> Floats: ...
    def pairs(self, first: Int64s, second: Int64s, level: int) -> Floats: ...
