import numpy as np
from numpy.typing import NDArray

def parse_rows(text: bytes, start: int, letters: bytes) -> tuple[NDArray[np.uint8], int, str]: ...
