"""Cuts a list of records into parts that fit a budget."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def parts(costs: NDArray[Any], budget: float) -> Iterator[range]:
    """Runs of consecutive records. One that is over the budget by itself stands alone."""
    totals, start = np.cumsum(costs), 0
    while start < len(costs):
        spent = totals[start - 1] if start else 0
        stop = max(start + 1, int(np.searchsorted(totals, spent + budget, side="right")))
        yield range(start, stop)
        start = stop
