"""Methods `dense` and `sparse`: one dynamic programme for each pair."""

import numpy as np

from skcli.kernels import vector_trials
from skcli.kernels.base import Prepared
from skcli.kernels.subsequence.problem import Problem
from skcli.kernels.subsequence.ranges import Bounds, scale_exponents
from skcli.records.sequences import UNKNOWN
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.subsequence.dynamic import pair_values

_BYTES_PER_PAIR = 96


class DynamicProgramme(Prepared):
    scale_exponents: Int64s
    # The lists of a tile's pairs then stay in cache.
    tile_side = 256

    def __init__(self, problem: Problem, method: str, seconds: float) -> None:
        self.method, self._problem, self._level = (
            method,
            problem,
            vector_level(vector_trials.subsequence),
        )
        # About one for each lane, but the same on every CPU, so that shards can share their work.
        self.records_at_once = 4 if method == "dense" else 1
        self._bounds = Bounds.of(problem)
        sequences = problem.sequences
        unknown = np.searchsorted(np.flatnonzero(sequences.symbols == UNKNOWN), sequences.offsets)
        self._has_features = np.diff(sequences.offsets - unknown) >= problem.shortest
        self.scale_exponents = np.zeros(len(sequences), np.int64)
        self.costs = 1 + problem.sizes
        self.unit_seconds = seconds / problem.pair_sum(self.costs)

    def self_similarities(self, records: range) -> Floats:
        chosen = self._by_size(records)
        fractions, exponents = self._values(chosen, chosen, scaled=False)
        scales = self.scale_exponents[chosen] = scale_exponents(exponents)
        selves = np.zeros(len(records))
        selves[chosen - records.start] = np.ldexp(fractions, exponents - 2 * scales)
        return selves

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        row_order, column_order = self._by_size(rows), self._by_size(columns)
        if rows == columns:
            later, earlier = np.tril_indices(len(row_order), -1)
        else:
            later, earlier = np.indices((len(column_order), len(row_order))).reshape(2, -1)
        # Lanes are padded to the longest, so every other run goes backwards to keep like with like.
        last = later - 1 if rows == columns else len(row_order) - 1
        first = row_order[np.where(later & 1, last - earlier, earlier)]
        second = column_order[later]
        fractions, exponents = self._values(first, second, scaled=True)
        exponents -= self.scale_exponents[first] + self.scale_exponents[second]
        if rows == columns:
            first, second = np.minimum(first, second), np.maximum(first, second)
        block = np.zeros((len(rows), len(columns)))
        with np.errstate(under="ignore"):
            block[first - rows.start, second - columns.start] = np.ldexp(fractions, exponents)
        return block

    def block_bytes(self, rows: range, columns: range) -> int:
        longest = max(self.costs[span.start : span.stop].max() for span in (rows, columns))
        lanes = self._level.bytes // 8 if self.method == "dense" else 2
        sums = 8 * lanes * (1 + self._problem.by_gaps) * (self._problem.longest + 4) * longest
        return _BYTES_PER_PAIR * len(rows) * len(columns) + int(sums)

    def block_seconds(self, rows: range, columns: range) -> float:
        seconds = super().block_seconds(rows, columns)
        if self.method != "dense":
            return seconds
        # The longest pair takes a whole vector's time, however empty that is.
        down, across = (self.costs[span.start : span.stop].max() for span in (rows, columns))
        return max(seconds, float(self._level.bytes // 8 * self.unit_seconds * down * across))

    def _by_size(self, records: range) -> Int64s:
        """Those that have features, shortest first."""
        chosen = records.start + np.flatnonzero(self._has_features[records.start : records.stop])
        return chosen[np.argsort(self.costs[chosen], kind="stable")]

    def _values(self, first: Int64s, second: Int64s, scaled: bool) -> tuple[Floats, Int64s]:
        """Fractions and powers of two. `scaled` says that they will become scaled entries."""
        bounds, loop = self._bounds, (self._problem, self.method, self._level)
        again = bounds.too_wide[first] | bounds.too_wide[second]
        plain = np.flatnonzero(~again) if again.any() else slice(None)
        fractions, exponents = np.zeros(len(first)), np.zeros(len(first), np.int64)
        pairs = first[plain], second[plain]
        fractions[plain], exponents[plain] = pair_values(*loop, *pairs, *bounds.scaling(*pairs))
        showing = not scaled or bounds.loss_can_show(first, second, self.scale_exponents)
        if np.any(showing):
            again |= showing & bounds.in_doubt(first, second, fractions, exponents)
        if again.any():
            fractions[again], exponents[again] = pair_values(*loop, first[again], second[again])
        return fractions, exponents
