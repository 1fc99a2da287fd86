from skcli.runtime.arrays import Floats, Int32s, Int64s

class SubsetTreeLoops:
    def __init__(
        self,
        productions: Int32s,
        sizes: Int32s,
        counts: Int32s,
        children: Int32s,
        child_offsets: Int64s,
        bounds: Int64s,
        production_count: int,
        decay: float,
    ) -> None: ...
    def selves(self, records: range) -> tuple[Floats, Int64s]: ...
    def block(self, rows: range, columns: range, scale_exponents: Int64s | None) -> Floats: ...
