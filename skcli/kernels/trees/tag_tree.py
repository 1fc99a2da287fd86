"""The suffix tree of some forests' tags, in which each distinct subtree is one node."""

from dataclasses import replace

import numpy as np

from skcli.kernels.feature_counts import count_occurrences
from skcli.kernels.trees.distinct import subtree_weights
from skcli.kernels.trees.forests import Forests
from skcli.runtime.arrays import Int32s
from skcli_ext.substring.suffix_tree import SuffixTree
from skcli_ext.trees.subtrees import tags


class TagTree:
    """A subtree's tag is a balanced substring of its tree's. No tag is a prefix of another, so the
    suffix tree's first node at or below a tag's end stands for that subtree and no other.
    """

    def __init__(self, forests: Forests, unordered: bool, decay: float) -> None:
        self._unordered = unordered
        self._marks, symbols = np.unique(forests.marks, return_inverse=True)
        text, starts, lengths = tags(symbols.astype(np.int32) + 1, forests.arities, unordered)
        self._tree = SuffixTree(text)
        nodes, first, features = np.unique(
            self._tree.ancestors(starts, lengths), return_index=True, return_inverse=True
        )
        self._feature_of = np.full(self._tree.node_count, -1, np.int32)
        self._feature_of[nodes] = np.arange(len(nodes))
        self.counts = replace(
            count_occurrences(forests.offsets, features.astype(np.int32), len(nodes)),
            weights=subtree_weights(lengths[first] // 2, decay),
        )

    def find(self, forests: Forests) -> Int32s:
        """For each node of other forests, the feature that its subtree is, or -1."""
        features = np.full(len(forests.marks), -1, np.int32)
        if not len(self._marks):
            return features
        places = np.searchsorted(self._marks, forests.marks)
        # Marks that the tree lacks share one further symbol, which matches nothing in it.
        places[self._marks.take(places, mode="clip") != forests.marks] = len(self._marks)
        text, starts, lengths = tags(places.astype(np.int32) + 1, forests.arities, self._unordered)
        matched, _, ceilings = self._tree.match(text)
        whole = matched[starts] >= lengths
        nodes = self._tree.ancestors(ceilings[starts[whole]], lengths[whole])
        features[whole] = self._feature_of[nodes]
        return features
