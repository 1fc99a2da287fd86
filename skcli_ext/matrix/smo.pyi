import numpy as np
from numpy.typing import NDArray

def optimize(
    rows: NDArray[np.float32],
    slots: NDArray[np.int64],
    records: NDArray[np.int64],
    diagonal: NDArray[np.float64],
    low: NDArray[np.float64],
    high: NDArray[np.float64],
    z: NDArray[np.float64],
    gradient: NDArray[np.float64],
    tolerance: float,
    most_steps: int,
) -> int: ...
def add_rows(
    rows: NDArray[np.float32],
    slots: NDArray[np.int64],
    weights: NDArray[np.float64],
    sums: NDArray[np.float64],
) -> None: ...
