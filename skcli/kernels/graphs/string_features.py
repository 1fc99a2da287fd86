"""Weighted label strings as features."""

from dataclasses import replace

import numpy as np

from skcli.kernels.feature_counts import FeatureCounts
from skcli.paths.strings import StringCounts
from skcli.runtime.arrays import Floats, Int64s
from skcli_ext.graphs.features import alike_features


def named_features(counts: StringCounts, weights: Floats) -> FeatureCounts:
    """Every string whose weight is not zero."""
    chosen = np.flatnonzero(weights)
    features = _only(counts, chosen, weights[chosen])
    return replace(features, names=lambda: counts.trie.names(chosen.tolist()))


def merged_features(counts: StringCounts, weights: Floats) -> FeatureCounts:
    """The same kernel from far fewer features: one for all strings that always occur alike.

    That joins each string with its reverse, and most of the long paths of a shared cofactor.
    """
    leaders = alike_features(counts.offsets, counts.strings, counts.counts, len(counts.trie))
    totals = np.bincount(leaders, weights, len(counts.trie)).astype(np.float64, copy=False)
    chosen = np.flatnonzero(totals)
    return _only(counts, chosen, totals[chosen])


def _only(counts: StringCounts, chosen: Int64s, weights: Floats) -> FeatureCounts:
    numbers = np.full(len(counts.trie), -1, dtype=np.int32)
    numbers[chosen] = np.arange(len(chosen), dtype=np.int32)
    features = numbers[counts.strings]
    kept = np.flatnonzero(features >= 0)
    offsets = np.searchsorted(kept, counts.offsets)
    amounts = counts.counts[kept].astype(np.float64)
    return FeatureCounts(offsets, features[kept], amounts, len(chosen), weights)
