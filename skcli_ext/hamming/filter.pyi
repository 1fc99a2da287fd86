from collections.abc import Sequence

from skcli.runtime.arrays import Floats, Int32s, Int64s

class SeedSearch:
    def __init__(
        self,
        symbols: Int32s,
        codes: int,
        weights: Floats,
        least: int,
        seeds: Sequence[int],
        runs: Int64s,
        column_runs: int,
        sums: Floats,
        residuals: Floats | None,
    ) -> None: ...
    def search(self, seed: int, part: int, parts: int, level: int) -> None: ...
