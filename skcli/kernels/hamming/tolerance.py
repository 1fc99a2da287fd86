"""Which estimate `--tolerance` gets. It follows from the reference records and the seed alone.

A pilot counts the pairs of windows of some reference records by their matches. Those counts give
the pilot's matrix under any weights, so each estimate is fitted to the exact values, and its error
is measured and not predicted.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import comb

import numpy as np

from skcli.errors import warn
from skcli.kernels.base import Prepared
from skcli.kernels.hamming import filter, planner, scan
from skcli.kernels.hamming.match_counts import counting_seconds, match_counts
from skcli.kernels.hamming.pair_counter import Block, Step
from skcli.kernels.hamming.polynomial import Estimate, Fit, highest_order, polynomial_seconds
from skcli.kernels.hamming.problem import Problem, vector_lanes
from skcli.kernels.hamming.sample_plan import Purpose, draw_records, part_of
from skcli.kernels.hamming.weights import Weights
from skcli.records.dataset import Dataset
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool

# The pilot takes this share of the exact matrix's time, up to a limit, but has enough records.
_PILOT_SHARE, _PILOT_SECONDS = 0.03, 1.0
_FEWEST_RECORDS, _MOST_RECORDS = 48, 512
_CHECKED_RECORDS, _CHECKED_WINDOWS = 128, 40_000
# An estimate must save this much, with its pilot and the fitting.
_GAIN, _FITTING_SECONDS = 1.3, 0.2
# The share of the tolerance that the pilot's error may reach. The rest is for records unlike it.
_MARGIN = 0.85
# Errors fall on remote relatives, which classifiers need most. So an estimate aims at this share of
# the tolerance, as long as it takes no more than the next share of the exact matrix's time.
_AIM, _AIMING_SHARE = 1 / 4, 0.7
# So many bits of a coefficient are kept, so that no library's rounding changes it.
_COEFFICIENT_BITS = 16

# Batches of rows prepare the same reference again and again.
_recent: list[tuple[object, Fit | None]] = []


class Tolerated(Estimate):
    """Rows that are not the reference records get the same estimate, but their own error."""

    def __init__(self, problem: Problem, fit: Fit, tolerance: float) -> None:
        super().__init__(problem, fit)
        self._exact, self._tolerance = problem, tolerance

    @cached_property
    def estimated_error(self) -> float:  # type: ignore[override]
        if self._exact.dataset.square:
            return self.fit.error
        if (error := self._error_of_rows()) > self._tolerance:
            warn(
                f"these records are unlike the reference, to which the estimate is fitted: their "
                f"RMS error is about {error:.1e}, above --tolerance {self._tolerance:g}. Lower it "
                "here and for the reference's own matrix, or use --algo mismatch for both."
            )
        return error

    def steps(self, block: Block, thread_pool: ThreadPool) -> list[Step]:
        if not block.symmetric:
            # For its warning: a caller in Python gets the values alone, and never asks.
            _ = self.estimated_error
        return super().steps(block, thread_pool)

    def _error_of_rows(self) -> float:
        part = part_of(self._exact, _CHECKED_RECORDS, _CHECKED_WINDOWS)
        part = replace(part, settings=replace(part.settings, method="auto"))
        rows, columns = part.dataset.rows, part.dataset.columns
        if not rows or not columns:
            return 0.0

        def normalised(prepared: Prepared) -> Floats:
            scales = prepared.self_similarities(range(len(part.dataset))) ** -0.5
            return (
                prepared.block(rows, columns, ThreadPool()) * scales[rows, None] * scales[columns]
            )

        errors = normalised(Estimate(part, self.fit)) - normalised(planner.prepare_exact(part))
        return math.sqrt(np.mean(errors**2))


def choose(problem: Problem, tolerance: float, must_pay: bool) -> Fit | None:
    """None if the matrix had better be exact. Whether it must pay changes nothing else."""
    if (stored := problem.settings.estimate_fit) is not None:
        return Fit.from_json(stored, problem)
    nominal = problem.nominal()
    key = nominal.content_key, problem.weights, problem.settings.seed, tolerance, must_pay
    for known, fit in _recent[:]:
        if known == key:
            return fit
    fit = _choose(nominal, tolerance, must_pay, ThreadPool(problem.settings.threads))
    _recent[:] = [(key, fit)]
    return fit


def _choose(
    problem: Problem, tolerance: float, must_pay: bool, thread_pool: ThreadPool
) -> Fit | None:
    present = int(np.count_nonzero(problem.windows.per_record))
    if present < 2 or len(problem.sequences.symbols) > filter.MAX_SYMBOLS:
        return None
    if must_pay and scan.estimate_seconds(problem) < _GAIN * _FITTING_SECONDS:
        return None
    _, exact = planner.fastest_exact(problem)
    whole_pilot = counting_seconds(problem)
    share = min(_PILOT_SHARE * exact, _PILOT_SECONDS) / whole_pilot
    size = min(max(int(present * math.sqrt(share)), _FEWEST_RECORDS), _MOST_RECORDS, present)
    limit = exact / _GAIN - _FITTING_SECONDS - whole_pilot * (size / present) ** 2
    forms = sorted(_forms(problem))
    if not forms or (must_pay and forms[0][0] >= limit):
        return None
    pilot = Pilot(problem, size, thread_pool)
    best, best_seconds = None, math.inf
    for seconds, order, close in forms:
        if best and seconds >= min(_AIMING_SHARE * exact, limit):
            break
        fit, bound = pilot.fit(order, close)
        if bound <= _MARGIN * tolerance and (best is None or fit.error < best.error):
            best, best_seconds = fit, seconds
            if fit.error <= _AIM * tolerance:
                break
    return None if must_pay and best_seconds >= limit else best


def _forms(problem: Problem) -> Iterator[tuple[float, int, int]]:
    """The seconds of each order of polynomial with each least number of matches that is close."""
    window, records = problem.window, problem.dataset.columns
    orders = range(highest_order(problem) + 1)
    low = [polynomial_seconds(problem, order, records, records) for order in orders]
    # Pairs beyond the largest distance weigh nothing, so there would be nothing to estimate.
    for close in range(window, max(1, window - problem.weights.max_distance), -1):
        weights = Weights(window, (1,) * (window + 1 - close))
        high = filter.estimate_seconds(problem.with_weights(weights))
        yield from ((low[order] + high, order, close) for order in orders[: close - 1])


class Pilot:
    def __init__(self, problem: Problem, size: int, thread_pool: ThreadPool) -> None:
        everything = problem.dataset.columns
        records = draw_records(problem, everything, size, 2**62, Purpose.PILOT_RECORDS)
        dataset = Dataset(problem.sequences.take(records), [""] * size, size, True)
        # The counts are exact, so the real CPU may take the nominal one's place, and must.
        pilot = replace(problem, dataset=dataset, lanes=vector_lanes())
        self._entries, self._selves = match_counts(pilot, thread_pool)
        self._exact = problem.weights
        self._weights = self._relative(problem.weights)
        self._size, self._whole = size, size == np.count_nonzero(problem.windows.per_record)
        self._rows, self._columns = np.triu_indices(size, 1)
        self._norms = (self._weights @ self._selves) ** -0.5
        # [t, pair]: what a unit of weight for t matches adds to the normalised entry.
        self._entries *= self._norms[self._rows] * self._norms[self._columns]
        self._values = self._weights @ self._entries
        self._products = self._entries @ self._entries.T

    @staticmethod
    def _relative(weights: Weights) -> Floats:
        return np.array([float(weight / weights.by_distance[0]) for weight in weights.by_matches])

    def fit(self, order: int, close: int) -> tuple[Fit, float]:
        """The polynomial of least squares, and a bound on its error over all reference records."""
        # The last unknown raises the farthest close pairs, which come with others just beyond them.
        basis = np.zeros((close + 1, order + 2))
        basis[:close, :-1] = [[comb(t, j) for j in range(order + 1)] for t in range(close)]
        basis[close, -1] = close < self._exact.window
        projected = basis.T @ self._products[: close + 1, : close + 1]
        normal, wanted = projected @ basis, projected[:, :close] @ self._weights[:close]
        scales = 1 / np.sqrt(np.maximum(np.diag(normal), np.finfo(float).tiny ** 0.5))
        # The ridge keeps unknowns that the pilot cannot tell apart from following rounding errors.
        normal = normal * np.outer(scales, scales) + 1e-9 * np.eye(order + 2)
        solved = scales * np.linalg.solve(normal, scales * wanted)
        solved[-1] = np.clip(solved[-1], 0, np.ptp(self._weights[close : close + 2]) / 2)
        fractions, exponents = np.frexp(solved)
        kept = np.ldexp(np.rint(fractions * 2**_COEFFICIENT_BITS), exponents - _COEFFICIENT_BITS)
        fit = Fit(tuple(kept[:-1].tolist()), close, float(kept[-1]))
        weights = self._relative(fit.weights(self._exact))
        selves = weights @ self._selves
        if min(fit.excess(self._exact).by_distance) <= 0 or selves.min() <= 0:
            return fit, math.inf
        changes = selves**-0.5 / self._norms
        values = weights @ self._entries * changes[self._rows] * changes[self._columns]
        squares = (values - self._values) ** 2
        mean = float(squares.mean())
        fit = replace(fit, error=math.sqrt(mean))
        if self._whole:
            return fit, fit.error
        # The entries of one record err together, so the records are the sample. And by the rule of
        # three, it may lack a few pairs of relatives whose windows all have the worst weight.
        by_record = sum(
            np.bincount(side, squares, self._size) for side in (self._rows, self._columns)
        )
        deviation = 2 * np.std(by_record / (self._size - 1)) / math.sqrt(self._size)
        unseen = 3 * np.abs(weights - self._weights).max() ** 2 / len(squares)
        return fit, math.sqrt(mean + 3 * deviation + unseen)
