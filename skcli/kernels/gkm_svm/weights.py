"""LS-GKM's weights: of a pair of windows by its distance, and of a window by its place."""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile
from math import comb

import numpy as np

from skcli.kernels.weight_tables.table import krawtchouk
from skcli.runtime.arrays import Floats


@lru_cache(maxsize=16)
def distance_weights(weighting: str, window: int, k: int, reach: int) -> tuple[Fraction, ...]:
    """Exact, and without the zeros at the end."""
    distances = range(reach + 1)
    if weighting == "counts":
        weights = [Fraction(comb(window - m, k)) for m in distances]
    elif weighting == "full":
        weights = [Fraction(_filter(window, k, m), 4**window) for m in distances]
    else:
        whole = (_filter(window, k, m) for m in range(window + 1))
        kept = list(takewhile(lambda value: value > 0, whole))
        weights = [Fraction(_overlap(kept, window, m), 16**window) for m in distances]
    while not weights[-1]:
        weights.pop()
    return tuple(weights)


def _filter(window: int, k: int, distance: int) -> int:
    """The filter of Ghandi et al. (2014), times 4^window."""
    return sum(krawtchouk(order, distance, window, 4) for order in range(k + 1))


def _overlap(values: list[int], window: int, distance: int) -> int:
    """Σ_z values[dist(u, z)] values[dist(v, z)], for any u and v that are `distance` apart."""
    total = 0
    # Where u and v agree, z departs from both or not. Elsewhere it follows u, v or neither.
    for both in range(min(window - distance + 1, len(values))):
        for neither in range(min(distance + 1, len(values) - both)):
            ways = comb(window - distance, both) * 3**both * comb(distance, neither) * 2**neither
            either, rest = distance - neither, values[both + neither :]
            total += ways * sum(
                comb(either, first) * rest[first] * rest[either - first]
                for first in range(max(0, either - len(rest) + 1), min(either + 1, len(rest)))
            )
    return total


@lru_cache(maxsize=16)
def center_weights(most: int, half_life: float) -> Floats:
    """By distance from the middle window, until they reach 1."""
    weights = [most]
    while weights[-1] > 1:
        # In LS-GKM's order and with C's exp, since whole half-lives fall on the edge of a step.
        decayed = most * math.exp(-math.log(2) * len(weights) / half_life)
        weights.append(min(most, math.floor(decayed + 1)))
    return np.array(weights, dtype=np.float64)
