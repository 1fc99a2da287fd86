"""Which position sets the estimator draws. It follows from the reference set and the seed alone."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from itertools import islice
from math import comb

import numpy as np

from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.sort_levels import Level, Masks, all_masks, shape_tree, tile_of
from skcli.records.dataset import Dataset
from skcli.runtime.arrays import Int64s
from skcli_ext.hamming.projections import Refinement, Tile

#: The variance stop waits this long, because a few zeros in a row look like no variance.
MIN_DRAWS = 30
_PILOT_RECORDS, _PILOT_WINDOWS = 256, 100_000
_BUFFER_BYTES = 2**22


class Purpose(IntEnum):
    """Each has its own random numbers, so that what one sees cannot bias another."""

    PILOT_RECORDS, PILOT, ESTIMATE, ERROR_RECORDS, ERROR = range(5)


def distinct_numbers(bound: int, seed: int, purpose: Purpose, *labels: int) -> Iterator[int]:
    """0 to `bound` - 1 in random order. NumPy keeps raw bits the same across its versions."""
    bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(purpose, *labels)))
    moved: dict[int, int] = {}
    for left in range(bound, 0, -1):
        while (pick := int(bits.random_raw()) >> (64 - left.bit_length())) >= left:
            pass
        yield moved.get(pick, pick)
        moved[pick] = moved.get(left - 1, left - 1)


def draw_masks(
    window: int, length: int, count: int, seed: int, purpose: Purpose, run: int = 0
) -> Masks:
    """Masks drawn without replacement, in the order drawn."""
    numbers = distinct_numbers(comb(window, length), seed, purpose, length, run)
    ranks = np.fromiter(islice(numbers, count), dtype=np.int64)
    masks, missing = np.zeros(len(ranks), dtype=np.uint64), np.full(len(ranks), length)
    for position in reversed(range(window)):
        without = np.array([comb(position, bits) for bits in range(length + 1)])[missing]
        taken = ranks >= without
        masks[taken] |= np.uint64(1 << position)
        ranks -= without * taken
        missing -= taken
    return masks


def draw_records(
    problem: Problem, records: range, count: int, windows: int, purpose: Purpose
) -> Int64s:
    """Up to `count` records with windows, at random; fewer if they are long, but at least two."""
    sizes = problem.windows.per_record
    candidates = records.start + np.flatnonzero(sizes[records.start : records.stop])
    numbers = distinct_numbers(len(candidates), problem.settings.seed, purpose, records.start)
    chosen = candidates[np.fromiter(islice(numbers, count), dtype=np.int64)]
    return np.sort(chosen[: max(2, np.searchsorted(np.cumsum(sizes[chosen]), windows))])


def part_of(problem: Problem, count: int, windows: int) -> Problem:
    """The same problem on a random few of its rows and columns."""
    dataset = problem.dataset
    spans = [dataset.columns] if dataset.square else [dataset.columns, dataset.rows]
    chosen = [draw_records(problem, span, count, windows, Purpose.ERROR_RECORDS) for span in spans]
    records = np.concatenate(chosen)
    ids = [dataset.ids[record] for record in records]
    part = Dataset(problem.sequences.take(records), ids, len(chosen[0]), dataset.square)
    return replace(problem, dataset=part)


def plan_levels(problem: Problem, samples: int, sigma: float) -> list[Level]:
    """The masks of each level that has a weight: all of them if the budget allows."""
    window, seed = problem.window, problem.settings.seed
    columns = problem.dataset.columns
    records = draw_records(problem, columns, _PILOT_RECORDS, _PILOT_WINDOWS, Purpose.PILOT_RECORDS)
    pilot = tile_of(problem, records) if len(records) else None
    levels = []
    for hidden, weight in enumerate(problem.weights.by_level):
        length = window - hidden
        if weight and comb(window, length) <= samples:
            levels.append(Level(length, all_masks(window, length)))
        elif weight:
            count = _draws_needed(pilot, window, length, samples, sigma, seed) if pilot else samples
            levels.append(Level(length, draw_masks(window, length, count, seed, Purpose.ESTIMATE)))
    return levels


def _draws_needed(
    pilot: Tile, window: int, length: int, samples: int, sigma: float, seed: int
) -> int:
    """Draw until the estimate of F_i has a variance of at most σ², for every pair in the pilot."""
    sets = comb(window, length)

    def variance(squares: float, draws: int) -> float:
        return sets * (sets - draws) * squares / (draws * (draws - 1))

    if samples <= MIN_DRAWS:
        return samples
    means, squares = np.zeros(pilot.shape), np.zeros(pilot.shape)
    masks = draw_masks(window, length, samples, seed, Purpose.PILOT)
    for draws in range(1, samples):
        shapes = shape_tree([Level(length, masks[draws - 1 : draws])])
        assert shapes
        pairs = np.diag(pilot.self_sums(shapes))
        Refinement(pilot, shapes, pairs).work(_BUFFER_BYTES)
        change = pairs - means
        means += change / draws
        squares += change * (pairs - means)
        worst = float(squares.max())
        if draws >= MIN_DRAWS and variance(worst, draws) <= sigma * sigma:
            return draws
        # Squared deviations only grow, so from here no number of draws would be enough.
        if variance(worst, samples) > sigma * sigma:
            break
    return samples
