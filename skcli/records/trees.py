"""Rooted, labelled trees as flat arrays, so that no depth needs recursion."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from skcli.records.collection import Collection, Stored, merge_labels
from skcli.runtime.arrays import Int32s, Int64s, are_offsets, gather_runs, offsets_of


@dataclass(frozen=True)
class Trees(Collection):
    """Tree i is nodes `offsets[i]` to `offsets[i + 1]`, in preorder. It may have no nodes.

    A node has `arities[node]` children and the label `names[labels[node]]`, which is "" for none.
    """

    kind = "trees"

    labels: Int32s
    arities: Int32s
    offsets: Int64s
    names: tuple[str, ...] = field(repr=False)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def sizes(self) -> Int64s:
        return np.diff(self.offsets)

    def take(self, indices: Int64s) -> Self:
        nodes, offsets = gather_runs(self.offsets, indices)
        return type(self)(self.labels[nodes], self.arities[nodes], offsets, self.names)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        names, labels = merge_labels([(part.names, part.labels) for part in parts])
        return cls(
            labels,
            np.concatenate([part.arities for part in parts]),
            offsets_of(np.concatenate([part.sizes() for part in parts])),
            tuple(names),
        )

    def to_stored(self) -> Stored:
        return {
            "labels": self.labels,
            "arities": self.arities,
            "offsets": self.offsets,
            "names": list(self.names),
        }

    @classmethod
    def from_stored(cls, stored: Stored) -> Self:
        labels, arities, offsets, names = map(stored.get, ["labels", "arities", "offsets", "names"])
        if not (
            isinstance(labels, np.ndarray)
            and isinstance(arities, np.ndarray)
            and isinstance(offsets, np.ndarray)
            and isinstance(names, list)
        ):
            raise ValueError("the trees are missing")
        if not (
            labels.dtype == arities.dtype == np.int32
            and labels.ndim == 1
            and labels.shape == arities.shape
            and are_offsets(offsets, len(labels))
        ):
            raise ValueError("the trees' arrays do not fit together")
        if len(set(names)) < len(names) or np.any((labels < 0) | (labels >= len(names))):
            raise ValueError("the trees' labels are damaged")
        if not _are_trees(arities, offsets):
            raise ValueError("the nodes do not form trees")
        return cls(labels, arities, offsets, tuple(names))


def _are_trees(arities: Int32s, offsets: Int64s) -> bool:
    """In preorder, the number of children still to come reaches 0 at the last node, not before."""
    balance = offsets_of(arities.astype(np.int64) - 1)
    sizes = np.diff(offsets)
    awaited = 1 + balance[1:] - np.repeat(balance[offsets[:-1]], sizes)
    last_nodes = offsets[1:][sizes > 0] - 1
    return bool(np.all(arities >= 0)) and np.array_equal(np.flatnonzero(awaited <= 0), last_nodes)
