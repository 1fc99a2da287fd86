"""A Gram matrix of counts too many to hold at once: each tile counts its own records again."""

from collections.abc import Callable

import numpy as np

from skcli.kernels.base import Prepared
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.unit_costs import TiledCountsCost
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.partition import parts
from skcli.runtime.thread_pool import ThreadPool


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
        self._memory = memory

    def self_similarities(self, records: range) -> Floats:
        costs = self._most_counts[records.start : records.stop]
        result = np.zeros(len(records))
        for batch in parts(costs, min(2**20, self._memory / self._most_bytes(1) / 16)):
            counts = self._count(self._sequences.span(records[batch.start : batch.stop]))
            owners = np.repeat(np.arange(len(batch)), np.diff(counts.offsets))
            result[batch] = np.bincount(owners, counts.counts**2, len(batch))
        return result

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        records = np.array(columns if rows == columns else [*columns, *rows], dtype=np.int64)
        gram = SparseGram(self._count(self._sequences.take(records)), self.method)
        return gram.block(range(len(records))[-len(rows) :], range(len(columns)), thread_pool)

    def block_bytes(self, rows: range, columns: range) -> int:
        return 2 * super().block_bytes(rows, columns) + self._most_bytes(
            self._counts(rows, columns)
        )

    def block_seconds(self, rows: range, columns: range) -> float:
        return super().block_seconds(rows, columns) + TiledCountsCost.COUNT * self._counts(
            rows, columns
        )

    def _counts(self, rows: range, columns: range) -> float:
        return sum(
            float(self._most_counts[side.start : side.stop].sum()) for side in {rows, columns}
        )
