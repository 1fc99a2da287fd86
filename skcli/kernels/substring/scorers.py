"""Prediction at a cost that does not depend on the number of support vectors (section 1.5)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skcli.kernels.scoring import Expansion, Scorer
from skcli.kernels.substring.occurrences import Occurrences, rarity_factors
from skcli.kernels.substring.weights import Weighting, squared_idf
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int64s
from skcli_ext.substring.weighted_tree import (
    WeightedTree,
    self_similarities,
    window_self_similarities,
)


class TreeScorer(Scorer):
    """One suffix tree of all the reference records, its leaves weighted by their coefficients."""

    def __init__(self, weighting: Weighting, reference: Sequences) -> None:
        self.scale_exponent = weighting.scale_exponent
        self._weighting, self._text = weighting, weighting.text(reference)
        self._tree = self._text.tree()
        self._rarity = weighting.rarity(self._tree, self._text)

    def self_similarities(self, data: Sequences) -> Floats:
        text, lengths = self._weighting.text(data), self._weighting.lengths
        return self_similarities(text.symbols, text.offsets, lengths, text.amounts, self._rarity)

    def window_self_similarities(self, record: Sequences, window: int) -> Floats | None:
        weighting = self._weighting
        if weighting.tfidf or weighting.positions is not None:
            return None
        return window_self_similarities(weighting.text(record).symbols, window, weighting.lengths)

    def expansion(self, coefficients: Floats) -> Expansion:
        text, lengths = self._text, self._weighting.lengths
        rows = np.ascontiguousarray(coefficients)
        tree = WeightedTree(self._tree, lengths, text.owners, rows, text.amounts, self._rarity)
        return _TreeExpansion(self._weighting, tree)


@dataclass(frozen=True)
class _TreeExpansion(Expansion):
    weighting: Weighting
    tree: WeightedTree

    def sums(self, data: Sequences) -> Floats:
        text = self.weighting.text(data)
        return self.tree.sums(text.symbols, text.offsets, text.amounts)

    def shares(self, sequences: Sequences) -> Floats:
        text = self.weighting.text(sequences)
        return text.without_ends(self.tree.shares(text.symbols, text.amounts))

    def window_sums(self, record: Sequences, window: int) -> Floats | None:
        # Every position weight changes when the window moves.
        if self.weighting.positions is not None:
            return None
        return self.tree.window_sums(self.weighting.text(record).symbols, window)


class VocabularyScorer(Scorer):
    """One weight for each word or motif, looked up by its spelling."""

    def __init__(
        self, weighting: Weighting, find: Callable[[Sequences], Occurrences], reference: Sequences
    ) -> None:
        self.scale_exponent = weighting.scale_exponent
        self.find, self._reference = find, find(reference)
        self._rows = {name: row for row, name in enumerate(self._reference.names())}
        # The last row stands for what the reference lacks.
        self._factors = np.ones(len(self._rows) + 1)
        if weighting.tfidf:
            self._factors[:-1] = rarity_factors(self._reference.counts(), len(reference))
            self._factors[-1] = squared_idf(0, len(reference))

    def rows_of(self, found: Occurrences) -> Int64s:
        return np.array([self._rows.get(name, -1) for name in found.names()], dtype=np.int64)

    def self_similarities(self, data: Sequences) -> Floats:
        found = self.find(data)
        counts, weights = found.counts(), found.weights * self._factors[self.rows_of(found)]
        owners = np.repeat(np.arange(len(data)), np.diff(counts.offsets))
        return _totals(owners, (weights[counts.features] * counts.counts**2)[:, None], len(data))[
            :, 0
        ]

    def expansion(self, coefficients: Floats) -> Expansion:
        found = self._reference
        terms = _counted(found, coefficients[found.text.owners[found.starts]])
        weights = self._factors * np.append(found.weights, 0)
        table = weights[:, None] * _totals(found.features, terms, len(weights))
        return _VocabularyExpansion(self, table)


@dataclass(frozen=True)
class _VocabularyExpansion(Expansion):
    scorer: VocabularyScorer
    table: Floats

    def _terms(self, found: Occurrences) -> Floats:
        return _counted(found, self.table[self.scorer.rows_of(found)[found.features]])

    def sums(self, data: Sequences) -> Floats:
        found = self.scorer.find(data)
        return _totals(found.text.owners[found.starts], self._terms(found), len(data))

    def shares(self, sequences: Sequences) -> Floats:
        found = self.scorer.find(sequences)
        starts, lengths = found.starts, found.lengths[found.features]
        each = self._terms(found) / lengths[:, None]
        shares = np.zeros((len(found.text.symbols), self.table.shape[1]))
        for step in range(lengths.max(initial=0)):
            longer = lengths > step
            starts, lengths, each = starts[longer], lengths[longer], each[longer]
            np.add.at(shares, starts + step, each)
        return found.text.without_ends(shares)


def _counted(found: Occurrences, terms: Floats) -> Floats:
    amounts = found.amounts
    return terms if amounts is None else terms * amounts[:, None]


def _totals(groups: np.ndarray, terms: Floats, count: int) -> Floats:
    columns = [np.bincount(groups, column, count) for column in terms.T]
    return np.stack(columns, axis=1).astype(np.float64)
