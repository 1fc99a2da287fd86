from skcli.runtime.arrays import Floats, Int32s, Int64s

def convolve(table: Floats, radix: int, eigenvalues: Floats, level: int) -> None: ...
def deposit(
    symbols: Int32s,
    offsets: Int64s,
    window: int,
    center: Floats,
    coefficients: Floats,
    radix: int,
    both_strands: bool,
    table: Floats,
) -> None: ...
def totals(
    symbols: Int32s,
    offsets: Int64s,
    window: int,
    center: Floats,
    chosen: Int64s,
    radix: int,
    table: Floats,
) -> Floats: ...
def look_up(
    symbols: Int32s, offsets: Int64s, window: int, center: Floats, radix: int, table: Floats
) -> Floats: ...
def add_credits(
    symbols: Int32s,
    offsets: Int64s,
    window: int,
    center: Floats,
    table: Floats,
    offset: int,
    mirror: bool,
    letters: Floats,
) -> None: ...

class SortedWindows:
    def __init__(
        self,
        symbols: Int32s,
        offsets: Int64s,
        window: int,
        center: Floats,
        radix: int,
        both_strands: bool,
        cells: int,
        bits: int,
    ) -> None: ...
    def fill(self, coefficients: Floats, table: Floats) -> None: ...
    def totals(self, table: Floats) -> Floats: ...
