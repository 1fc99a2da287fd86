"""Each row's largest entries, in time that follows the pairs of records that share a feature."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.base import Prepared
from skcli.kernels.unit_costs import SparseGramCost, SparseRankingCost
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix import top_k
from skcli_ext.sparse import products as sparse_products

# So many columns' sums stay in the cache. A tile is wider if its lists would be shorter than this.
_CACHED_COLUMNS, _WORTHWHILE_LIST = 1 << 15, 12
# A column's state, and a count's place in its list.
_COLUMN_BYTES, _COUNT_BYTES = 24, 28

#: The first candidate's index, the values and indices of the best, and the least worth keeping.
Heaps = tuple[int, Floats, Int64s, Floats]


@dataclass(frozen=True)
class Scale:
    """The form in which values are ranked: the one in which they are stored."""

    normalize: bool
    degree: int
    float32: bool


@dataclass(frozen=True)
class SharedCounts:
    """The counts of features that several records have. Rows' have the weights multiplied in."""

    offsets: Int64s
    features: Int32s
    in_rows: NDArray[Any]
    in_columns: NDArray[Any]
    feature_count: int
    #: Whether two records share the smaller of their counts, and not the product.
    minimum: bool

    def entries(self, records: range) -> int:
        return int(self.offsets[records.stop] - self.offsets[records.start])


def ranking_pays(pairs: float, entries: float) -> bool:
    """Whether to follow so many pairs of counts, and not to fill and rank so many entries."""
    return SparseRankingCost.PAIR * pairs < SparseRankingCost.DENSE_ENTRY * entries


class Ranker(Prepared):
    """A prepared kernel whose tiles can be ranked without being filled."""

    dense = False

    def __init__(self, whole: Prepared) -> None:
        self._whole, self.method, self.scale_exponents = whole, whole.method, whole.scale_exponents

    def self_similarities(self, records: range) -> Floats:
        return self._whole.self_similarities(records)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        return self._whole.block(rows, columns, thread_pool)

    def spread_work(self, pairs: float, rows: range, columns: range) -> None:
        """Set the time of a unit of `costs` from the pairs of counts that these records share."""
        sides = (float(self.costs[side.start : side.stop].sum()) for side in (rows, columns))
        self.unit_seconds = SparseRankingCost.PAIR * pairs / next(sides) / next(sides)

    @abstractmethod
    def offer(
        self, rows: range, columns: range, scale: Scale, ours: Heaps, theirs: Heaps | None
    ) -> None:
        """Offer a tile's entries to the empty heaps of its rows, and perhaps of its columns.

        If the ranges are equal, so are the heaps, and the diagonal is left out.
        """


class SparseRanker(Ranker):
    def __init__(
        self, whole: Prepared, counts: SharedCounts, pairs: float, rows: range, columns: range
    ) -> None:
        super().__init__(whole)
        self._counts = counts
        self.costs = np.diff(counts.offsets) + 1.0
        self.spread_work(pairs, rows, columns)
        mean_list = max(pairs / max(1, counts.entries(rows)), 1e-3)
        wide = int(len(columns) * _WORTHWHILE_LIST / mean_list)
        self.tile_side = 2 * max(_CACHED_COLUMNS, wide)

    def offer(
        self, rows: range, columns: range, scale: Scale, ours: Heaps, theirs: Heaps | None
    ) -> None:
        counts = self._counts
        lists = sparse_products.invert(
            counts.offsets[columns.start : columns.stop + 1],
            counts.features,
            counts.in_columns,
            counts.feature_count,
        )
        top_k.offer_products(
            counts.offsets[rows.start : rows.stop + 1],
            counts.features,
            counts.in_rows,
            lists,
            counts.minimum,
            rows == columns,
            self._scales(rows, scale),
            self._scales(columns, scale),
            scale.normalize,
            scale.degree,
            scale.float32,
            ours,
            theirs,
        )

    def _scales(self, records: range, scale: Scale) -> Floats:
        if scale.normalize:
            selves = self.self_similarities(records)
            return np.divide(1, np.sqrt(selves), out=np.zeros(len(records)), where=selves > 0)
        if self.scale_exponents is None:
            return np.ones(len(records))
        return np.ldexp(1.0, self.scale_exponents[records.start : records.stop])

    def block_bytes(self, rows: range, columns: range) -> int:
        lists = _COUNT_BYTES * self._counts.entries(columns) + 4 * self._counts.feature_count
        return lists + _COLUMN_BYTES * len(columns) + 16 * len(rows)

    def block_seconds(self, rows: range, columns: range) -> float:
        counts = self._counts.entries(rows) + self._counts.entries(columns)
        return super().block_seconds(rows, columns) + SparseGramCost.COUNT * counts
