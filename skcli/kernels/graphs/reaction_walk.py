"""A reaction graph kernel after Saigo et al. (2010)."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.graphs.compounds import Compounds, compounds_of
from skcli.kernels.graphs.string_features import merged_features
from skcli.kernels.graphs.walk import count_walks
from skcli.kernels.parameters import decay_parameter, parameter
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.unit_costs import ReactionWalkCost
from skcli.paths.strings import MAX_LENGTH
from skcli.records.dataset import Dataset
from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats, Int64s, gather_runs
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.graphs.compound_walks import compare_reactions
from skcli_ext.graphs.features import refine

# Reactions are compared in pieces of these sides, whose tables fit the cache.
_PIECE_ROWS, _PIECE_COLUMNS = 16, 64


@dataclass(frozen=True, kw_only=True)
class ReactionWalk(Kernel):
    """Random walks over a reaction's compounds, which are compared by walks over their atoms.

    Compounds on one side are linked as a group. A substrate and a product that share atoms have a
    main link if those are more than half of both, and else a transfer link. A walk starts at a
    random compound and follows random links. K(x, y) sums, over the pairs of walks of equal length
    and link labels, λ^length times both walks' probabilities times the similarities of the
    compounds that they pair. Those are the normalised walk kernel of atoms and bonds. A reaction
    equals its reverse. (After Saigo et al. 2010)
    """

    name = "reaction-walk"
    takes = "graphs"
    methods: ClassVar[dict[str, str]] = {
        "product": "Explicit walks of each distinct compound, then the product graph of compounds."
    }
    example = "reactions.smi"

    decay: float = decay_parameter(0.9, "λ: the weight of each step, of outer and inner walks.")
    max_length: int = parameter(
        "The most links of a walk over compounds.", default=15, minimum=0, maximum=MAX_LENGTH
    )
    inner_length: int = parameter(
        "The most bonds of a walk over atoms.", default=5, minimum=0, maximum=10
    )

    def prepare(self, dataset: Dataset[Graphs], settings: Settings) -> Prepared:
        compounds = compounds_of(dataset.data, dataset.ids)
        examples, species = _distinct(compounds.molecules, self.inner_length)
        owners = np.searchsorted(compounds.offsets, examples, "right") - 1
        molecules, ids = compounds.molecules.take(examples), [dataset.ids[i] for i in owners]
        counts = count_walks(molecules, ids, self.inner_length, settings, "--inner-length")
        walks = merged_features(counts, counts.trie.weights(self.decay))
        return _OuterWalks(self, compounds, species, walks)

    def features(self, dataset: Dataset[Graphs], settings: Settings) -> FeatureCounts:
        raise UsageError(
            "reaction-walk has no explicit features: each would be a whole sequence of walks, one "
            "for every compound visited. Use skcli kernel."
        )


def _distinct(molecules: Graphs, length: int) -> tuple[Int64s, Int64s]:
    """One molecule of each species, and each molecule's species.

    Molecules with the same colours after `length` rounds have the same walks up to that length.
    """
    colours = molecules.node_labels
    for _ in range(length):
        colours = refine(molecules, colours)[0]
    ordered = colours[np.lexsort((colours, molecules.owners()))]
    numbers: dict[bytes, int] = {}
    species = [
        numbers.setdefault(ordered[start:stop].tobytes(), len(numbers))
        for start, stop in pairwise(molecules.node_offsets.tolist())
    ]
    return np.unique(species, return_index=True)[1], np.array(species, dtype=np.int64)


class _OuterWalks(Prepared):
    method = "product"
    tile_side = 1024

    def __init__(
        self, kernel: ReactionWalk, compounds: Compounds, species: Int64s, walks: FeatureCounts
    ) -> None:
        self._kernel, self._species, self._walks = kernel, species, walks
        self._offsets, self._links = compounds.offsets, compounds.links
        self._link_offsets = np.searchsorted(self._links[:, 0], self._offsets)
        self._shares = 1 / np.maximum(np.bincount(self._links[:, 0], minlength=len(species)), 1)
        self._counts = np.diff(self._offsets)
        self.costs = self._counts + 1.0
        self.unit_seconds = ReactionWalkCost.PAIR * (kernel.max_length + 2)

    def self_similarities(self, records: range) -> Floats:
        values = np.empty(len(records))
        for start in range(0, len(records), _PIECE_COLUMNS):
            few = records[start : start + _PIECE_COLUMNS]
            similarity, at, _ = self._similarity(few, few)
            for position, record in enumerate(few):
                one = range(record, record + 1)
                own = at[self._span(one, few)]
                values[start + position] = self._piece(similarity[np.ix_(own, own)], one, one)[0, 0]
        return values

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        similarity, row_at, column_at = self._similarity(rows, columns)
        values = np.zeros((len(rows), len(columns)))
        for left in range(0, len(columns), _PIECE_COLUMNS):
            across = columns[left : left + _PIECE_COLUMNS]
            strip = similarity.take(column_at[self._span(across, columns)], axis=1)
            for top in range(0, left + len(across) if rows == columns else len(rows), _PIECE_ROWS):
                down = rows[top : top + _PIECE_ROWS]
                piece = self._piece(strip[row_at[self._span(down, rows)]], down, across)
                values[top : top + len(down), left : left + len(across)] = piece
        return values

    def _span(self, records: range, within: range = range(0)) -> slice:
        """The records' compounds, counted from the first of `within`."""
        base = self._offsets[within.start]
        return slice(self._offsets[records.start] - base, self._offsets[records.stop] - base)

    def _similarity(self, rows: range, columns: range) -> tuple[Floats, Int64s, Int64s]:
        """The inner kernel of the species present, and each compound's row and column in it."""
        down, row_at = np.unique(self._species[self._span(rows)], return_inverse=True)
        across, column_at = np.unique(self._species[self._span(columns)], return_inverse=True)
        positions, offsets = gather_runs(self._walks.offsets, np.concatenate([down, across]))
        features, counts = self._walks.features[positions], self._walks.counts[positions]
        inner = SparseGram(
            replace(self._walks, offsets=offsets, features=features, counts=counts), "trie"
        )
        first, second = range(len(down)), range(len(down), len(down) + len(across))
        similarity = inner.block(first, second, ThreadPool())
        similarity /= np.sqrt(inner.self_similarities(first))[:, None]
        similarity /= np.sqrt(inner.self_similarities(second))
        return similarity, row_at, column_at

    def _walker(self, records: range) -> tuple[Floats, Int64s]:
        first = self._offsets[records.start]
        links = self._links[self._link_offsets[records.start] : self._link_offsets[records.stop]]
        return self._shares[self._span(records)], links - (first, first, 0)

    def _piece(self, similarity: Floats, rows: range, columns: range) -> Floats:
        values = compare_reactions(
            np.ascontiguousarray(similarity),
            *self._walker(rows),
            *self._walker(columns),
            self._kernel.max_length,
            self._kernel.decay,
        )
        return self._means(self._means(values, rows).T, columns).T

    def _means(self, values: Floats, records: range) -> Floats:
        """The mean of each record's compounds' rows, or zeros if it has none."""
        counts = self._counts[records.start : records.stop]
        means, filled = np.zeros((len(records), values.shape[1])), np.flatnonzero(counts)
        starts = self._offsets[records.start + filled] - self._offsets[records.start]
        means[filled] = np.add.reduceat(values, starts) / counts[filled, None]
        return means

    def block_bytes(self, rows: range, columns: range) -> int:
        down, across = (np.unique(self._species[self._span(side)]) for side in (rows, columns))
        entries = np.diff(self._walks.offsets)[np.concatenate([down, across])].sum()
        return 8 * len(rows) * len(columns) + 12 * len(down) * len(across) + 128 * int(entries)
