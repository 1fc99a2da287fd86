"""The paper's method: matching statistics of each row against each column's suffix tree."""

import numpy as np

from skcli.kernels.base import Prepared
from skcli.kernels.substring.weights import Weighting
from skcli.kernels.unit_costs import SuffixTreeCost
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.substring.weighted_tree import WeightedTree, self_similarities

METHOD = "suffix-tree"
# For each symbol: of a column, of a row, and of a record compared with itself.
_TREE_BYTES, _MATCH_BYTES, _OWN_BYTES = 48, 12, 32
# With IDF, this many columns share a pass over the reference's tree.
_COLUMNS_A_PASS = 4


def least_bytes(dataset: Dataset[Sequences], tfidf: bool) -> float:
    """The peak of the tiles of the longest records, with the reference's tree for IDF."""
    sizes = dataset.data.sizes().astype(np.float64)
    # In a square matrix the first record is nobody's column, and the last nobody's row.
    columns = sizes[dataset.square : dataset.reference_count]
    rows = sizes[dataset.rows.start : len(sizes) - dataset.square]
    if tfidf:
        return _TREE_BYTES * sizes[: dataset.reference_count].sum() + _OWN_BYTES * sizes.max()
    pair = _TREE_BYTES * columns.max(initial=0) + _MATCH_BYTES * rows.max(initial=0)
    return float(max(pair, _OWN_BYTES * sizes.max()))


class Pairwise(Prepared):
    method = METHOD
    tile_side = 2048

    def __init__(self, weighting: Weighting, dataset: Dataset[Sequences]) -> None:
        self._lengths = weighting.lengths
        self._text = weighting.text(dataset.data)
        self._reference = self._text.span(dataset.columns)
        # IDF changes along the edges of one record's tree, but not along those of the joint one.
        self._tree = self._reference.tree() if weighting.tfidf else None
        self._rarity = None if self._tree is None else weighting.rarity(self._tree, self._reference)
        # A pair takes the sum of its lengths, which a product can only approach.
        self.costs = np.sqrt(1.0 + dataset.data.sizes())
        self.unit_seconds = SuffixTreeCost.MATCH

    def self_similarities(self, records: range) -> Floats:
        text = self._text.span(records)
        return self_similarities(
            text.symbols, text.offsets, self._lengths, text.amounts, self._rarity
        )

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        values = np.zeros((len(rows), len(columns)))
        width = 1 if self._tree is None else _COLUMNS_A_PASS
        for first in range(0, len(columns), width):
            group = columns[first : first + width]
            needed = range(rows.start, group[-1]) if rows == columns else rows
            if needed:
                text = self._text.span(needed)
                sums = self._weighted(group).sums(text.symbols, text.offsets, text.amounts)
                values[: len(needed), first : first + width] = sums
        return values

    def _weighted(self, group: range) -> WeightedTree:
        """A tree with one output for each record of the group."""
        if self._tree is None:
            text = self._text.span(group)
            tree, chosen = text.tree(), np.ones((1, 1))
        else:
            text = self._reference
            tree, chosen = self._tree, np.eye(len(text), len(group), -group.start)
        return WeightedTree(tree, self._lengths, text.owners, chosen, text.amounts, self._rarity)

    def _symbols(self, records: range) -> int:
        return int(self._text.offsets[records.stop] - self._text.offsets[records.start])

    def block_bytes(self, rows: range, columns: range) -> int:
        if rows == columns and len(rows) == 1:
            return _OWN_BYTES * self._symbols(rows)
        if self._tree is None:
            tree = _TREE_BYTES * int(np.diff(self._text.span(columns).offsets).max())
        else:
            tree = 16 * _COLUMNS_A_PASS * self._tree.inner_count
        return super().block_bytes(rows, columns) + tree + _MATCH_BYTES * self._symbols(rows)

    def block_seconds(self, rows: range, columns: range) -> float:
        matching = (
            SuffixTreeCost.MATCH * self._symbols(rows) * len(columns) / (1 + (rows == columns))
        )
        if self._tree is None:
            return matching + SuffixTreeCost.BUILD * self._symbols(columns)
        return matching / 2 + SuffixTreeCost.WEIGH * self._tree.leaf_count * len(columns)
