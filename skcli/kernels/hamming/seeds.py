"""Families of spaced seeds that no close pair of windows can avoid.

A seed is a set of offsets, as the bits of an integer whose bit 0 is set. Two windows agree on it
if, at some place within them, they match at all those offsets.

Each job's seeds are a greedy cover of every pattern of matches. Long windows are first cut down by
the pigeonhole principle.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.unit_costs import SeedChoiceCost

# Choosing a family fills a table of every seed against every pattern of matches.
_LONGEST_STRETCH = 24
_LARGEST_TABLE = 2**25


@dataclass(frozen=True)
class SeedPlan:
    """Seeds of `weight` offsets, one of which fits any `matches` among `stretch` places."""

    stretch: int
    matches: int
    weight: int

    @property
    def expected_count(self) -> float:
        """About how many seeds there will be, known without choosing them."""
        if self.matches == self.stretch or self.weight == 1:
            return 1
        every = comb(self.stretch - 1, self.weight - 1)
        return min(every, 0.72 * comb(self.stretch, self.weight) / comb(self.matches, self.weight))

    @property
    def table_cells(self) -> int:
        return comb(self.stretch - 1, self.matches - 1) * comb(self.stretch - 1, self.weight - 1)

    @property
    def choosing_seconds(self) -> float:
        rows = comb(self.stretch - 1, self.weight - 1)
        return SeedChoiceCost.CELL * self.table_cells + SeedChoiceCost.SEED * (
            rows + self.expected_count
        )


def seed_plans(window: int, least: int) -> Iterator[SeedPlan]:
    """Plans that find all pairs of windows with `least` matches or more; `least` is positive."""
    for stretch in range(1, min(window, _LONGEST_STRETCH) + 1):
        # By pigeonhole, one of the window's disjoint stretches has at most its share of errors.
        matches = stretch - (window - least) // (window // stretch)
        for weight in range(1, matches + 1):
            plan = SeedPlan(stretch, matches, weight)
            if plan.table_cells <= _LARGEST_TABLE:
                yield plan
    # One match is always enough to be found.
    yield SeedPlan(1, 1, 1)


@lru_cache(maxsize=32)
def choose_seeds(plan: SeedPlan) -> tuple[int, ...]:
    """Greedily, the seed that fits the most patterns still left, until none is."""
    # A seed fits anywhere, so a pattern may as well start with a match.
    patterns, seeds = _subsets(plan.stretch, plan.matches), _subsets(plan.stretch, plan.weight)
    if plan.weight == plan.matches:
        return tuple(seeds.tolist())
    shifted = [patterns >> np.uint32(offset) for offset in range(plan.stretch)]
    fits = np.empty((len(patterns), len(seeds)), dtype=np.bool_, order="F")
    for column, seed in enumerate(seeds.tolist()):
        places = patterns.copy()
        for offset in range(1, seed.bit_length()):
            if seed >> offset & 1:
                places &= shifted[offset]
        fits[:, column] = places
    bits = np.packbits(fits.T, axis=1)
    left = np.packbits(np.ones(len(patterns), dtype=np.bool_))
    chosen = []
    while left.any():
        best = np.bitwise_count(bits & left).sum(axis=1, dtype=np.int32).argmax()
        chosen.append(int(seeds[best]))
        left &= ~bits[best]
    return tuple(chosen)


def _subsets(length: int, size: int) -> NDArray[np.uint32]:
    """All sets of `size` offsets below `length` that include 0, the most compact first."""
    by_size = [np.ones(1, dtype=np.uint32)] + [np.empty(0, dtype=np.uint32)] * (size - 1)
    for offset in range(1, length):
        # Sets too small to reach `size` with the offsets that remain are not extended.
        for count in range(min(offset, size - 1), max(0, size - 1 - length + offset), -1):
            by_size[count] = np.concatenate([by_size[count], by_size[count - 1] | 1 << offset])
    return by_size[-1]
