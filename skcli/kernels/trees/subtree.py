"""The subtree kernel of Vishwanathan and Smola (2004)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import decay_parameter, parameter
from skcli.kernels.scoring import Scorer
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.trees.distinct import DistinctSubtrees
from skcli.kernels.trees.forests import Forests, forests_of
from skcli.kernels.trees.scorer import SubtreeScorer
from skcli.kernels.trees.tag_tree import TagTree
from skcli.records.dataset import Dataset
from skcli.records.trees import Trees

# The peak for each node, by method.
_NODE_BYTES, _TAG_BYTES = 64, 200


@dataclass(frozen=True, kw_only=True)
class Subtree(Kernel):
    """Shared whole subtrees (Vishwanathan and Smola 2004).

    K(x, y) = Σ_t λ^nodes(t) · count_t(x) · count_t(y), where t is a node with all its descendants.
    """

    name = "subtree"
    takes = "trees"
    methods: ClassVar[dict[str, str]] = {
        "features": "number the distinct subtrees, then multiply their counts",
        "suffix-tree": "the paper's reduction: trees become strings, and subtrees their substrings",
    }
    example = "--unordered trees.nwk"

    decay: float = decay_parameter(1.0, "A subtree of n nodes has the weight λ^n.")
    unordered: bool = parameter("Ignore the order of each node's children.", default=False)
    coarsen: int = parameter(
        "Add the kernels of the trees with all their leaves removed once, twice, ... this often.",
        default=0,
        minimum=0,
    )
    leaf_labels_only: bool = parameter("Ignore the labels of inner nodes.", default=False)

    def least_bytes(self, dataset: Dataset[Trees], settings: Settings) -> float:
        node_bytes = _TAG_BYTES if settings.method == "suffix-tree" else _NODE_BYTES
        return node_bytes * len(dataset.data.labels)

    def prepare(self, dataset: Dataset[Trees], settings: Settings) -> Prepared:
        if settings.method == "suffix-tree":
            tag_tree = TagTree(self._forests(dataset.data, settings), self.unordered, self.decay)
            return SparseGram(tag_tree.counts, "suffix-tree")
        return SparseGram(self.features(dataset, settings), "features")

    def scorer(self, reference: Trees, settings: Settings) -> Scorer:
        to_forests = partial(self._forests, settings=settings)
        return SubtreeScorer(reference, to_forests, self.unordered, self.decay)

    def features(self, dataset: Dataset[Trees], settings: Settings) -> FeatureCounts:
        forests = self._forests(dataset.data, settings)
        subtrees = DistinctSubtrees.of(forests, self.unordered)
        return replace(
            subtrees.counts(forests, self.decay),
            names=lambda: subtrees.spell(dataset.data.names, self.unordered),
        )

    def _forests(self, trees: Trees, settings: Settings) -> Forests:
        return forests_of(trees, self.coarsen, self.leaf_labels_only, settings.memory)
