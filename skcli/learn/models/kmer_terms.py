"""A k-mer kernel's score as terms, each owed to some positions of the scored text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, product
from math import comb

import numpy as np

from skcli.arrays import Floats, Int32s, Int64s
from skcli.errors import UsageError
from skcli.kernels.hamming.projection_ids import projection_ids
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.substring.text import Text
from skcli.records.sequences import UNKNOWN
from skcli.team import Team
from skcli_ext.symbol_trie import SymbolTrie
from skcli_ext.window_pairs import matching_shares

MAX_SUBSEQUENCES = 100_000
# One pass over a window costs as much as comparing this many pairs of them.
_PAIRS_A_PASS = 100
_NUMBERS_A_BLOCK = 1 << 20

#: The positions of a window on which two must agree, and what it counts if they do.
Mask = tuple[Sequence[int], float]


@dataclass(frozen=True)
class Term:
    """Each start's values are owed, in equal parts, to the positions `start + offsets`."""

    starts: Int64s
    offsets: Sequence[int]
    #: How many symbols from its start a record must have for the term to arise.
    span: int
    values: Floats


@dataclass(frozen=True)
class Support:
    """The reference records, and a row of coefficients for each."""

    text: Text
    coefficients: Floats
    team: Team

    def sums_by(self, groups: np.ndarray, starts: Int64s, count: int) -> Floats:
        """The coefficients of the records at `starts`, added up in `count` groups."""
        owners = self.text.owners[starts]
        columns = [np.bincount(groups, column[owners], count) for column in self.coefficients.T]
        return np.stack(columns, axis=1)


def starts_of(text: Text, known: Iterable[int], span: int) -> Int64s:
    """Where `span` symbols lie within one record, and those at the given offsets are known."""
    count = max(0, len(text.symbols) - span)
    fits = text.owners[:count] == text.owners[span : span + count]
    for offset in known:
        fits &= text.symbols[offset : offset + count] != UNKNOWN
    return np.flatnonzero(fits)


class _Agreement:
    """Windows of a text and of the support, ready to be compared on chosen positions."""

    def __init__(self, support: Support, text: Text, known: Sequence[int], span: int) -> None:
        self._support, self._span = support, span
        self._theirs, self._ours = (
            starts_of(support.text, known, span),
            starts_of(text, known, span),
        )
        self._symbols = np.concatenate([support.text.symbols, text.symbols])
        self._starts = np.concatenate([self._theirs, self._ours + len(support.text.symbols)])

    def term(self, positions: Sequence[int], weight: float) -> Term:
        ids, examples = projection_ids(self._symbols, self._starts, positions)
        table = self._support.sums_by(ids[: len(self._theirs)], self._theirs, len(examples))
        values = weight * table[ids[len(self._theirs) :]]
        # What any two windows count, however they differ, belongs to the whole window.
        return Term(self._ours, positions or range(self._span), self._span, values)


def masked_terms(
    support: Support, text: Text, window: int, masks: Iterable[Mask]
) -> Iterator[Term]:
    agreement = _Agreement(support, text, range(window), window)
    return support.team.in_order(lambda mask: agreement.term(*mask), masks)


def hamming_terms(support: Support, text: Text, weights: Weights) -> Iterator[Term]:
    """A pair of windows d apart counts W_d, owed to the positions where the two agree."""
    k, ours, theirs = weights.window, len(text.symbols), len(support.text.symbols)
    levels = [(k - hidden, weight) for hidden, weight in enumerate(weights.by_level) if weight]
    passes = sum(comb(k, size) for size, _ in levels)
    if passes * (ours + theirs) * _PAIRS_A_PASS < ours * theirs:
        masks = (
            (positions, weights.scaled(weight))
            for size, weight in levels
            for positions in combinations(range(k), size)
        )
        return masked_terms(support, text, k, masks)
    return paired_terms(support, text, weights)


def paired_terms(support: Support, text: Text, weights: Weights) -> Iterator[Term]:
    """The same terms from every pair of windows, for when there are too many masks."""
    k = weights.window
    base = weights.by_distance[k] if weights.max_distance == k else 0
    if base:
        yield from masked_terms(support, text, k, [((), weights.scaled(base))])
    by_matches = np.zeros(k + 1)
    for distance, weight in enumerate(weights.by_distance[:k]):
        by_matches[k - distance] = weights.scaled(weight - base) / (k - distance)
    theirs, ours = starts_of(support.text, range(k), k), starts_of(text, range(k), k)
    if not len(theirs) or not len(ours):
        return
    owners = np.full(theirs[-1] + 1, -1, dtype=np.int32)
    owners[theirs] = support.text.owners[theirs]
    reference = support.text.symbols[: theirs[-1] + k]
    size = max(1, min(4096, _NUMBERS_A_BLOCK // (k * support.coefficients.shape[1])))

    def compare(starts: Int64s) -> list[Term]:
        wanted = np.zeros(starts[-1] - starts[0] + 1, dtype=np.uint8)
        wanted[starts - starts[0]] = 1
        part = text.symbols[starts[0] : starts[-1] + k]
        shares = matching_shares(part, wanted, reference, owners, support.coefficients, by_matches)
        return [Term(starts, [p], k, shares[starts - starts[0], p]) for p in range(k)]

    blocks = np.split(ours, np.flatnonzero(np.diff(ours // size)) + 1)
    yield from chain.from_iterable(support.team.in_order(compare, blocks))


def spatial_terms(support: Support, text: Text, k: int, t: int, d: int) -> Iterator[Term]:
    def term(gaps: tuple[int, ...]) -> Term:
        probes = np.cumsum([0, *gaps]) + k * np.arange(t)
        positions = (probes[:, None] + np.arange(k)).ravel().tolist()
        return _Agreement(support, text, positions, positions[-1] + 1).term(positions, 1.0)

    return support.team.in_order(term, product(range(d), repeat=t - 1))


def gapped_terms(support: Support, text: Text, g: int, k: int) -> Iterator[Term]:
    """A window counts a k-mer once, so all the ways in which it holds that k-mer share it."""
    if comb(g, k) > MAX_SUBSEQUENCES:
        raise UsageError(
            f"a window of gapped -g {g} -k {k} has {comb(g, k):,} subsequences, but at most "
            f"{MAX_SUBSEQUENCES:,} can be traced to their positions."
        )
    choices, trie = np.array(list(combinations(range(g), k))), SymbolTrie()
    size = max(
        1, 4 * _NUMBERS_A_BLOCK // (choices.size + len(choices) * len(support.coefficients.T))
    )

    def blocks(source: Text) -> Iterator[tuple[Int64s, Int32s]]:
        starts = starts_of(source, range(g), g)
        for first in range(0, len(starts), size):
            block = starts[first : first + size]
            yield block, source.symbols[block[:, None, None] + choices].reshape(-1, k)

    for _, kmers in blocks(text):
        trie.add(kmers)
    table = np.zeros((trie.string_count, support.coefficients.shape[1]))
    for starts, kmers in blocks(support.text):
        ids = np.sort(trie.find(kmers).reshape(len(starts), -1), axis=1)
        rows, columns = np.nonzero(np.diff(ids, axis=1, prepend=-1))
        np.add.at(
            table, ids[rows, columns], support.coefficients[support.text.owners[starts[rows]]]
        )
    for starts, kmers in blocks(text):
        ids = trie.find(kmers).reshape(len(starts), -1)
        keys = ids + trie.string_count * np.arange(len(starts))[:, None]
        _, same, ways = np.unique(keys, return_inverse=True, return_counts=True)
        values = table[ids] / ways[same].reshape(*ids.shape, 1)
        for offset in range(g):
            holding = (choices == offset).any(axis=1)
            yield Term(starts, [offset], g, values[:, holding].sum(axis=1) / k)


def aligned_terms(support: Support, text: Text, d: int) -> Iterator[Term]:
    """Weighted degree: windows of each length that agree and start at the same position."""
    border, both = len(support.text.symbols), (support.text, text)
    symbols = np.concatenate([one.symbols for one in both])
    ids = np.concatenate([np.arange(len(one.symbols)) - one.offsets[one.owners] for one in both])
    starts, radix = np.arange(len(symbols)), int(symbols.max()) + 1
    for length in range(1, d + 1):
        known = symbols[starts + length - 1] != UNKNOWN
        starts, ids = starts[known], ids[known]
        distinct, ids = np.unique(ids * radix + symbols[starts + length - 1], return_inverse=True)
        theirs = starts < border
        table = support.sums_by(ids[theirs], starts[theirs], len(distinct))
        weight = 2 * (d - length + 1) / (d * (d + 1))
        yield Term(starts[~theirs] - border, range(length), length, weight * table[ids[~theirs]])
        shared = np.isin(ids, np.intersect1d(ids[theirs], ids[~theirs]))
        starts, ids = starts[shared], ids[shared]
        if not len(starts):
            return
