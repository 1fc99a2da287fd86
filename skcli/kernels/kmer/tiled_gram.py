"""A Gram matrix of counts too many to hold at once: each tile counts its own records again."""

from collections.abc import Callable

import numpy as np

from skcli.kernels.base import Prepared
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.sparse_ranking import Heaps, Ranker, Scale, ranking_pays
from skcli.kernels.unit_costs import TiledCountsCost
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.partition import parts
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.sparse.counts import self_products

_SAMPLED_RECORDS = 2048


class TiledGram(Prepared):
    # Counting is paid for each tile, so tiles should be as large as memory allows.
    tile_side = 4096

    def __init__(
        self,
        sequences: Sequences,
        count: Callable[[Sequences], FeatureCounts],
        most_counts: Floats,
        most_bytes: Callable[[float], int],
        memory: int,
        method: str,
    ) -> None:
        self.method = method
        self.costs = self._most_counts = most_counts + 1
        self.unit_seconds = TiledCountsCost.PAIR
        self._sequences, self._count, self._most_bytes = sequences, count, most_bytes
        self._batch_counts = min(2**20, memory / most_bytes(1) / 16)

    def self_similarities(self, records: range) -> Floats:
        costs = self._most_counts[records.start : records.stop]
        result = np.zeros(len(records))
        for batch in parts(costs, self._batch_counts):
            counts = self._count(self._sequences.span(records[batch.start : batch.stop]))
            result[batch.start : batch.stop] = self_products(
                counts.offsets, counts.features, counts.counts, counts.weights, False
            )
        return result

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        gram, rows, columns = self.counted(rows, columns)
        return gram.block(rows, columns, thread_pool)

    def counted(self, rows: range, columns: range) -> tuple[SparseGram, range, range]:
        """The counts of just these records, and where the rows and the columns are in them."""
        sides = [columns] if rows == columns else [columns, rows]
        records = np.concatenate([np.arange(side.start, side.stop, side.step) for side in sides])
        gram = SparseGram(self._count(self._sequences.take(records)), self.method)
        return gram, range(len(records))[-len(rows) :], range(len(columns))

    def for_ranking(self, rows: range, columns: range) -> Prepared:
        most = max(2, min(_SAMPLED_RECORDS, int(self._batch_counts / self.costs.mean())))
        gram, ours, theirs = self.counted(
            *(one[:: -(-len(one) // most)] for one in (rows, columns))
        )
        density = gram.pairs(ours, theirs) / (len(ours) * len(theirs))
        return _TiledRanker(self, density, rows, columns) if ranking_pays(density, 1) else self

    def block_bytes(self, rows: range, columns: range) -> int:
        return 2 * super().block_bytes(rows, columns) + self.counting_bytes(rows, columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        return super().block_seconds(rows, columns) + self.counting_seconds(rows, columns)

    def counting_bytes(self, rows: range, columns: range) -> int:
        return self._most_bytes(self._counts(rows, columns))

    def counting_seconds(self, rows: range, columns: range) -> float:
        return TiledCountsCost.COUNT * self._counts(rows, columns)

    def _counts(self, rows: range, columns: range) -> float:
        return sum(
            float(self._most_counts[side.start : side.stop].sum()) for side in {rows, columns}
        )


class _TiledRanker(Ranker):
    """`density` is how many features two records share, on average."""

    def __init__(self, tiled: TiledGram, density: float, rows: range, columns: range) -> None:
        super().__init__(tiled)
        self._tiled, self.costs, self.tile_side = tiled, tiled.costs, len(tiled.costs)
        self.spread_work(density * len(rows) * len(columns), rows, columns)

    def offer(
        self, rows: range, columns: range, scale: Scale, ours: Heaps, theirs: Heaps | None
    ) -> None:
        gram, rows, columns = self._tiled.counted(rows, columns)
        gram.ranker(rows, columns).offer(rows, columns, scale, ours, theirs)

    def block_bytes(self, rows: range, columns: range) -> int:
        return self._tiled.counting_bytes(rows, columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        return super().block_seconds(rows, columns) + self._tiled.counting_seconds(rows, columns)
