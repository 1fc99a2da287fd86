"""The path kernel of Heinonen et al. (2012)."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from skcli.errors import UsageError, warn
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.graphs.direction import ReversibleKernel
from skcli.kernels.graphs.string_features import merged_features, named_features
from skcli.kernels.parameters import decay_parameter, parameter
from skcli.kernels.sparse_gram import SparseGram
from skcli.paths.counter import StringCounter
from skcli.paths.path_limit import DEFAULT_MAX_PATHS, Search
from skcli.paths.strings import MAX_LENGTH, StringCounts
from skcli.records.graphs import BROKEN, FORMED, Graphs
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool

if TYPE_CHECKING:
    from skcli.paths.path_index import PathIndex


@dataclass(frozen=True, kw_only=True)
class Path(ReversibleKernel):
    """Shared label strings of the paths of graphs, molecules or reactions.

    K(x, y) = Σ_P λ^len(P) count_P(x) count_P(y), over the label strings P (node, edge, node, …) of
    paths with 0 to --max-length edges. A path repeats no node, and is read from both its ends in an
    undirected graph. The input may be an index from skcli index build. (Heinonen et al. 2012)
    """

    name = "path"
    methods: ClassVar[dict[str, str]] = {
        "trie": "Enumerate the paths into a trie of label strings. The default for graphs.",
        "xbwt": "Traverse the compressed path index, building one if the input is not an index.",
    }
    example = "--max-length 6 molecules.smi"

    max_length: int = parameter(
        "The most edges of a path.", default=15, minimum=0, maximum=MAX_LENGTH
    )
    decay: float = decay_parameter(0.9, "λ: the weight of each edge of a path.")
    core: bool = parameter("Only paths through an edge labelled +1 or -1.", default=False)
    indicator: bool = parameter("Count a label string once in a graph.", default=False)
    compare: str = parameter(
        "dot is the sum above; tanimoto is K(x, y) / (K(x, x) + K(y, y) − K(x, y)); minmax is the "
        "weighted sum of the smaller counts over that of the larger.",
        default="dot",
        choices=("dot", "tanimoto", "minmax"),
    )
    max_paths: int = parameter(
        "Refuse a graph that has more paths than this.", default=DEFAULT_MAX_PATHS, minimum=1
    )

    def prepare_forward(self, graphs: Graphs, ids: list[str], settings: Settings) -> Prepared:
        method = _method(graphs, settings)
        counts = self._counts(graphs, ids, settings)
        features = merged_features(counts, self._weights(counts))
        gram = SparseGram(features, method, "min" if self.compare == "minmax" else "dot")
        return gram if self.compare == "dot" else _OverUnion(gram, len(graphs))

    def forward_features(self, graphs: Graphs, ids: list[str], settings: Settings) -> FeatureCounts:
        if self.compare != "dot":
            raise UsageError(
                f"--compare {self.compare} is not a dot product, so it has no explicit features. "
                "Leave it out to get the counts that it compares."
            )
        counts = self._counts(graphs, ids, settings)
        return named_features(counts, self._weights(counts))

    def _counts(self, graphs: Graphs, ids: list[str], settings: Settings) -> StringCounts:
        if self.core and not graphs.arcs_labelled(FORMED, BROKEN).any():
            warn(f"--core finds no paths, because no edge is labelled {FORMED} or {BROKEN}.")
        used = graphs.indexes if _method(graphs, settings) == "xbwt" else ()
        indexes = cast("tuple[tuple[int, PathIndex], ...]", used)
        for _, index in indexes:
            if index.max_length < self.max_length:
                raise UsageError(
                    f"{index.name} holds paths of length up to {index.max_length}, not "
                    f"{self.max_length}. Give --max-length {index.max_length} to use it, or "
                    "--method trie to find the longer paths in its graphs."
                )
        means = settings.memory, settings.threads
        if settings.method == "xbwt" and not indexes:
            # Imported late: every run loads this module, and few build an index.
            from skcli.paths.index_building import build_index

            indexes = ((0, build_index(graphs, ids, self.max_length, self.max_paths, *means)[0]),)
        search = Search(self.max_length, self.max_paths)
        counter = StringCounter(graphs, ids, search, *means, settings.budget)
        done = 0
        for first, index in indexes:
            counter.keep(range(done, first))
            counter.keep_counted(index.counts(self.max_length))
            done = first + index.graph_count
        counter.keep(range(done, len(graphs)))
        counts = counter.counts()
        return replace(counts, counts=np.ones_like(counts.counts)) if self.indicator else counts

    def _weights(self, counts: StringCounts) -> Floats:
        weights = counts.trie.weights(self.decay)
        if self.core:
            weights[counts.trie.edges((FORMED, BROKEN)) == 0] = 0
        return weights


def _method(graphs: Graphs, settings: Settings) -> str:
    if settings.method != "auto":
        return settings.method
    return "xbwt" if graphs.indexes else "trie"


class _OverUnion(Prepared):
    """What two records share, over what they have together: Tanimoto and min-max alike."""

    def __init__(self, shared: Prepared, count: int) -> None:
        self._shared, self._selves = shared, shared.self_similarities(range(count))
        self.method, self.tile_side, self.costs = shared.method, shared.tile_side, shared.costs
        self.unit_seconds = shared.unit_seconds

    def self_similarities(self, records: range) -> Floats:
        return (self._selves[records.start : records.stop] > 0).astype(np.float64)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        shared = self._shared.block(rows, columns, thread_pool)
        union = np.add.outer(
            self._selves[rows.start : rows.stop], self._selves[columns.start : columns.stop]
        )
        union -= shared
        np.divide(shared, union, out=shared, where=union > 0)
        return np.minimum(shared, 1, out=shared)  # Equal graphs' sums may round differently.

    def block_bytes(self, rows: range, columns: range) -> int:
        return self._shared.block_bytes(rows, columns) + 9 * len(rows) * len(columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        return self._shared.block_seconds(rows, columns)
