"""The scores of `spatial`, `gapped` and `weighted-degree` as terms."""

from collections.abc import Iterator
from itertools import combinations, product
from math import comb

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.terms import NUMBERS_A_BLOCK, Agreement, Support, Term, starts_of
from skcli.kernels.text import Text
from skcli.records.sequences import UNKNOWN
from skcli.runtime.arrays import Int32s, Int64s
from skcli_ext.structures.symbol_trie import SymbolTrie

MAX_SUBSEQUENCES = 100_000


def spatial_terms(support: Support, text: Text, k: int, t: int, d: int) -> Iterator[Term]:
    def term(gaps: tuple[int, ...]) -> Term:
        probes = np.cumsum([0, *gaps]) + k * np.arange(t)
        positions = (probes[:, None] + np.arange(k)).ravel().tolist()
        return Agreement(support, text, positions, positions[-1] + 1).term(positions, 1.0)

    return support.thread_pool.in_order(term, product(range(d), repeat=t - 1))


def gapped_terms(support: Support, text: Text, g: int, k: int) -> Iterator[Term]:
    """A window counts a k-mer once, so all the ways in which it holds that k-mer share it."""
    if comb(g, k) > MAX_SUBSEQUENCES:
        raise UsageError(
            f"a window of gapped -g {g} -k {k} has {comb(g, k):,} subsequences, but at most "
            f"{MAX_SUBSEQUENCES:,} can be traced to their positions."
        )
    choices, trie = np.array(list(combinations(range(g), k))), SymbolTrie()
    size = max(
        1, 4 * NUMBERS_A_BLOCK // (choices.size + len(choices) * len(support.coefficients.T))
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
