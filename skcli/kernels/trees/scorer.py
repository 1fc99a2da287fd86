"""Prediction by one weighted suffix tree of all support vectors (Vishwanathan and Smola 2004)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from skcli.kernels.scoring import Expansion, Scorer
from skcli.kernels.trees.distinct import DistinctSubtrees
from skcli.kernels.trees.forests import Forests, relabelled
from skcli.kernels.trees.tag_tree import TagTree
from skcli.records.trees import Trees
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.sparse.counts import self_products


class SubtreeScorer(Scorer):
    def __init__(
        self,
        reference: Trees,
        to_forests: Callable[[Trees], Forests],
        unordered: bool,
        decay: float,
    ) -> None:
        self._to_forests, self._unordered, self._decay = to_forests, unordered, decay
        self._codes = {name: code for code, name in enumerate(reference.names)}
        self._tree = TagTree(to_forests(reference), unordered, decay)

    def self_similarities(self, data: Trees) -> Floats:
        forests = self._to_forests(data)
        counts = DistinctSubtrees.of(forests, self._unordered).counts(forests, self._decay)
        return self_products(counts.offsets, counts.features, counts.counts, counts.weights, False)

    def expansion(self, coefficients: Floats) -> Expansion:
        counts = self._tree.counts
        amounts = counts.counts
        if counts.weights is not None:
            amounts = amounts * counts.weights[counts.features]
        owners = _owners(counts.offsets)
        # The extra last weight is zero, and is what feature -1 finds.
        weights = [
            np.bincount(counts.features, amounts * column[owners], counts.feature_count + 1)
            for column in coefficients.T
        ]
        return _WeightedTree(self, np.array(weights, dtype=np.float64))

    def find(self, data: Trees) -> tuple[Int32s, Int64s]:
        """The reference's feature for each subtree (-1 for none), and the record that it is in."""
        codes = [self._codes.get(name, len(self._codes)) for name in data.names]
        forests = self._to_forests(data)
        marks = relabelled(forests.marks, np.array(codes, dtype=np.int64))
        return self._tree.find(replace(forests, marks=marks)), _owners(forests.offsets)


@dataclass(frozen=True)
class _WeightedTree(Expansion):
    scorer: SubtreeScorer
    #: Outputs × features.
    weights: Floats

    def sums(self, data: Trees) -> Floats:
        features, owners = self.scorer.find(data)
        sums = [np.bincount(owners, row[features], len(data)) for row in self.weights]
        return np.stack(sums, axis=1, dtype=np.float64)


def _owners(offsets: Int64s) -> Int64s:
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
