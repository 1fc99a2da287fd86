from skcli.runtime.arrays import Floats, Int32s, Int64s

MAX_CODES: int

def self_similarities(
    symbols: Int32s,
    offsets: Int64s,
    window: int,
    center: Floats,
    chosen: Int64s,
    weights: Floats,
    both_strands: bool,
    level: int,
) -> Floats: ...
def sliding_self_similarities(
    symbols: Int32s,
    offsets: Int64s,
    window: int,
    center: Floats,
    span: int,
    weights: Floats,
    both_strands: bool,
    level: int,
) -> Floats: ...

class Columns:
    def __init__(
        self,
        symbols: Int32s,
        offsets: Int64s,
        window: int,
        center: Floats,
        both_strands: bool,
        indexed: bool,
        level: int,
    ) -> None: ...
    def block(
        self,
        symbols: Int32s,
        offsets: Int64s,
        window: int,
        center: Floats,
        weights: Floats,
    ) -> Floats: ...
    def values(
        self,
        symbols: Int32s,
        offsets: Int64s,
        window: int,
        center: Floats,
        weights: Floats,
        coefficients: Floats,
    ) -> Floats: ...
    def credit(
        self,
        symbols: Int32s,
        offsets: Int64s,
        window: int,
        center: Floats,
        shares: Floats,
        coefficients: Floats,
    ) -> Floats: ...
