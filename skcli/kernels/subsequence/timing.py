"""How long each method should take on one thread. Only the ratios matter for choosing one."""

import numpy as np

from skcli.arrays import Floats
from skcli.kernels.subsequence.problem import Problem
from skcli.kernels.subsequence.ranges import GROUP
from skcli.kernels.subsequence.trie import TrieSize
from skcli.simd import VectorLevel, vector_level

# The pairs of figures are for the length penalty, then for the gaps penalty.
# Dense: one vector of cells takes the first time at least, or the second for each length.
_CELL_SECONDS = (1.7e-9, 1.6e-9)
_LENGTH_SECONDS = (0.7e-9, 1.6e-9)
_PACK_SECONDS = 3e-9
# Sparse, for each level of the tree: a match, each of its groups if it has several, and a row's
# first match, whose branches are hard to predict.
_MATCH_SECONDS = (2.2e-9, 4.6e-9)
_GROUP_SECONDS = (1.25e-9, 2e-9)
_ROW_SECONDS = (4.3e-9, 5.3e-9)
_LOOKUP_SECONDS = 3e-9
_STEP_SECONDS = 30e-9
_FEATURE_SECONDS = 80e-9
_LIST_SECONDS, _PANEL_SECONDS = 1e-9, 5e-11


def dense_seconds(problem: Problem) -> float:
    sizes, lanes = problem.sizes, 2 << vector_level()
    lengths = problem.longest - (1 if problem.by_gaps else 2)
    cell = max(_CELL_SECONDS[problem.by_gaps], _LENGTH_SECONDS[problem.by_gaps] * lengths)
    # A last vector of pairs costs as much when it is not full.
    pairs = problem.pair_sum(np.ones(len(sizes)))
    cells = problem.pair_sum(sizes) * np.ceil(pairs / lanes) / pairs
    cells += float(np.sum(np.sort(sizes)[::-lanes] ** 2))
    return float(cell * cells + 2 * _PACK_SECONDS * problem.pair_sum(sizes, np.ones(len(sizes))))


def sparse_seconds(problem: Problem) -> float:
    sizes, dataset = problem.sizes, problem.dataset
    own = float(problem.symbol_counts.counts @ problem.symbol_counts.counts)
    shared = float(problem.symbol_totals(dataset.rows) @ problem.symbol_totals(dataset.columns))
    matches = own + ((shared - own) / 2 if dataset.square else shared)
    height = np.log2(2 + sizes @ sizes / max(1, sizes.sum()))
    groups = max(1, -(-(problem.longest - 1) // GROUP))
    if vector_level() == VectorLevel.SCALAR:
        groups *= 2
    match = _MATCH_SECONDS[problem.by_gaps] + _GROUP_SECONDS[problem.by_gaps] * groups * (
        groups > 1
    )
    lookups = problem.pair_sum(sizes, np.ones(len(sizes))) + sizes.sum()
    rows = lookups * -np.expm1(-matches / lookups)
    tree = height * (matches * match + rows * _ROW_SECONDS[problem.by_gaps])
    return float(tree + _LOOKUP_SECONDS * lookups)


def features_seconds(problem: Problem, size: TrieSize) -> float:
    listing = _STEP_SECONDS * size.steps.sum() + _FEATURE_SECONDS * size.features.sum()
    space, products = _products(problem, size.features)
    everything = space * problem.pair_sum(np.ones(len(problem.sizes)))
    return float(listing + min(_LIST_SECONDS * products, _PANEL_SECONDS * everything))


def trie_seconds(problem: Problem, size: TrieSize) -> float:
    products = _products(problem, size.features)[1]
    return float(2 * _STEP_SECONDS * size.steps.sum() + _LIST_SECONDS * products)


def _products(problem: Problem, features: Floats) -> tuple[float, float]:
    """How many features are in common use, and how often two records should share one."""
    totals = problem.symbol_totals(problem.dataset.columns)
    symbols = max(1.0, totals.sum() ** 2 / max(1.0, totals @ totals))
    log_space = min(problem.longest * np.log(symbols), np.log(1e100))
    space = max(float(np.exp(log_space)), float(features.max(initial=1)))
    return space, problem.pair_sum(features) / space
