"""The weights of K = Σ_d W_d M_d = Σ_i w_i F_i, in exact arithmetic."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import comb

import numpy as np

from skcli.runtime.arrays import Floats

MAX_WINDOW = 64

Exact = int | Fraction

# Scaled weights stay below 2^400, so that two self-similarities can still be multiplied. The
# smallest mismatch weight is then above 2^-700, a normal float.
_LARGEST_WEIGHT_BITS = 400


@dataclass(frozen=True)
class Weights:
    """`by_distance[d]` is W_d. All are positive and none exceeds W_0; those beyond are zero."""

    window: int
    by_distance: tuple[Exact, ...]

    @property
    def max_distance(self) -> int:
        return len(self.by_distance) - 1

    @cached_property
    def by_level(self) -> tuple[Exact, ...]:
        """w_i, for 0 to `max_distance` hidden positions. Some are negative or zero."""
        return tuple(
            sum(
                (-1) ** (d - i) * comb(self.window - i, d - i) * self.by_distance[d]
                for d in range(i, self.max_distance + 1)
            )
            for i in range(self.max_distance + 1)
        )

    @cached_property
    def scale_exponent(self) -> int:
        """Methods return K / 4^scale_exponent. It is 0 unless the weights are huge."""
        return max(0, (int(self.by_distance[0]).bit_length() - _LARGEST_WEIGHT_BITS + 1) // 2)

    def scaled(self, value: Exact) -> float:
        """value / 4^scale_exponent, correctly rounded."""
        return float(value / 4**self.scale_exponent)

    @cached_property
    def floats(self) -> Floats:
        """The scaled W_d."""
        return self.scaled_array(self.by_distance)

    @cached_property
    def by_matches(self) -> tuple[Exact, ...]:
        """The weight of two windows that agree in 0 to `window` places. It never falls."""
        return (0,) * (self.window - self.max_distance) + self.by_distance[::-1]

    def scaled_array(self, values: Iterable[Exact]) -> Floats:
        return np.array([self.scaled(value) for value in values])


def spectrum_weights(k: int) -> Weights:
    return Weights(k, (1,))


def mismatch_weights(k: int, m: int, alphabet_size: int) -> Weights:
    sizes = (intersection_size(k, m, alphabet_size, d) for d in range(min(2 * m, k) + 1))
    return Weights(k, tuple(sizes))


def intersection_size(k: int, m: int, alphabet_size: int, distance: int) -> int:
    """I_d: how many k-mers lie within m of both of two k-mers that are `distance` apart.

    This is Theorem 3.3 of Farhan et al. (2017), with its sum over t taken first. Where the two
    differ, a neighbour follows the one, the other, or neither; what is left of m goes to the rest.
    """
    shared = k - distance
    within = list(accumulate(comb(shared, t) * (alphabet_size - 1) ** t for t in range(m + 1)))
    size = 0
    for neither in range(min(distance, m) + 1):
        either, left = distance - neither, m - neither
        ways = sum(
            comb(either, first) * within[left - max(first, either - first)]
            for first in range(max(0, either - left), min(either, left) + 1)
        )
        size += comb(distance, neither) * (alphabet_size - 2) ** neither * ways
    return size


def wildcard_weights(k: int, m: int, decay: float) -> Weights:
    step: Exact = 1 if decay == 1 else Fraction(decay) ** 2
    levels = [step**i for i in range(m + 1)]
    by_distance = (
        sum(levels[i] * comb(k - d, i - d) for i in range(d, m + 1)) for d in range(m + 1)
    )
    return Weights(k, tuple(by_distance))


def gkm_weights(g: int, k: int) -> Weights:
    return Weights(g, tuple(comb(g - d, k) for d in range(g - k + 1)))
