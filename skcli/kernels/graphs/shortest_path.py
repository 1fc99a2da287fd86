"""The shortest-path kernel of Borgwardt and Kriegel (2005)."""

from dataclasses import dataclass
from typing import ClassVar

from skcli.errors import SkcliError, quoted
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.graphs.direction import ReversibleKernel
from skcli.kernels.sparse_gram import SparseGram
from skcli.paths.spelling import spell_label
from skcli.records.graphs import Graphs
from skcli.runtime.budget import Allowance
from skcli.runtime.resources import readable_size
from skcli_ext.graphs.features import count_distances

# At most, which is when each count has a feature of its own.
_COUNT_BYTES = 64


@dataclass(frozen=True, kw_only=True)
class ShortestPath(ReversibleKernel):
    """Shared distances between labelled nodes.

    The features count the ordered pairs of distinct connected nodes by first label, second label
    and number of edges on a shortest path. Edge labels play no part, so a reaction equals its
    reverse. (Borgwardt and Kriegel 2005)
    """

    name = "shortest-path"
    methods: ClassVar[dict[str, str]] = {"search": "A breadth-first search from every node."}
    example = "molecules.smi"

    def prepare_forward(self, graphs: Graphs, ids: list[str], settings: Settings) -> Prepared:
        return SparseGram(self.forward_features(graphs, ids, settings), "search")

    def forward_features(self, graphs: Graphs, ids: list[str], settings: Settings) -> FeatureCounts:
        memory = Allowance(settings.memory, settings.budget)
        offsets, features, counts, meanings = count_distances(graphs, memory.bytes // _COUNT_BYTES)
        if len(offsets) <= len(graphs):
            pairs = graphs.sizes().astype(float) ** 2
            # The graph that did not fit may have a count for each pair of its nodes.
            done = len(offsets) - 1
            whole = (
                _COUNT_BYTES * (offsets[-1] + pairs[done]) * pairs.sum() / pairs[: done + 1].sum()
            )
            raise SkcliError(
                f"the distances of the graphs up to {quoted(ids[done])} already fill "
                f"{readable_size(memory.bytes)}. Use {memory.flag_for(whole)}, or fewer distinct "
                "node labels."
            )

        def names() -> list[str]:
            labels = [spell_label(name) for name in graphs.node_names]
            return [f"{labels[u]} {labels[v]} {distance}" for u, v, distance in meanings.tolist()]

        return FeatureCounts(offsets, features, counts, len(meanings), names=names)
