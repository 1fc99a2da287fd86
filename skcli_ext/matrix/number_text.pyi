import numpy as np
from numpy.typing import NDArray

def spell_rows(block: NDArray[np.floating], separator: int, numbered: bool) -> list[bytes]: ...
