"""Each record as a forest: its tree, then that tree with its leaves removed once, twice, ..."""

from dataclasses import dataclass

import numpy as np

from skcli.errors import SkcliError
from skcli.records.trees import Trees
from skcli.runtime.arrays import Int32s, Int64s, offsets_of
from skcli_ext.trees.subtrees import parents_and_heights

# A tag has two symbols a node, and its positions are 32-bit.
MAX_NODES = 2**30 - 1
_BYTES_PER_NODE = 96
_LEVEL_SHIFT = 32
_LABEL_MASK = (1 << _LEVEL_SHIFT) - 1


@dataclass(frozen=True)
class Forests:
    """Nodes in preorder, as in Trees.

    A mark is a node's label and its level of coarsening, so that levels never match each other.
    """

    marks: Int64s
    arities: Int32s
    offsets: Int64s


def label_and_level(mark: int) -> tuple[int, int]:
    """The label is -1 where it is ignored."""
    return (mark & _LABEL_MASK) - 1, mark >> _LEVEL_SHIFT


def relabelled(marks: Int64s, new_labels: Int64s) -> Int64s:
    """The marks with each label l replaced by `new_labels[l]`."""
    own = marks & _LABEL_MASK
    return marks - own + np.concatenate([[0], new_labels + 1])[own]


def forests_of(trees: Trees, coarsen: int, leaf_labels_only: bool, memory: int) -> Forests:
    marks = trees.labels.astype(np.int64) + 1
    if "" in trees.names:
        marks[trees.labels == trees.names.index("")] = 0
    if leaf_labels_only:
        marks[trees.arities > 0] = 0
    _check_size(len(marks), len(marks), memory)
    if not coarsen:
        return Forests(marks, trees.arities, trees.offsets)

    # A node survives as many rounds as its height.
    parents, heights = parents_and_heights(trees.arities)
    copies = np.minimum(heights, coarsen).astype(np.int64) + 1
    first_copies = offsets_of(copies)
    _check_size(int(first_copies[-1]), len(marks), memory)
    nodes = np.repeat(np.arange(len(marks)), copies)
    levels = np.arange(len(nodes)) - first_copies[nodes]
    has_parent = parents[nodes] >= 0
    parent_copies = (first_copies[parents[nodes]] + levels)[has_parent]
    arities = np.bincount(parent_copies, minlength=len(nodes)).astype(np.int32)
    owners = np.repeat(np.arange(len(trees)), trees.sizes())
    order = np.lexsort((levels, owners[nodes]))
    marks = marks[nodes] + (levels << _LEVEL_SHIFT)
    return Forests(marks[order], arities[order], first_copies[trees.offsets])


def _check_size(nodes: int, original_nodes: int, memory: int) -> None:
    advice = "Lower --coarsen" if nodes > original_nodes else "Split the input"
    if nodes > MAX_NODES:
        raise SkcliError(
            f"the trees have {nodes:,} nodes in all, and the limit is {MAX_NODES:,}. {advice}."
        )
    needed = (nodes - original_nodes) * _BYTES_PER_NODE
    if needed > memory:
        raise SkcliError(
            f"the coarsened trees have {nodes:,} nodes and need {needed / 2**20:,.0f} MiB. "
            f"{advice} or raise --memory."
        )
