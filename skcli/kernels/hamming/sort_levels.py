"""What sorting adds up: weighted sets of positions, over the windows of some records.

A mask has bit p set if position p is compared. Under a mask, two windows are a pair if they agree.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import comb, isqrt

import numpy as np
from numpy.typing import NDArray

from skcli.errors import SkcliError
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import Weights
from skcli.records.sequences import UNKNOWN
from skcli.runtime.arrays import Int64s, gather_runs
from skcli_ext.hamming.projections import ShapeTree, Tile

Masks = NDArray[np.uint64]

MODULUS = 2**64


@dataclass(frozen=True)
class Level:
    """Masks that compare `length` positions each. Every pair under one counts `weight`."""

    length: int
    masks: Masks
    weight: int = 1


@dataclass(frozen=True)
class Term:
    """`factor` times the sum of some levels.

    That sum is taken modulo 2^64, in which negative weights cancel exactly however large the
    parts grow. Its true value must lie in [0, 2^64).
    """

    factor: float
    levels: tuple[Level, ...]


def all_masks(window: int, length: int) -> Masks:
    """The C(window, length) masks, in rising order."""
    if 2 * length > window:
        return np.uint64(2**window - 1) ^ all_masks(window, window - length)[::-1]
    masks = np.zeros(1, dtype=np.uint64)
    for bits in range(1, length + 1):
        # Those that lie below a position come first, so each highest bit takes a prefix.
        tops = range(bits - 1, window - length + bits)
        masks = np.concatenate([masks[: comb(top, bits - 1)] | np.uint64(1 << top) for top in tops])
    return masks


def mask_counts(weights: Weights) -> dict[int, int]:
    """How many masks there are of each length that has a weight."""
    window = weights.window
    return {window - i: comb(window, i) for i, weight in enumerate(weights.by_level) if weight}


def exact_recipe(weights: Weights, longest: int) -> list[tuple[float, dict[int, int]]]:
    """Terms, as a factor and a weight for each length, that add up to K with nothing negative."""
    window, most_pairs = weights.window, max(1, longest) ** 2

    def by_length(part: Weights) -> dict[int, int]:
        return {window - i: int(w) % MODULUS for i, w in enumerate(part.by_level) if w}

    whole = all(weight.denominator == 1 for weight in weights.by_distance)
    if whole and weights.by_distance[0] * most_pairs < MODULUS:
        return [(weights.scaled(1), by_length(weights))]
    if min(weights.by_level) >= 0:
        return [(weights.scaled(w), {window - i: 1}) for i, w in enumerate(weights.by_level) if w]
    # Floats would cancel. One digit of every W_d makes a kernel of its own, which fits 64 bits.
    bits = 64 - most_pairs.bit_length()
    digits = {
        shift: tuple(int(weight) >> shift & (2**bits - 1) for weight in weights.by_distance)
        for shift in range(0, int(weights.by_distance[0]).bit_length(), bits)
    }
    return [
        (weights.scaled(2**shift), by_length(Weights(window, digit)))
        for shift, digit in digits.items()
        if any(digit)
    ]


def exact_terms(weights: Weights, longest: int) -> list[Term]:
    masks = cache(partial(all_masks, weights.window))
    terms = []
    for factor, by_length in exact_recipe(weights, longest):
        if list(by_length.values()) == [1]:
            (length,) = by_length
            terms += plain_terms(factor, length, masks(length), longest)
        else:
            levels = (Level(length, masks(length), w) for length, w in by_length.items())
            terms.append(Term(factor, tuple(levels)))
    return terms


def plain_terms(factor: float, length: int, masks: Masks, longest: int) -> list[Term]:
    """`factor` times the pairs under the masks, in as many terms as 64 bits call for."""
    step = (MODULUS - 1) // max(1, longest) ** 2
    starts = range(0, len(masks), step)
    return [Term(factor, (Level(length, masks[start : start + step]),)) for start in starts]


def shape_tree(levels: Sequence[Level]) -> ShapeTree | None:
    """The levels as refinement takes them. It has no use for the empty mask."""
    levels = [level for level in levels if level.length]
    if not levels:
        return None
    weights = [np.full(len(level.masks), level.weight, dtype=np.uint64) for level in levels]
    return ShapeTree(np.concatenate([level.masks for level in levels]), np.concatenate(weights))


def split_by_shape(levels: Sequence[Level], size: int) -> list[ShapeTree]:
    """Trees of at most `size` masks. Shapes that begin alike share sorts, so stay together."""
    levels = [level for level in levels if level.length]
    masks = np.concatenate([level.masks for level in levels])
    weights = np.concatenate([np.full(len(one.masks), one.weight, np.uint64) for one in levels])
    shapes = masks // (masks & -masks)
    bits = np.unpackbits(shapes.astype("<u8").view(np.uint8), bitorder="little")
    order = np.argsort(np.packbits(bits).view(">u8"), kind="stable")
    parts = np.array_split(order, -(-len(order) // size))
    return [ShapeTree(masks[part], weights[part]) for part in parts]


def most_windows(problem: Problem) -> int:
    return int(problem.windows.per_record.max(initial=0))


def effective_windows(problem: Problem) -> int:
    """No two records have more pairs of windows with a weight than the square of this.

    A large alphabet has huge weights but rare symbols, and so can often do with one term.
    """
    longest, weights = most_windows(problem), problem.weights.by_distance
    if weights[0] * longest**2 < MODULUS or (len(weights) > problem.window and weights[-1]):
        return longest
    # Such a pair has the same symbol at one position at least.
    commonest = int(np.bincount(problem.sequences.symbols - UNKNOWN)[1:].max())
    return min(longest, isqrt(problem.window * longest * commonest) + 1)


def tile_of(problem: Problem, rows: range | Int64s, columns: range | Int64s = range(0)) -> Tile:
    """Without columns, the tile is square."""
    parts = [np.arange(p.start, p.stop) if isinstance(p, range) else p for p in (rows, columns)]
    windows, symbols = problem.windows, problem.sequences.symbols
    runs, offsets = gather_runs(windows.run_offsets, np.concatenate(parts))
    starts, stops = windows.run_starts[runs], windows.run_stops[runs]
    try:
        return Tile(symbols, starts, stops, offsets, len(rows), windows.length, problem.codes)
    except OverflowError:
        raise SkcliError(
            "one tile of the method sort holds at most 4 billion symbols and a million records. "
            "Lower --memory to get smaller tiles."
        ) from None
