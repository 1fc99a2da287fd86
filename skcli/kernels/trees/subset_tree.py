"""The subset-tree kernel of Collins and Duffy (2001)."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import decay_parameter
from skcli.kernels.trees.distinct import DistinctSubtrees
from skcli.kernels.trees.forests import forests_of
from skcli.kernels.unit_costs import SubsetTreeCost
from skcli.records.dataset import Dataset
from skcli.records.trees import Trees
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.trees.subset_tree import SubsetTreeLoops
from skcli_ext.trees.subtrees import intern

# Self-similarities beyond 2 to this power, or its inverse, are scaled.
_PLAIN_EXPONENT = 900
_BYTES_PER_NODE = 128


@dataclass(frozen=True, kw_only=True)
class SubsetTree(Kernel):
    """Shared tree fragments (Collins and Duffy 2001).

    K(x, y) = Σ_f λ^productions(f) · count_f(x) · count_f(y). A production is a node's label with
    those of its children, in order. A fragment f is a connected set of one or more productions:
    each of its nodes has all its children in it, or none.
    """

    name = "subset-tree"
    takes = "trees"
    methods: ClassVar[dict[str, str]] = {
        "productions": "visit only the pairs of nodes that have the same production",
    }
    example = "--decay 0.4 parses.tsv"

    decay: float = decay_parameter(0.4, "A fragment of n productions has the weight λ^n.")

    def least_bytes(self, dataset: Dataset[Trees], settings: Settings) -> float:
        return _BYTES_PER_NODE * len(dataset.data.labels)

    def prepare(self, dataset: Dataset[Trees], settings: Settings) -> Prepared:
        return _ProductionLists(dataset.data, self.decay, settings)

    def features(self, dataset: Dataset[Any], settings: Settings) -> FeatureCounts:
        raise UsageError(
            "subset-tree has no explicit features: a tree has exponentially many fragments. "
            "Use skcli kernel, or --algo subtree."
        )


class _ProductionLists(Prepared):
    method = "productions"
    scale_exponents: Int64s
    tile_side = 2048

    def __init__(self, trees: Trees, decay: float, settings: Settings) -> None:
        forests, sizes = forests_of(trees, 0, False, settings.memory), trees.sizes()
        # With its tree in each mark, a subtree is merged only with others of that tree.
        owners = np.repeat(np.arange(len(trees)), sizes)
        subtrees = DistinctSubtrees.of(replace(forests, marks=forests.marks * len(trees) + owners))
        labels, owners = np.divmod(subtrees.marks, max(1, len(trees)))
        productions, production_count = _productions(subtrees, labels)
        # Subtrees are numbered from the last tree to the first.
        bounds = np.cumsum(np.bincount(owners, minlength=len(trees) + 1)[::-1])[::-1].copy()
        self._loops = SubsetTreeLoops(
            productions,
            subtrees.sizes,
            np.bincount(subtrees.of_node).astype(np.int32),
            subtrees.children,
            subtrees.child_offsets,
            bounds,
            production_count,
            decay,
        )
        self.scale_exponents = np.zeros(len(trees), np.int64)
        self.costs = sizes.astype(np.float64) + 1
        users = np.bincount(productions[productions >= 0]).astype(np.float64)
        seconds = (
            SubsetTreeCost.MATCH * float(users @ users) + SubsetTreeCost.ENTRY * len(trees) ** 2
        )
        self.unit_seconds = seconds / max(1.0, self.costs.sum() ** 2)

    def self_similarities(self, records: range) -> Floats:
        fractions, exponents = self._loops.selves(records)
        # Well above 1, so that an entry does not underflow before its normalised value would.
        scales = np.where(np.abs(exponents) > _PLAIN_EXPONENT, (exponents - 400) // 2, 0)
        self.scale_exponents[records.start : records.stop] = scales
        return np.ldexp(fractions, exponents - 2 * scales)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        scaled = any(self.scale_exponents[span.start : span.stop].any() for span in (rows, columns))
        return self._loops.block(rows, columns, self.scale_exponents if scaled else None)

    def block_bytes(self, rows: range, columns: range) -> int:
        nodes = self.costs[columns.start : columns.stop].sum()
        return super().block_bytes(rows, columns) + int(_BYTES_PER_NODE * nodes)


def _productions(subtrees: DistinctSubtrees, labels: Int64s) -> tuple[Int32s, int]:
    """Number each subtree's top two levels; a leaf has -1. Also gives a bound on the numbers."""
    arities = np.diff(subtrees.child_offsets)
    tops = subtrees.child_offsets[:-1] + np.arange(len(subtrees))
    is_child = np.ones(len(subtrees) + len(subtrees.children), dtype=bool)
    is_child[tops] = False
    cut_labels, cut_arities = np.empty(len(is_child), np.int64), np.zeros(len(is_child), np.int32)
    cut_labels[tops], cut_arities[tops] = labels, arities
    cut_labels[is_child] = labels[subtrees.children]
    numbers, distinct, *_ = intern(cut_labels, cut_arities, False)
    return np.where(arities > 0, numbers[tops], -1).astype(np.int32), len(distinct)
