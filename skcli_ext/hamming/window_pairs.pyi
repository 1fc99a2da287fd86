import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int32s

def matching_shares(
    text: Int32s,
    wanted: NDArray[np.uint8],
    reference: Int32s,
    owners: Int32s,
    coefficients: Floats,
    by_matches: Floats,
) -> Floats: ...
