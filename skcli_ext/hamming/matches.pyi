from skcli.runtime.arrays import Floats, Int32s, Int64s

class MatchScanner:
    def __init__(
        self, symbols: Int32s, codes: int, gains: Floats, table: Floats | None
    ) -> None: ...
    def add(
        self, rows: Int64s, columns: Int64s, symmetric: bool, sums: Floats, residuals: Floats | None
    ) -> None: ...
