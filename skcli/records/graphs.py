"""Labelled graphs as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skcli.records.collection import Collection, Stored, merge_labels
from skcli.runtime.arrays import Int32s, Int64s, are_offsets, gather_runs, offsets_of

# The edge labels of a reaction graph.
FORMED, BROKEN, KEPT = "+1", "-1", "0"
# The columns of `Graphs.absent` and `Graphs.bonds`.
SUBSTRATES, PRODUCTS = 0, 1


class GraphIndex(Protocol):
    """Something computed from a run of graphs, which travels with them."""

    def reversed_reactions(self) -> Self: ...


@dataclass(frozen=True, eq=False, repr=False)
class Graphs(Collection):
    """Graph g has the nodes from `node_offsets[g]`, and node u the arcs from `arc_offsets[u]`.

    Nodes are numbered across all graphs. An undirected edge is two arcs, and a self-loop is one.
    Labels are codes into `node_names` and `edge_names`, where no label is the empty name.
    """

    kind = "graphs"

    node_offsets: Int64s
    node_labels: Int32s
    arc_offsets: Int64s
    targets: Int64s
    arc_labels: Int32s
    node_names: list[str]
    edge_names: list[str]
    #: What a reaction graph's labels leave out of its compounds: whether a side lacks an atom,
    #: and an arc's bond type on each side. All zeros for other graphs.
    absent: NDArray[np.uint8]
    bonds: NDArray[np.uint8]
    #: The runs of graphs that came with an index: the first graph of each, and its index.
    indexes: tuple[tuple[int, GraphIndex], ...] = ()

    @classmethod
    def from_arcs(
        cls,
        sizes: ArrayLike,
        node_labels: ArrayLike,
        arcs: NDArray[np.int64],
        node_names: list[str],
        edge_names: list[str],
        absent: NDArray[np.uint8] | None = None,
        bonds: NDArray[np.uint8] | None = None,
    ) -> Self:
        """`arcs` has a row of source, target and label for each arc. Repeated rows count once."""
        labels = np.asarray(node_labels, dtype=np.int32)
        order = np.lexsort((arcs[:, 2], arcs[:, 0] * len(labels) + arcs[:, 1]))
        first = np.ones(len(order), dtype=bool)
        first[1:] = np.diff(arcs[order], axis=0).any(axis=1)
        order = order[first]
        return cls(
            offsets_of(np.asarray(sizes, dtype=np.int64)),
            labels,
            offsets_of(np.bincount(arcs[order, 0], minlength=len(labels))),
            arcs[order, 1],
            arcs[order, 2].astype(np.int32),
            node_names,
            edge_names,
            np.zeros((len(labels), 2), np.uint8) if absent is None else absent,
            np.zeros((len(order), 2), np.uint8) if bonds is None else bonds[order],
        )

    def __len__(self) -> int:
        return len(self.node_offsets) - 1

    def sizes(self) -> Int64s:
        return np.diff(self.node_offsets)

    def owners(self) -> Int64s:
        """Each node's graph."""
        return np.repeat(np.arange(len(self)), self.sizes())

    def sources(self) -> Int64s:
        """Each arc's first node."""
        return np.repeat(np.arange(len(self.node_labels)), np.diff(self.arc_offsets))

    def arcs_labelled(self, *names: str) -> NDArray[np.bool_]:
        return np.array([name in names for name in self.edge_names], dtype=bool)[self.arc_labels]

    @cached_property
    def undirected(self) -> bool:
        """Whether every arc has its opposite, with the same label."""
        sources, nodes = self.sources(), len(self.node_labels)
        there, back = sources * nodes + self.targets, self.targets * nodes + sources
        forward, backward = (np.lexsort((self.arc_labels, ends)) for ends in (there, back))
        return np.array_equal(there[forward], back[backward]) and np.array_equal(
            self.arc_labels[forward], self.arc_labels[backward]
        )

    def reversed_reactions(self) -> Self:
        """The same graphs with substrates and products swapped."""
        return replace(
            self,
            edge_names=[opposite(name) for name in self.edge_names],
            absent=self.absent[:, ::-1],
            bonds=self.bonds[:, ::-1],
            indexes=tuple((first, index.reversed_reactions()) for first, index in self.indexes),
        )

    def take(self, indices: Int64s) -> Self:
        nodes, node_offsets = gather_runs(self.node_offsets, indices)
        arcs, arc_offsets = gather_runs(self.arc_offsets, nodes)
        shifts = np.repeat(np.arange(len(nodes)) - nodes, np.diff(arc_offsets))
        return type(self)(
            node_offsets,
            self.node_labels[nodes],
            arc_offsets,
            self.targets[arcs] + shifts,
            self.arc_labels[arcs],
            self.node_names,
            self.edge_names,
            self.absent[nodes],
            self.bonds[arcs],
        )

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        node_names, node_labels = merge_labels([(p.node_names, p.node_labels) for p in parts])
        edge_names, arc_labels = merge_labels([(p.edge_names, p.arc_labels) for p in parts])
        first_nodes = offsets_of([len(part.node_labels) for part in parts])
        first_graphs = offsets_of([len(part) for part in parts]).tolist()
        return cls(
            offsets_of(np.concatenate([part.sizes() for part in parts])),
            node_labels,
            offsets_of(np.concatenate([np.diff(part.arc_offsets) for part in parts])),
            np.concatenate([part.targets + first_nodes[i] for i, part in enumerate(parts)]),
            arc_labels,
            node_names,
            edge_names,
            np.concatenate([part.absent for part in parts]),
            np.concatenate([part.bonds for part in parts]),
            tuple(
                (first_graphs[i] + first, index)
                for i, part in enumerate(parts)
                for first, index in part.indexes
            ),
        )

    def to_stored(self) -> Stored:
        """Counts and node numbers within each graph, which mostly fit a byte."""
        numbers: dict[str, NDArray[Any]] = {
            "sizes": self.sizes(),
            "node_labels": self.node_labels,
            "degrees": np.diff(self.arc_offsets),
            "targets": self.targets - self.node_offsets[self.owners()[self.targets]],
            "arc_labels": self.arc_labels,
            "absent": self.absent.ravel(),
            "bonds": self.bonds.ravel(),
        }
        narrow = {
            name: values.astype(np.min_scalar_type(int(values.max(initial=0))))
            for name, values in numbers.items()
        }
        return {**narrow, "node_names": self.node_names, "edge_names": self.edge_names}

    @classmethod
    def from_stored(cls, stored: Stored) -> Self:
        node_names, edge_names = (_names(stored, name) for name in ("node_names", "edge_names"))
        node_labels = _numbers(stored, "node_labels", None, len(node_names))
        arc_labels = _numbers(stored, "arc_labels", None, len(edge_names))
        nodes, arcs = len(node_labels), len(arc_labels)
        sizes = _numbers(stored, "sizes", None, nodes + 1)
        degrees = _numbers(stored, "degrees", nodes, arcs + 1)
        node_offsets, arc_offsets = offsets_of(sizes), offsets_of(degrees)
        if not (are_offsets(node_offsets, nodes) and are_offsets(arc_offsets, arcs)):
            raise ValueError("the graphs' sizes do not add up")
        owners = np.repeat(np.repeat(np.arange(len(sizes)), sizes), degrees)
        targets = _numbers(stored, "targets", arcs, nodes)
        if np.any(targets >= sizes[owners]):
            raise ValueError("an edge leaves its graph")
        return cls(
            node_offsets,
            node_labels.astype(np.int32),
            arc_offsets,
            targets + node_offsets[owners],
            arc_labels.astype(np.int32),
            node_names,
            edge_names,
            _numbers(stored, "absent", 2 * nodes, 2).astype(np.uint8).reshape(-1, 2),
            _numbers(stored, "bonds", 2 * arcs, 256).astype(np.uint8).reshape(-1, 2),
        )


def opposite(edge_name: str) -> str:
    """The edge's label in the reverse reaction."""
    return {FORMED: BROKEN, BROKEN: FORMED}.get(edge_name, edge_name)


def _names(stored: Stored, name: str) -> list[str]:
    names = stored.get(name)
    if not isinstance(names, list) or len(set(names)) != len(names):
        raise ValueError(f"the graphs' {name} are missing or repeated")
    return names


def _numbers(stored: Stored, name: str, count: int | None, bound: int) -> Int64s:
    values: Any = stored.get(name)
    if not isinstance(values, np.ndarray) or values.ndim != 1 or values.dtype.kind != "u":
        raise ValueError(f"the graphs' {name} are missing")
    if count not in (None, len(values)) or (len(values) and int(values.max()) >= bound):
        raise ValueError(f"the graphs' {name} are out of range")
    return values.astype(np.int64)
