from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.subsequence.problem import Problem

def pair_values(
    problem: Problem,
    method: str,
    level: int,
    first: Int64s,
    second: Int64s,
    starts: Int32s | None = None,
    steps: Int32s | None = None,
) -> tuple[Floats, Int64s]: ...
