from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.substring.suffix_tree import SuffixTree

class LengthWeights:
    longest: int
    def __init__(self, shortest: int, longest: int, weights: Floats, decay: float = 1) -> None: ...
    def along(self, above: Int32s, up_to: Int32s) -> Floats: ...

class Rarity:
    def __init__(
        self,
        tree: SuffixTree,
        lengths: LengthWeights,
        factors: Floats,
        leaf_factor: float,
        absent_factor: float,
    ) -> None: ...

class WeightedTree:
    def __init__(
        self,
        tree: SuffixTree,
        lengths: LengthWeights,
        owners: Int32s,
        coefficients: Floats,
        amounts: Floats | None = None,
        rarity: Rarity | None = None,
    ) -> None: ...
    @property
    def nbytes(self) -> int: ...
    def sums(self, text: Int32s, offsets: Int64s, amounts: Floats | None = None) -> Floats: ...
    def shares(self, text: Int32s, amounts: Floats | None = None) -> Floats: ...
    def window_sums(self, text: Int32s, window: int) -> Floats: ...

def self_similarities(
    text: Int32s,
    offsets: Int64s,
    lengths: LengthWeights,
    amounts: Floats | None = None,
    rarity: Rarity | None = None,
) -> Floats: ...
def window_self_similarities(text: Int32s, window: int, lengths: LengthWeights) -> Floats: ...
