from skcli.runtime.arrays import Floats, Int64s

def greatest_gain(children: Int64s, gains: Floats) -> float: ...

class MarginalDual:
    coefficients: Floats
    outputs: Floats
    def __init__(
        self,
        matrix: Floats,
        children: Int64s,
        signs: Floats,
        labels: Int64s,
        costs: Floats,
        level: int,
    ) -> None: ...
    def slacks(self, outputs: Floats, scale: float) -> Floats: ...
    def group_alike(self, order: Int64s, least_cosine: float, largest: int) -> Int64s: ...
    def ascend(
        self, members: Int64s, ends: Int64s, least_slope: float, least_rise: float, most_passes: int
    ) -> float: ...
