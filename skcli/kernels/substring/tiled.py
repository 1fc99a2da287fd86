"""The joint tree of each tile's records, for records too many to share one tree.

Halving the memory doubles the trees that a record is in, so the time grows smoothly.
"""

import numpy as np

from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.substring import joint
from skcli.kernels.substring.pairwise import Pairwise
from skcli.kernels.substring.weights import Weighting
from skcli.kernels.unit_costs import SuffixTreeCost
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.substring.suffix_tree import MAX_TEXT_LENGTH

# What a tile may take. Near-copies need more, and then it is halved.
_SYMBOL_BYTES = 140
# A joint tree with its counts takes as long as so many plain ones, and the product of the counts
# this share of the time of matching.
_TREES, _PRODUCT_SHARE = 5, 1 / 100


class TiledJoint(Pairwise):
    """A block of few records is matched pair by pair. IDF would need the tree of all of them."""

    method = joint.METHOD
    tile_side = 8192

    def __init__(self, weighting: Weighting, dataset: Dataset[Sequences]) -> None:
        assert not weighting.tfidf
        super().__init__(weighting, dataset)
        self._weighting, self._sequences = weighting, dataset.data

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        return self._within(rows, columns, _SYMBOL_BYTES * self._joint_symbols(rows, columns))

    def _within(self, rows: range, columns: range, memory: int) -> Floats:
        if not self._joint_pays(rows, columns):
            return super().block(rows, columns, ThreadPool())
        records = np.r_[columns] if rows == columns else np.r_[columns, rows]
        dataset = Dataset(self._sequences.take(records), [""] * len(records), len(records), True)
        if counts := joint.joint_counts(self._weighting, dataset, memory):
            gram, local = SparseGram(counts, self.method), range(len(records))
            del counts
            return gram.block(local[-len(rows) :], local[: len(columns)], ThreadPool())
        values = np.zeros((len(rows), len(columns)))
        for down in _halves(len(rows)):
            for across in _halves(len(columns)):
                if rows != columns or down.start <= across.start:
                    values[down, across] = self._within(rows[down], columns[across], memory)
        return values

    def _joint_symbols(self, rows: range, columns: range) -> int:
        return sum(map(self._symbols, {rows, columns}))

    def _joint_seconds(self, rows: range, columns: range) -> float:
        building = _TREES * SuffixTreeCost.BUILD * self._joint_symbols(rows, columns)
        return building + _PRODUCT_SHARE * super().block_seconds(rows, columns)

    def _joint_pays(self, rows: range, columns: range) -> bool:
        fits = self._joint_symbols(rows, columns) <= MAX_TEXT_LENGTH
        return fits and self._joint_seconds(rows, columns) < super().block_seconds(rows, columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        return min(self._joint_seconds(rows, columns), super().block_seconds(rows, columns))

    def block_bytes(self, rows: range, columns: range) -> int:
        if self._joint_seconds(rows, columns) >= super().block_seconds(rows, columns):
            return super().block_bytes(rows, columns)
        return 8 * len(rows) * len(columns) + _SYMBOL_BYTES * self._joint_symbols(rows, columns)


def _halves(count: int) -> list[slice]:
    return [slice(0, count // 2), slice(count // 2, count)][count == 1 :]
