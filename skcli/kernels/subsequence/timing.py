"""How long each method should take on one thread. Only the ratios matter for choosing one."""

import numpy as np

from skcli.kernels.subsequence.problem import Problem
from skcli.kernels.subsequence.ranges import GROUP
from skcli.kernels.subsequence.trie import TrieSize
from skcli.kernels.unit_costs import SubsequenceCost
from skcli.runtime.arrays import Floats
from skcli.runtime.simd import VectorLevel, vector_level


def dense_seconds(problem: Problem) -> float:
    sizes, lanes = problem.sizes, vector_level().bytes // 8
    lengths = problem.longest - (1 if problem.by_gaps else 2)
    cell = max(
        SubsequenceCost.CELL[problem.by_gaps], SubsequenceCost.LENGTH[problem.by_gaps] * lengths
    )
    # A last vector of pairs costs as much when it is not full.
    pairs = problem.pair_sum(np.ones(len(sizes)))
    cells = problem.pair_sum(sizes) * np.ceil(pairs / lanes) / pairs
    cells += float(np.sum(np.sort(sizes)[::-lanes] ** 2))
    return float(
        cell * cells + 2 * SubsequenceCost.PACK * problem.pair_sum(sizes, np.ones(len(sizes)))
    )


def sparse_seconds(problem: Problem) -> float:
    sizes, dataset = problem.sizes, problem.dataset
    own = float(problem.symbol_counts.counts @ problem.symbol_counts.counts)
    shared = float(problem.symbol_totals(dataset.rows) @ problem.symbol_totals(dataset.columns))
    matches = own + ((shared - own) / 2 if dataset.square else shared)
    height = np.log2(2 + sizes @ sizes / max(1, sizes.sum()))
    groups = max(1, -(-(problem.longest - 1) // GROUP))
    if vector_level() == VectorLevel.SCALAR:
        groups *= 2
    match = SubsequenceCost.MATCH[problem.by_gaps] + SubsequenceCost.GROUP[
        problem.by_gaps
    ] * groups * (groups > 1)
    lookups = problem.pair_sum(sizes, np.ones(len(sizes))) + sizes.sum()
    rows = lookups * -np.expm1(-matches / lookups)
    tree = height * (matches * match + rows * SubsequenceCost.ROW[problem.by_gaps])
    return float(tree + SubsequenceCost.LOOKUP * lookups)


def features_seconds(problem: Problem, size: TrieSize) -> float:
    listing = (
        SubsequenceCost.STEP * size.steps.sum() + SubsequenceCost.FEATURE * size.features.sum()
    )
    space, products = _products(problem, size.features)
    everything = space * problem.pair_sum(np.ones(len(problem.sizes)))
    return float(listing + min(SubsequenceCost.LIST * products, SubsequenceCost.PANEL * everything))


def trie_seconds(problem: Problem, size: TrieSize) -> float:
    products = _products(problem, size.features)[1]
    return float(2 * SubsequenceCost.STEP * size.steps.sum() + SubsequenceCost.LIST * products)


def _products(problem: Problem, features: Floats) -> tuple[float, float]:
    """How many features are in common use, and how often two records should share one."""
    totals = problem.symbol_totals(problem.dataset.columns)
    symbols = max(1.0, totals.sum() ** 2 / max(1.0, totals @ totals))
    log_space = min(problem.longest * np.log(symbols), np.log(1e100))
    space = max(float(np.exp(log_space)), float(features.max(initial=1)))
    return space, problem.pair_sum(features) / space
