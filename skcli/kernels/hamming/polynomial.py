"""The method `polynomial`: close pairs of windows have their weights, the others a polynomial's.

Two windows that match in t places agree on C(t, j) sets of j positions. So weights Σ c_j C(t, j)
need only the pairs that agree on up to a few positions, which tables count for all shifts of a
shape at once. The filter then adds what the close pairs lack. The result is itself a kernel of the
form Σ_d W_d M_d, and so does not depend on tiles, threads or which records are the rows.
"""

import json
import math
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import partial
from math import comb

import numpy as np

from skcli.errors import SkcliError, first_few
from skcli.kernels.hamming.filter import Filter
from skcli.kernels.hamming.pair_counter import STEP_SECONDS, Block, PairCounter, Step, cut_runs
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.sort_levels import all_masks
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.unit_costs import PolynomialCost
from skcli.kernels.vector_trials import scrambled
from skcli.runtime.arrays import Floats
from skcli.runtime.simd import VectorLevel, vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.orders.shapes import LONGEST_PIECE, PANEL_PIECES, add_agreements

# A table's lines of this many keys stay in the second cache.
_MOST_KEYS = 4096
_MOST_SHAPES = 1000
# The symbols of the rows that are listed at once.
_STRIP_SYMBOLS = 2**19


@dataclass(frozen=True)
class Fit:
    """Pairs with `close` matches or more keep their weights. The others weigh Σ c_j C(t, j)."""

    #: The c_j, as multiples of the weight of two equal windows.
    coefficients: tuple[float, ...]
    close: int
    #: What is added to the weight of just `close` matches, in the same unit.
    raised: float = 0.0
    #: The RMS error of the normalised entries of some reference records.
    error: float = 0.0

    @classmethod
    def from_json(cls, text: str, problem: Problem) -> "Fit":
        try:
            stored = json.loads(text)
            numbers = [*map(float, [*stored["coefficients"], stored["raised"], stored["error"]])]
            fit = cls(tuple(numbers[:-2]), int(stored["close"]), *numbers[-2:])
            sound = all(map(math.isfinite, numbers)) and fit.close <= problem.window
        except (ValueError, TypeError, KeyError, OverflowError):
            sound = False
        if not sound or not 0 < len(fit.coefficients) <= min(fit.close, highest_order(problem) + 1):
            raise SkcliError("the stored estimate_fit is not one that this skcli can use.")
        return fit

    def _polynomial(self, exact: Weights) -> list[Fraction]:
        return [
            exact.by_distance[0]
            * sum((Fraction(c) * comb(t, j) for j, c in enumerate(self.coefficients)), Fraction())
            for t in range(exact.window + 1)
        ]

    def weights(self, exact: Weights) -> Weights:
        """Those that stand for the exact ones. Some may be negative."""
        by_matches = [*self._polynomial(exact)[: self.close], *exact.by_matches[self.close :]]
        by_matches[self.close] += exact.by_distance[0] * Fraction(self.raised)
        return Weights(exact.window, tuple(reversed(by_matches)))

    def excess(self, exact: Weights) -> Weights:
        """What the close pairs weigh beyond the polynomial, already scaled."""
        pairs = list(zip(self.weights(exact).by_matches, self._polynomial(exact), strict=True))
        unit = 4**exact.scale_exponent
        return Weights(
            exact.window,
            tuple((own - fitted) / unit for own, fitted in pairs[: self.close - 1 : -1]),
        )


def highest_order(problem: Problem) -> int:
    order, window = 0, problem.window
    while (
        order + 1 < window
        and problem.codes ** (order + 1) <= _MOST_KEYS
        and comb(window - 1, order) <= _MOST_SHAPES
    ):
        order += 1
    return order


def polynomial_seconds(problem: Problem, order: int, rows: range, columns: range) -> float:
    """The time of a block's orders 1 to `order`."""
    windows, window = problem.windows, problem.window
    height, width = windows.symbol_count(rows), windows.symbol_count(columns)
    runs = windows.runs(columns)
    panels = math.ceil((runs.stop - runs.start + width // LONGEST_PIECE) / PANEL_PIECES)
    strips, share = math.ceil(height / _STRIP_SYMBOLS), 0.5 if rows == columns else 1
    seconds = 0.0
    for size in range(1, order + 1):
        lines = problem.codes**size * window / size
        lookups = PolynomialCost.LOOKUP * height + PolynomialCost.ROW * len(rows)
        tables = PolynomialCost.LINE * lines * panels + PolynomialCost.POSITION * width
        listing = PolynomialCost.CALL + PolynomialCost.POSITION * height
        seconds += comb(window - 1, size - 1) * (
            share * panels * lookups + strips * tables + listing
        )
    return seconds


class Estimate(PairCounter):
    method = "polynomial"
    exact = False
    # The filter sorts all windows again for each tile.
    tile_side = Filter.tile_side
    cooperative = in_steps = True
    long_record = 1000

    def __init__(self, problem: Problem, fit: Fit) -> None:
        super().__init__(problem.with_weights(fit.weights(problem.weights)))
        self.fit, self.estimate_fit = fit, json.dumps(asdict(fit))
        self._order = len(fit.coefficients) - 1
        self._filter = Filter(problem.with_weights(fit.excess(problem.weights)))
        self._unit = float(problem.weights.floats[0])
        self.floor = self._unit * fit.coefficients[0]
        # An entry has few terms but for close relatives, and far fewer digits that mean anything.
        self._rounds = False

    def steps(self, block: Block, thread_pool: ThreadPool) -> list[Step]:
        problem, level = self.problem, vector_level(polynomial_trial)
        rows, columns = (cut_runs(runs, LONGEST_PIECE) for runs in (block.rows, block.columns))
        symmetric = block.symmetric and len(block.sums) > 1
        # Strips end between records, so that no two threads add to one entry.
        sizes = np.cumsum(rows[1] + problem.window)
        count = max(
            1 if thread_pool.size == 1 else 3 * thread_pool.size, sizes[-1] // _STRIP_SYMBOLS
        )
        firsts = rows[2, np.searchsorted(sizes, sizes[-1] * np.arange(count) // count)]
        edges = np.unique(np.searchsorted(rows[2], firsts))[1:]
        strips = [np.ascontiguousarray(strip) for strip in np.split(rows, edges, axis=1)]
        seconds = PolynomialCost.LOOKUP * sizes[-1] * columns.shape[1] / PANEL_PIECES
        groups = min(
            int(seconds / thread_pool.size / STEP_SECONDS), len(strips) // thread_pool.size
        )

        def add(shape: int, group: list[int]) -> None:
            weight = self._unit * self.fit.coefficients[shape.bit_count()]
            symbols, codes, window = problem.sequences.symbols, problem.codes, problem.window
            thread_pool.map(
                lambda i: add_agreements(
                    symbols,
                    codes,
                    window,
                    shape,
                    weight,
                    strips[i],
                    columns,
                    symmetric,
                    block.sums,
                    level,
                ),
                group,
            )

        parts = [part.tolist() for part in np.array_split(np.arange(len(strips)), max(1, groups))]
        return [
            Step((shape, self.fit, count, part[0]), partial(add, shape, part))
            for size in range(1, self._order + 1)
            for shape in (2 * all_masks(problem.window - 1, size - 1) + 1).tolist()
            for part in parts
        ] + self._filter.steps(block, thread_pool)

    def block_seconds(self, rows: range, columns: range) -> float:
        low = polynomial_seconds(self.problem, self._order, rows, columns)
        return low + self._filter.block_seconds(rows, columns)

    def block_bytes(self, rows: range, columns: range) -> int:
        problem = self.problem
        table = 2 * PANEL_PIECES * problem.window * problem.codes**self._order
        listed = 8 * min(problem.windows.symbol_count(rows), 2 * _STRIP_SYMBOLS)
        held = problem.settings.threads * (table + listed) + self._filter.search_bytes(
            rows, columns
        )
        return super().block_bytes(rows, columns) + held

    def self_similarities(self, records: range) -> Floats:
        values = super().self_similarities(records)
        windows = self.problem.windows.per_record[records.start : records.stop]
        if len(lost := np.flatnonzero((values <= 0) & (windows > 0))):
            names = first_few([self.problem.dataset.ids[records.start + i] for i in lost])
            raise SkcliError(
                f"the estimate does not fit {names}: it puts K(x, x) at or below zero. "
                "Lower --tolerance, or use --algo mismatch."
            )
        return values


def polynomial_trial(level: VectorLevel) -> Floats:
    symbols, sums, records = scrambled(70 * 20, 3), np.zeros((2, 70)), np.arange(70)
    columns = np.stack([20 * records, np.full(70, 15), records])
    add_agreements(symbols, 3, 6, 0b101, 3.0, columns[:, :2].copy(), columns, False, sums, level)
    return sums
