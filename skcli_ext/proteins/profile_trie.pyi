from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int64s

MOST_RECORDS: int
SPARE_COLUMNS: int

class ProfileTrie:
    def __init__(
        self, percentages: NDArray[np.uint8], offsets: Int64s, costs: Floats, k: int, sigma: float
    ) -> None: ...
    def keep(self, records: Int64s, letter: int) -> Int64s: ...
    def self_products(self, records: Int64s) -> Int64s: ...
    def add_products(
        self, records: Int64s, triangle: bool, batch: int, sums: NDArray[Any]
    ) -> None: ...
    def counts(self, records: Int64s) -> tuple[NDArray[np.uint8], Int64s]: ...
