"""Methods `trie` and `features`, which both list the subsequences that occur."""

import math
from dataclasses import dataclass

import numpy as np

from skcli.errors import SkcliError, UsageError, quoted
from skcli.kernels.base import Prepared
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.subsequence.problem import Problem
from skcli.kernels.subsequence.ranges import scale_exponents
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.subsequence import trie_walk

#: The most steps that the trie of one record may need.
MAX_STEPS = 10**10
# The bound on steps is far too high for repetitive records, so one above the limit gets a trial.
_TRIAL_STEPS = 10**8
_BYTES_PER_FEATURE = 64
_BYTES_PER_OCCURRENCE = 32
# Counts stop here, far above anything that could run, so that their sums stay finite.
_LOG_ENDLESS = math.log(1e100)


@dataclass(frozen=True)
class TrieSize:
    """Upper bounds for each record's own trie."""

    features: Floats
    steps: Floats

    @classmethod
    def of(cls, problem: Problem) -> "TrieSize":
        sizes = np.maximum(problem.sizes, 1)
        log_symbols = np.log(np.maximum(np.diff(problem.symbol_counts.offsets), 1))
        features, steps = np.zeros(len(sizes)), np.zeros(len(sizes))
        log_choices, log_nodes = np.log(sizes), np.zeros(len(sizes))
        slack = np.maximum(sizes - problem.shortest, 0)
        gaps = slack if problem.max_gaps is None else np.minimum(slack, problem.max_gaps)
        # A node has an occurrence for each end, and under a limit on gaps for each start too.
        log_occurrences = np.log(sizes if problem.max_gaps is None else sizes * (gaps + 1))
        for length in range(1, problem.longest + 1):
            present = sizes >= length
            log_steps = np.minimum(log_choices, log_nodes + log_occurrences)
            steps += present * np.exp(np.minimum(log_steps, _LOG_ENDLESS))
            log_nodes = np.minimum(log_choices, length * log_symbols)
            if length >= problem.shortest:
                features += present * np.exp(np.minimum(log_nodes, _LOG_ENDLESS))
            # From C(n, q) to C(n, q + 1), or from C(gaps + q - 1, gaps) to C(gaps + q, gaps).
            if problem.max_gaps is None:
                log_choices = log_choices + np.log(np.maximum(sizes - length, 1) / (length + 1))
            else:
                log_choices = log_choices + np.log((gaps + length) / length)
        return cls(features, steps)

    def table_bytes(self, problem: Problem) -> float:
        walk = _walk_bytes(problem, float(problem.sizes.sum()))
        return _BYTES_PER_FEATURE * float(self.features.sum()) + walk

    def fits(self, problem: Problem, memory: int) -> bool:
        """Whether all features can be held at once."""
        return (
            self.table_bytes(problem) <= memory
            and self.features.sum() < 2**31
            and self.steps.max(initial=0) <= MAX_STEPS
        )


def _walk_bytes(problem: Problem, symbols: float) -> float:
    """The root's occurrences twice, and those of the nodes on one path below it."""
    starts = 3 if problem.max_gaps is None else 1 + min(problem.max_gaps, problem.sizes.max())
    return _BYTES_PER_OCCURRENCE * symbols * (3 + starts)


class TrieWalk(Prepared):
    """Walks the trie of each tile's records, and leaves a branch once no pair shares it."""

    method = "trie"
    scale_exponents: Int64s
    tile_side = 2048

    def __init__(self, problem: Problem, size: TrieSize, seconds: float) -> None:
        self._problem, self._size = problem, size
        self.scale_exponents = np.zeros(len(problem.sizes), np.int64)
        self.costs = 1 + problem.sizes
        self.unit_seconds = seconds / problem.pair_sum(self.costs)

    def self_similarities(self, records: range) -> Floats:
        fractions, exponents = np.zeros(len(records)), np.zeros(len(records), np.int64)
        # The largest first, so that a refusal comes at once.
        for place in np.argsort(-self._size.steps[records.start : records.stop]):
            fractions[place], exponents[place] = self._self_value(records[place])
        scales = self.scale_exponents[records.start : records.stop] = scale_exponents(exponents)
        return np.ldexp(fractions, exponents - 2 * scales)

    def _self_value(self, record: int) -> tuple[float, int]:
        bound = self._size.steps[record]
        value = trie_walk.self_value(
            self._problem, record, _TRIAL_STEPS if bound > MAX_STEPS else 2**62
        )
        if value is None:
            raise SkcliError(
                f"record {quoted(self._problem.dataset.ids[record])} has too many subsequences for "
                f"the trie: up to {bound:.0e}, and the limit is {MAX_STEPS:.0e}. Lower -p or "
                "--max-gaps, or drop --max-gaps: without it they need not be listed."
            )
        return value

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        return trie_walk.block(self._problem, rows, columns, self.scale_exponents)

    def block_bytes(self, rows: range, columns: range) -> int:
        symbols = sum(self.costs[span.start : span.stop].sum() for span in {rows, columns})
        return super().block_bytes(rows, columns) + int(_walk_bytes(self._problem, symbols))


def feature_gram(problem: Problem, size: TrieSize, memory: int) -> Prepared:
    counts, exponents, highest = _listed(problem, size, memory)
    scales = scale_exponents(2 * highest - 1)
    exponents -= np.repeat(scales, np.diff(counts.offsets))
    with np.errstate(under="ignore"):
        np.ldexp(counts.counts, exponents, out=counts.counts)
    gram = SparseGram(counts, "features")
    gram.scale_exponents = scales
    return gram


def explicit_features(problem: Problem, memory: int) -> FeatureCounts:
    counts, exponents, highest = _listed(problem, TrieSize.of(problem), memory)
    limits = np.finfo(np.float64)
    outside = (highest > limits.maxexp) | (highest <= limits.minexp)
    if outside.any():
        record = int(np.argmax(outside))
        raise SkcliError(
            f"the features of record {quoted(problem.dataset.ids[record])} are about "
            f"1e{highest[record] * math.log10(2):.0f}, outside the range of float64. "
            "Use skcli kernel."
        )
    with np.errstate(under="ignore"):
        np.ldexp(counts.counts, exponents, out=counts.counts)
    return counts


def _listed(problem: Problem, size: TrieSize, memory: int) -> tuple[FeatureCounts, Int64s, Int64s]:
    """The features' fractions, their powers of two, and each record's highest power."""
    if not size.fits(problem, memory):
        other = "dense or sparse" if problem.max_gaps is None else "trie"
        raise UsageError(
            f"the records have up to {size.features.sum():.2g} subsequences, too many to list in "
            f"{memory / 2**20:,.0f} MiB. Lower -p, set a small --max-gaps or raise --memory. For "
            f"the matrix alone, skcli kernel with --method {other} needs no list."
        )
    offsets, features, count, fractions, exponents, highest = trie_walk.features(problem)
    counts = FeatureCounts(
        offsets, features, fractions, count, names=lambda: trie_walk.feature_names(problem)
    )
    return counts, exponents, highest
