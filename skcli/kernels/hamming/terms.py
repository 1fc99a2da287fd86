"""A Hamming kernel's score as terms, owed to the positions where two windows agree."""

from collections.abc import Iterator
from itertools import chain, combinations
from math import comb

import numpy as np

from skcli.kernels.hamming.weights import Weights
from skcli.kernels.terms import NUMBERS_A_BLOCK, Support, Term, masked_terms, starts_of
from skcli.kernels.text import Text
from skcli.runtime.arrays import Int64s
from skcli_ext.hamming.window_pairs import matching_shares

# One pass over a window costs as much as comparing this many pairs of them.
_PAIRS_A_PASS = 100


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
    size = max(1, min(4096, NUMBERS_A_BLOCK // (k * support.coefficients.shape[1])))

    def compare(starts: Int64s) -> list[Term]:
        wanted = np.zeros(starts[-1] - starts[0] + 1, dtype=np.uint8)
        wanted[starts - starts[0]] = 1
        part = text.symbols[starts[0] : starts[-1] + k]
        shares = matching_shares(part, wanted, reference, owners, support.coefficients, by_matches)
        return [Term(starts, [p], k, shares[starts - starts[0], p]) for p in range(k)]

    blocks = np.split(ours, np.flatnonzero(np.diff(ours // size)) + 1)
    yield from chain.from_iterable(support.thread_pool.in_order(compare, blocks))
