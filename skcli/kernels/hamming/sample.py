"""The method `sample`: Algorithm 1 of Farhan et al. (2017).

F_i is a sum over C(k, i) position sets. A random few of them, scaled up, estimate it without bias.
"""

import math
from fractions import Fraction
from math import comb

import numpy as np

from skcli.errors import SkcliError, UsageError, first_few
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.sample_plan import Purpose, draw_masks, part_of, plan_levels
from skcli.kernels.hamming.sort import MAX_MASKS, Sorted
from skcli.kernels.hamming.sort_costs import least_seconds
from skcli.kernels.hamming.sort_levels import (
    Level,
    Term,
    exact_terms,
    mask_counts,
    most_windows,
    plain_terms,
)
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool

_REPLICATES = 8
_ERROR_RECORDS, _ERROR_WINDOWS = 512, 200_000
_USUAL_MEMORY = 2**31


def estimate_seconds(problem: Problem, samples: int, within: float = math.inf) -> float:
    """The time with no early stop. It depends on neither the machine nor the settings."""
    counts = _budgets(problem, samples)
    if sum(counts.values()) > MAX_MASKS:
        return math.inf
    least = least_seconds(problem, [{length: count} for length, count in counts.items()])
    if least > within:
        return least
    levels = [
        Level(length, draw_masks(problem.window, length, count, 0, Purpose.ESTIMATE))
        for length, count in counts.items()
    ]
    seconds = Sorted(problem, _terms(problem, levels), within).seconds(_USUAL_MEMORY)
    return seconds * (1 + min(1, _ERROR_RECORDS / max(1, len(problem.dataset))))


def prepare(problem: Problem, samples: int, epsilon: float, delta: float) -> "Sampled":
    if (masks := sum(_budgets(problem, samples).values())) > MAX_MASKS:
        raise UsageError(
            f"--samples {samples} makes {masks:,} sets of positions in all, and the limit is "
            f"{MAX_MASKS:,}. Use fewer, or the exact kernel."
        )
    return Sampled(problem, plan_levels(problem, samples, epsilon * math.sqrt(delta)))


def _budgets(problem: Problem, samples: int) -> dict[int, int]:
    return {length: min(count, samples) for length, count in mask_counts(problem.weights).items()}


def _share(problem: Problem, level: Level) -> Fraction:
    return Fraction(len(level.masks), comb(problem.window, level.length))


def _factor(problem: Problem, level: Level) -> float:
    """What a pair under one of the level's masks adds to the estimate."""
    weights = problem.weights
    return weights.scaled(weights.by_level[weights.window - level.length] / _share(problem, level))


def _terms(problem: Problem, levels: list[Level]) -> list[Term]:
    longest = most_windows(problem)
    if all(_share(problem, level) == 1 for level in levels):
        return exact_terms(problem.weights, longest)
    return [
        term
        for level in levels
        for term in plain_terms(_factor(problem, level), level.length, level.masks, longest)
    ]


class Sampled(Sorted):
    method = "sample"

    def __init__(self, problem: Problem, levels: list[Level]) -> None:
        super().__init__(problem, _terms(problem, levels))
        self._levels = levels
        self.exact = all(_share(problem, level) == 1 for level in levels)
        self.estimated_error = None if self.exact else _estimate_error(problem, levels)

    def reference_error(self) -> float:
        """The estimated error of the reference records' own matrix, whatever the rows are."""
        if self.exact or self._problem.dataset.square:
            return self.estimated_error or 0.0
        return _estimate_error(self._problem.nominal(), self._levels)

    def hidden_sets(self) -> list[tuple[tuple[int, ...], float]]:
        """K = Σ weight × (pairs of windows that agree outside the hidden positions)."""
        positions = range(self._problem.window)
        return [
            (tuple(p for p in positions if not mask >> p & 1), _factor(self._problem, level))
            for level in self._levels
            for mask in level.masks.tolist()
        ]

    def self_similarities(self, records: range) -> Floats:
        values = super().self_similarities(records)
        windows = self._problem.windows.per_record[records.start : records.stop]
        lost = np.flatnonzero((values <= 0) & (windows > 0))
        if len(lost):
            names = first_few([self._problem.dataset.ids[records.start + i] for i in lost])
            raise SkcliError(
                f"the sample is too small: it puts K(x, x) at or below zero for {names}. "
                "Raise --samples, or use --algo mismatch."
            )
        return values


def _estimate_error(problem: Problem, levels: list[Level]) -> float:
    """The RMS error of the normalised matrix, from the spread of further small samples."""
    part = part_of(problem, _ERROR_RECORDS, _ERROR_WINDOWS)
    rows, columns = part.dataset.rows, part.dataset.columns
    if not rows or not columns:
        return 0.0
    # A sample's values: the block, flattened, and then each record's self-similarity.
    cells = len(rows) * len(columns)

    def evaluate(level: Level) -> Floats:
        longest = most_windows(part)
        one = Sorted(part, plain_terms(_factor(part, level), level.length, level.masks, longest))
        block = one.block(rows, columns, ThreadPool())
        return np.concatenate([block.ravel(), one.self_similarities(range(len(part.dataset)))])

    total = np.zeros(cells + len(part.dataset))
    deviations = np.zeros((_REPLICATES, len(total)))
    for level in levels:
        if (share := _share(problem, level)) == 1:
            total += evaluate(level)
            continue
        count, seed = -(-len(level.masks) // _REPLICATES), problem.settings.seed
        smaller = [
            Level(
                level.length,
                draw_masks(problem.window, level.length, count, seed, Purpose.ERROR, run),
            )
            for run in range(_REPLICATES)
        ]
        estimates = np.array(ThreadPool(problem.settings.threads).map(evaluate, smaller))
        mean = estimates.mean(axis=0)
        total += mean
        # Without replacement, the variance of a scaled-up share q goes as (1 - q) / q.
        ratio = (1 / share - 1) / (1 / _share(problem, smaller[0]) - 1)
        deviations += math.sqrt(ratio) * (estimates - mean)

    # To first order, K / sqrt(ab) changes by (δK - K (δa / a + δb / b) / 2) / sqrt(ab).
    selves = np.maximum(total[cells:], part.weights.floats[0] * part.windows.per_record)
    block = total[:cells].reshape(len(rows), len(columns))
    scale = np.outer(selves[rows] ** -0.5, selves[columns] ** -0.5)
    squares = np.zeros_like(block)
    for deviation in deviations:
        relative = deviation[cells:] / selves
        change = deviation[:cells].reshape(block.shape)
        squares += (
            scale * (change - block * np.add.outer(relative[rows], relative[columns]) / 2)
        ) ** 2
    if part.dataset.square:
        squares = squares[np.triu_indices(len(rows), 1)]
    return math.sqrt(
        squares.sum() / max(1, squares.size) / (_REPLICATES - 1) * _uncertain_share(problem)
    )


def _uncertain_share(problem: Problem) -> float:
    """The share of entries that are neither on the diagonal nor of a record without windows."""
    dataset, present = problem.dataset, problem.windows.per_record > 0
    rows, columns = (int(present[span].sum()) for span in (dataset.rows, dataset.columns))
    return rows * (columns - dataset.square) / (len(dataset.rows) * len(dataset.columns))
