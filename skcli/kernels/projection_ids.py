"""Numbers for the distinct projections of windows onto a set of positions."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Int64s


def projection_ids(
    symbols: NDArray[np.integer], starts: Int64s, positions: Iterable[int]
) -> tuple[Int64s, Int64s]:
    """Number the tuples `symbols[start + positions]` from 0, in the order of their codes.

    Returns the number of each start's tuple, and for each number one start that spells it.
    The symbols read must be known ones.
    """
    radix = int(symbols.max(initial=0)) + 1
    keys, bound = np.zeros(len(starts), dtype=np.int64), 1
    for position in positions:
        if bound * radix >= 2**63:
            keys, bound = _ranks(keys, bound)
        keys *= radix
        keys += symbols[position:][starts]
        bound *= radix
    ids, count = _ranks(keys, bound)
    examples = np.empty(count, dtype=np.int64)
    examples[ids] = starts
    return ids, examples


def _ranks(keys: Int64s, bound: int) -> tuple[Int64s, int]:
    """Each key's rank among the distinct keys, which are below `bound`, and their number."""
    if bound <= 4 * len(keys):
        present = np.zeros(bound, dtype=bool)
        present[keys] = True
        ranks = np.cumsum(present, dtype=np.int64)
        return ranks[keys] - 1, int(np.count_nonzero(present))
    distinct, ranks = np.unique(keys, return_inverse=True)
    return ranks, len(distinct)
