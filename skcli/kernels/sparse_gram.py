"""The Gram matrix of sparse counts: common features in vectors, the rest by inverted lists."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from skcli.kernels import vector_trials
from skcli.kernels.base import Prepared, RowFiller, RowWise
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.sparse_ranking import SharedCounts, SparseRanker, ranking_pays
from skcli.kernels.unit_costs import SparseGramCost
from skcli.runtime.arrays import Floats, Int32s, Int64s, offsets_of
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.sparse import counts as sparse_counts
from skcli_ext.sparse import products as sparse_products

# A panel's lines for this many features stay in the fastest cache while this many rows pass.
_GROUP_FEATURES, _ROWS_TOGETHER = 96, 32
_EXACT_BELOW = {"uint16": 2**16, "float32": 2**24, "float64": 2**53}
_CACHE_LINE = 64
# Within these powers of two, the product of two records' scales cannot leave float64.
_SAFE_EXPONENT = 500


class SparseGram(RowWise):
    """Σ_f weight_f · count_f(x) · count_f(y), or with the smaller count for `compare="min"`."""

    tile_side = 2048

    def __init__(
        self, counts: FeatureCounts, method: str, compare: Literal["dot", "min"] = "dot"
    ) -> None:
        self.method, self._minimum, self._level = (
            method,
            compare == "min",
            vector_level(vector_trials.sparse_products),
        )
        self._selves = sparse_counts.self_products(
            counts.offsets, counts.features, counts.counts, counts.weights, self._minimum
        )
        holders = sparse_counts.count_records(counts.features, counts.feature_count)
        # A feature of one record alone adds only to its self-similarity.
        shared = holders > 1
        if counts.weights is not None:
            shared &= counts.weights != 0
        exact_type = _exact_type(counts, self._selves.max(initial=0))
        self._type = np.dtype(exact_type or "float64")
        # However few the records, a feature takes a whole line of a panel.
        line_bytes = max(sparse_products.PANEL_BYTES, self._type.itemsize * len(counts))
        panel_seconds = SparseGramCost.PANEL_BYTE * line_bytes
        common = shared & (SparseGramCost.LIST * holders > panel_seconds)
        listed = shared & ~common
        self._common = _Part(counts, common, holders, self._type, self._minimum, _GROUP_FEATURES)
        self._listed = _Part(counts, listed, holders, self._type, self._minimum)

        self.costs = 1.0 + np.diff(self._common.offsets).sum(axis=0) + np.diff(self._listed.offsets)
        self.costs += self.costs.mean() if len(counts) else 0
        lengths = holders[listed].astype(np.float64)
        seconds = SparseGramCost.LIST * float(np.square(lengths).sum())
        seconds += panel_seconds * len(self._common.features)
        # Only exact sums come out the same on both sides of the diagonal.
        self.in_one_pass = (
            exact_type is not None and seconds < SparseGramCost.MIRROR * len(counts) ** 2
        )
        seconds += SparseGramCost.ENTRY * len(counts) ** 2
        self.unit_seconds = seconds / max(1.0, self.costs.sum() ** 2)

    def self_similarities(self, records: range) -> Floats:
        return self._selves[records.start : records.stop].copy()

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        block = (np.zeros if rows == columns else np.empty)((len(rows), len(columns)))
        if block.size:
            self.row_filler(columns, None, triangle=rows == columns)(rows, block)
        return block

    def row_filler(
        self, columns: range, inverse_norms: Floats | None, triangle: bool = False
    ) -> RowFiller:
        lanes = sparse_products.PANEL_BYTES // self._type.itemsize
        shape = -(-len(columns) // lanes), self._common.feature_count, lanes
        panels = _aligned_zeros(shape, self._type)
        sparse_products.spread(*self._common.as_columns(columns), panels)
        lists = sparse_products.invert(
            *self._listed.as_columns(columns), self._listed.feature_count
        )

        def scales(records: range) -> Floats | None:
            return None if inverse_norms is None else inverse_norms[records.start : records.stop]

        def fill(rows: range, values: Floats) -> None:
            # An odd number of cache lines keeps the rows from competing for one place in the cache.
            width = len(panels) * lanes + _CACHE_LINE // self._type.itemsize
            sparse_products.fill_rows(
                _aligned_zeros((min(len(rows), _ROWS_TOGETHER), width), self._type),
                panels,
                self._common.as_rows(rows),
                lists,
                self._listed.as_rows(rows),
                self._minimum,
                triangle,
                scales(rows),
                scales(columns),
                values,
                self._level,
            )

        return fill

    def block_bytes(self, rows: range, columns: range) -> int:
        lines = self._common.feature_count + min(len(rows), _ROWS_TOGETHER)
        panels = lines * (self._type.itemsize * len(columns) + sparse_products.PANEL_BYTES)
        return 8 * len(rows) * len(columns) + panels + 32 * self._listed.entries(columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        listed = self._listed.entries(rows) + self._listed.entries(columns)
        return super().block_seconds(rows, columns) + SparseGramCost.COUNT * listed

    def for_ranking(self, rows: range, columns: range) -> Prepared:
        exponents = np.frexp(self._selves)[1]
        if self.scale_exponents is not None:
            exponents = np.r_[exponents, self.scale_exponents]
        pays = ranking_pays(self.pairs(rows, columns), len(rows) * len(columns))
        safe = np.abs(exponents).max(initial=0) < _SAFE_EXPONENT
        return self.ranker(rows, columns) if pays and safe else self

    def pairs(self, rows: range, columns: range) -> float:
        """How often a row and a column that are not the same record share a feature."""
        total = 0.0
        for part in self._common, self._listed:
            ours = part.holders(rows).astype(np.float64)
            total += float((ours * (ours - 1 if rows == columns else part.holders(columns))).sum())
        return total

    def ranker(self, rows: range, columns: range) -> SparseRanker:
        common, listed = self._common, self._listed
        offsets, arrays = listed.offsets, [listed.features, listed.in_rows, listed.in_columns]
        if common.feature_count:
            # A record's entries lie in a run for each group, and in one for the lists.
            runs = np.vstack([np.diff(common.offsets), np.diff(listed.offsets)])
            owners = np.tile(np.arange(runs.shape[1], dtype=np.int32), len(runs))
            order = np.argsort(np.repeat(owners, runs.ravel()), kind="stable")
            firsts = common.features + listed.feature_count, common.in_rows, common.in_columns
            arrays = [np.concatenate(both)[order] for both in zip(firsts, arrays, strict=True)]
            offsets = offsets_of(runs.sum(axis=0))
        features, in_rows, in_columns = arrays
        count = common.feature_count + listed.feature_count
        counts = SharedCounts(offsets, features, in_rows, in_columns, count, self._minimum)
        return SparseRanker(self, counts, self.pairs(rows, columns), rows, columns)


class _Part:
    """The counts of some features, numbered afresh, with their weights multiplied in.

    With a `group_size` they come in groups, the commonest first, and each has a row of offsets.
    """

    def __init__(
        self,
        counts: FeatureCounts,
        kept: NDArray[np.bool_],
        holders: Int32s,
        dtype: np.dtype[Any],
        minimum: bool,
        group_size: int | None = None,
    ) -> None:
        chosen = np.flatnonzero(kept)
        if group_size:
            chosen = chosen[np.argsort(-holders[chosen], kind="stable")]
        self.feature_count = len(chosen)
        renumbered = np.full(len(kept), -1, dtype=np.int32)
        renumbered[chosen] = np.arange(len(chosen), dtype=np.int32)
        entries = int(holders[chosen].sum(dtype=np.int64))
        self.offsets, self.features, plain = sparse_counts.keep_features(
            counts.offsets, counts.features, counts.counts, renumbered, entries
        )
        if group_size:
            group_of = np.arange(len(chosen), dtype=np.int32) // group_size
            self.offsets, self.features, plain = sparse_counts.group_features(
                self.offsets, self.features, plain, group_of, group_of.max(initial=0) + 1
            )
        self.in_rows = self.in_columns = plain.astype(dtype, copy=False)
        if counts.weights is not None:
            weighted = counts.weights[chosen][self.features]
            # The driver reports the self-similarity, which has overflowed too.
            with np.errstate(over="ignore", under="ignore"):
                self.in_rows = np.multiply(weighted, plain, out=weighted).astype(dtype, copy=False)
            if minimum:
                self.in_columns = self.in_rows

    def entries(self, records: range) -> int:
        return int(self.offsets[records.stop] - self.offsets[records.start])

    def holders(self, records: range) -> Int32s:
        """How many of these records have each feature."""
        total = np.zeros(self.feature_count, np.int32)
        for offsets in np.atleast_2d(self.offsets):
            features = self.features[offsets[records.start] : offsets[records.stop]]
            total += sparse_counts.count_records(features, self.feature_count)
        return total

    def as_rows(self, records: range) -> tuple[Int64s, Int32s, NDArray[Any]]:
        return self.offsets[..., records.start : records.stop + 1], self.features, self.in_rows

    def as_columns(self, records: range) -> tuple[Int64s, Int32s, NDArray[Any]]:
        return self.offsets[..., records.start : records.stop + 1], self.features, self.in_columns


def _exact_type(counts: FeatureCounts, largest_self: float) -> str | None:
    """The narrowest type in which no sum is rounded. None exceeds the largest self-similarity."""
    if all(one is None or sparse_counts.are_whole(one) for one in (counts.weights, counts.counts)):
        return next((kind for kind, limit in _EXACT_BELOW.items() if largest_self < limit), None)
    return None


def _aligned_zeros(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """No vector then straddles two cache lines."""
    size = math.prod(shape) * dtype.itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    return room[-room.ctypes.data % _CACHE_LINE :][:size].view(dtype).reshape(shape)
