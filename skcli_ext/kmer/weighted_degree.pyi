import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats

_Codes = NDArray[np.unsignedinteger]

def self_totals(codes: _Codes, d: int) -> Floats: ...
def pair_totals(rows: _Codes, columns: _Codes, d: int, upper: bool, level: int) -> Floats: ...
