"""The kernel of labelled walks up to a length."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from skcli.errors import SkcliError, quoted
from skcli.kernels import vector_trials
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.graphs.direction import ReversibleKernel
from skcli.kernels.graphs.string_features import merged_features, named_features
from skcli.kernels.parameters import decay_parameter, parameter
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.unit_costs import WalkCost
from skcli.paths.counter import StringCounter
from skcli.paths.path_limit import DEFAULT_MAX_PATHS, Search
from skcli.paths.strings import MAX_LENGTH, StringCounts
from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats
from skcli.runtime.budget import Allowance
from skcli.runtime.resources import readable_size
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.graphs.walks import WalkComparer

# So that the squares of --direction tensor, too, are finite.
_LARGEST_VALUE = 1e150
# The most entries of a step's table. More columns are taken in several runs.
_TABLE_ENTRIES = 2**23
# A block on the diagonal is computed in this many strips, each from the diagonal on.
_STRIPS = 4


@dataclass(frozen=True, kw_only=True)
class Walk(ReversibleKernel):
    """Shared label strings of walks, which unlike paths may repeat nodes.

    K(x, y) = Σ_W λ^len(W) count_W(x) count_W(y), over the label strings W (node, edge, node, …) of
    walks with 0 to --max-length edges.
    """

    name = "walk"
    methods: ClassVar[dict[str, str]] = {
        "product": "Dynamic programming on the product graph, for any length.",
        "trie": "Enumerate the walks into a trie of label strings. Faster for short ones.",
    }
    example = "--max-length 4 molecules.smi"

    max_length: int = parameter(
        "The most edges of a walk.", default=15, minimum=0, maximum=MAX_LENGTH
    )
    decay: float = decay_parameter(0.9, "λ: the weight of each edge of a walk.")

    def prepare_forward(self, graphs: Graphs, ids: list[str], settings: Settings) -> Prepared:
        method = self._cheaper_method(graphs) if settings.method == "auto" else settings.method
        if method == "product":
            _check_tables(graphs, ids, Allowance(settings.memory, settings.budget))
            return _ProductGraph(graphs, ids, self.max_length, self.decay)
        counts = count_walks(graphs, ids, self.max_length, settings)
        return SparseGram(merged_features(counts, counts.trie.weights(self.decay)), "trie")

    def forward_features(self, graphs: Graphs, ids: list[str], settings: Settings) -> FeatureCounts:
        counts = count_walks(graphs, ids, self.max_length, settings)
        return named_features(counts, counts.trie.weights(self.decay))

    def _cheaper_method(self, graphs: Graphs) -> str:
        nodes, sources = len(graphs.node_labels), graphs.sources()
        product_seconds = WalkCost.PAIR * self.max_length * nodes**2 / 4
        # Enumeration also has to fit in memory, which the product graph does more easily.
        affordable = min(product_seconds / WalkCost.WALK, 4 * DEFAULT_MAX_PATHS)
        leaving, walks = np.ones(nodes), np.ones(nodes)
        for _ in range(self.max_length):
            leaving[:] = np.bincount(sources, leaving[graphs.targets], nodes)
            walks += leaving
            if walks.sum() > affordable:
                return "product"
        most = np.bincount(graphs.owners(), walks).max(initial=0)
        return "trie" if most <= DEFAULT_MAX_PATHS else "product"


def count_walks(
    graphs: Graphs, ids: list[str], length: int, settings: Settings, flag: str = "--max-length"
) -> StringCounts:
    search = Search(length, walks=True, length_flag=flag)
    counter = StringCounter(graphs, ids, search, settings.memory, settings.threads, settings.budget)
    counter.keep(range(len(graphs)))
    return counter.counts()


def _check_tables(graphs: Graphs, ids: list[str], memory: Allowance) -> None:
    """Two tables hold a number for each pair of like nodes, and a graph has most with itself."""
    for graph in np.flatnonzero(16 * graphs.sizes() ** 2 > memory.bytes).tolist():
        alike = np.bincount(graphs.node_labels[slice(*graphs.node_offsets[graph : graph + 2])])
        if (needed := 16 * int(alike @ alike)) > memory.bytes:
            raise SkcliError(
                f"the product of graph {quoted(ids[graph])} with itself takes up to "
                f"{readable_size(needed)}. Use {memory.flag_for(needed)}, or a --max-length short "
                "enough for --method trie."
            )


class _ProductGraph(Prepared):
    method = "product"
    # The more columns a block has, the more of their nodes share a colour.
    tile_side = 2048

    def __init__(self, graphs: Graphs, ids: list[str], max_length: int, decay: float) -> None:
        self._ids, self._max_length, self._offsets = ids, max_length, graphs.node_offsets
        self._sizes = graphs.sizes()
        self._arguments = (
            _by_kind(graphs),
            max_length,
            decay,
            graphs.undirected,
            vector_level(vector_trials.walks),
        )
        self._steps = (max_length + 1) // 2 if graphs.undirected else max_length
        self.costs = self._sizes.astype(np.float64) + 1
        self.unit_seconds = WalkCost.PAIR * (self._steps + 1)

    def self_similarities(self, records: range) -> Floats:
        comparer, values = WalkComparer(*self._arguments), np.empty(len(records))
        for position, graph in enumerate(records):
            comparer.set_columns(graph, graph + 1)
            comparer.row(graph, values[position : position + 1])
            if not values[position] <= _LARGEST_VALUE:
                raise SkcliError(
                    f"graph {quoted(self._ids[graph])} has so many walks of length up to "
                    f"{self._max_length} that its kernel value passes {_LARGEST_VALUE:g}, which is "
                    "the limit. Lower --max-length or --decay."
                )
        return values

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        comparer, values = WalkComparer(*self._arguments), np.zeros((len(rows), len(columns)))
        for run in self._runs(rows, columns):
            comparer.set_columns(run.start, run.stop)
            span = slice(run.start - columns.start, run.stop - columns.start)
            for graph in range(rows.start, run.stop) if rows == columns else rows:
                comparer.row(graph, values[graph - rows.start, span])
        return values

    def _runs(self, rows: range, columns: range) -> Iterator[range]:
        nodes = _TABLE_ENTRIES // self._largest(rows)
        if rows == columns:
            nodes = min(nodes, max(self._nodes(columns) // _STRIPS, 1024))
        start = columns.start
        while start < columns.stop:
            fitting = int(np.searchsorted(self._offsets, self._offsets[start] + nodes, "right")) - 1
            stop = min(max(fitting, start + 1), columns.stop)
            yield range(start, stop)
            start = stop

    def _largest(self, records: range) -> int:
        return int(self._sizes[records.start : records.stop].max(initial=1))

    def _nodes(self, records: range) -> int:
        return int(self._offsets[records.stop] - self._offsets[records.start])

    def block_bytes(self, rows: range, columns: range) -> int:
        lanes, nodes = self._largest(rows), self._nodes(columns)
        table = min(lanes * nodes, max(_TABLE_ENTRIES, lanes * self._largest(columns)))
        return 8 * len(rows) * len(columns) + 16 * table + (100 + 24 * self._steps) * nodes


def _by_kind(graphs: Graphs) -> Graphs:
    """Label each arc by its own label and both its ends', and sort each node's arcs by that."""
    sources, kinds = graphs.sources(), graphs.arc_labels.astype(np.int64)
    for ends in (sources, graphs.targets):
        kinds = kinds * len(graphs.node_names) + graphs.node_labels[ends]
        distinct, kinds = np.unique(kinds, return_inverse=True)
    order = np.lexsort((kinds, sources))
    return replace(
        graphs,
        targets=graphs.targets[order],
        arc_labels=kinds[order].astype(np.int32),
        edge_names=list(map(str, range(len(distinct)))),
    )
