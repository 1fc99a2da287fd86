"""The Weisfeiler-Lehman subtree kernel of Shervashidze et al. (2011)."""

import hashlib
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts, count_occurrences
from skcli.kernels.parameters import parameter
from skcli.kernels.sparse_gram import SparseGram
from skcli.paths.spelling import spell_label
from skcli.records.dataset import Dataset
from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Int32s, offsets_of
from skcli_ext.graphs.features import refine

# For each node in each round.
_COLOUR_BYTES = 32


@dataclass(frozen=True, kw_only=True)
class WeisfeilerLehman(Kernel):
    """Shared neighbourhoods of growing radius.

    A node's colour in round 0 is its label. In each later round it is its last colour together with
    those of its neighbours. The features count the colours of rounds 0 to --iterations.
    (Shervashidze et al. 2011)
    """

    name = "weisfeiler-lehman"
    takes = "graphs"
    methods: ClassVar[dict[str, str]] = {"refine": "Colour all the graphs' nodes together."}
    example = "--iterations 3 molecules.smi"

    iterations: int = parameter("The last round of recolouring.", default=5, minimum=0, maximum=255)
    with_edge_labels: bool = parameter(
        "Tell neighbours apart by the labels of the edges to them, too.", default=False
    )

    def least_bytes(self, dataset: Dataset[Graphs], settings: Settings) -> float:
        return _COLOUR_BYTES * (self.iterations + 1) * len(dataset.data.node_labels)

    def prepare(self, dataset: Dataset[Graphs], settings: Settings) -> Prepared:
        return SparseGram(self.features(dataset, settings), "refine")

    def features(self, dataset: Dataset[Graphs], settings: Settings) -> FeatureCounts:
        graphs = dataset.data
        if not self.with_edge_labels:
            graphs = replace(graphs, arc_labels=np.zeros_like(graphs.arc_labels), edge_names=[""])
        present, colours = np.unique(graphs.node_labels, return_inverse=True)
        rounds, sizes = [colours.astype(np.int32)], [len(present)]
        for _ in range(self.iterations):
            refined, size = refine(graphs, rounds[-1])
            rounds.append(refined)
            sizes.append(size)
        firsts = offsets_of(sizes)
        occurrences = np.column_stack(rounds) + firsts[:-1].astype(np.int32)
        counts = count_occurrences(
            graphs.node_offsets * len(rounds), occurrences.ravel(), int(firsts[-1])
        )
        return replace(counts, names=lambda: _colour_names(graphs, rounds))


def _colour_names(graphs: Graphs, rounds: list[Int32s]) -> list[str]:
    """The round, the node's label and a digest of the neighbourhood.

    Spelt out, a colour would grow exponentially, and a number would depend on the other graphs.
    """
    offsets, targets = graphs.arc_offsets.tolist(), graphs.targets.tolist()
    edges = [spell_label(name) for name in graphs.edge_names]
    arc_names = [edges[label] for label in graphs.arc_labels.tolist()]
    labels = [spell_label(name) for name in graphs.node_names]
    names: list[str] = []
    last: list[str] = []
    for number, colours in enumerate(rounds):
        current = []
        for node in np.unique(colours, return_index=True)[1].tolist():
            name = f"{number} {labels[graphs.node_labels[node]]}"
            if number:
                arcs = range(offsets[node], offsets[node + 1])
                around = sorted((arc_names[arc], last[targets[arc]]) for arc in arcs)
                spelling = ascii((last[node], around)).encode()
                name += " " + hashlib.blake2b(spelling, digest_size=8).hexdigest()
            current.append(name)
        names += current
        last = [current[colour] for colour in colours.tolist()]
    return names
