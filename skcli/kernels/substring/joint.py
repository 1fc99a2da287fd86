"""The whole-matrix method: one tree of all the records, whose nodes are their features."""

import numpy as np

from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.substring.weights import Weighting, squared_idf
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int32s
from skcli_ext.substring.joint_tree import count_nodes, fold_into_repeats, record_frequencies
from skcli_ext.substring.suffix_tree import MAX_TEXT_LENGTH

METHOD = "joint-tree"
# The peaks come while the tree is read, while it is counted, and while the counts are arranged.
_SYMBOL_BYTES, _TREE_BYTES, _COUNTED_BYTES, _ARRANGED_BYTES = 90, 70, 12, 36


def joint_counts(
    weighting: Weighting, dataset: Dataset[Sequences], memory: int
) -> FeatureCounts | None:
    """None if they would not fit."""
    if len(dataset.data.symbols) + len(dataset) > min(MAX_TEXT_LENGTH, memory // _SYMBOL_BYTES):
        return None
    tree = JointTree(weighting, dataset)
    return tree.counts() if tree.counts_bytes <= memory else None


class JointTree:
    """The strings along one edge occur in the same places, so they make a single feature."""

    def __init__(self, weighting: Weighting, dataset: Dataset[Sequences]) -> None:
        text = self._text = weighting.text(dataset.data)
        tree = self._tree = text.tree()
        leaves, depths = tree.leaf_count, tree.strings()[1]
        weights = weighting.lengths.along(depths[tree.parents()], depths)
        holders = record_frequencies(tree, text.owners, len(text))
        if weighting.tfidf:
            count = dataset.reference_count
            frequencies = (
                holders if dataset.square else record_frequencies(tree, text.owners, count)
            )
            weights[:leaves] *= squared_idf(np.arange(len(text)) < count, count)[text.owners]
            weights[leaves:] *= squared_idf(frequencies, count)
        if text.amounts is None:
            fold_into_repeats(tree, weights[leaves:])
        else:
            weights[:leaves] *= text.amounts**2
        self._chosen: Int32s = np.flatnonzero(weights[leaves:]).astype(np.int32)
        # What lies on a leaf's edge is that record's alone, and counts only in its own similarity.
        private = np.add.reduceat(weights[:leaves], text.offsets[:-1])
        self._weights: Floats = np.concatenate([weights[leaves:][self._chosen], private])
        self._entry_count = int(holders[self._chosen].sum()) + len(text)

    @property
    def counts_bytes(self) -> int:
        """Many near-copies of a long record share very many repeats."""
        counting = _TREE_BYTES * self._tree.leaf_count + _COUNTED_BYTES * self._entry_count
        return max(counting, _ARRANGED_BYTES * self._entry_count)

    def counts(self) -> FeatureCounts:
        text = self._text
        arrays = count_nodes(
            self._tree, text.offsets, self._chosen, self._entry_count, text.amounts
        )
        return FeatureCounts(*arrays, len(self._weights), self._weights)
