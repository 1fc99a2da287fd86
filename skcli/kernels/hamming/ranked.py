"""For a top-k graph in which most pairs share nothing: the kernel as sparse counts."""

from dataclasses import replace

import numpy as np

from skcli.kernels.base import Prepared
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.hamming.features import level_features
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.sort_levels import mask_counts
from skcli.kernels.kmer.tiled_gram import TiledGram
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.unit_costs import SparseRankingCost
from skcli.records.dataset import Dataset
from skcli.records.sequences import UNKNOWN, Sequences

_MOST_MASKS, _SAMPLED_SYMBOLS = 4096, 1 << 16
# At their peak: one count, and what a window takes while it is numbered.
_COUNT_BYTES, _WINDOW_BYTES = 48, 64


def prepare_for_ranking(problem: Problem) -> Prepared | None:
    """None if the entries are better computed one and all."""
    weights, settings, sequences = problem.weights, problem.settings, problem.sequences
    if not ranking_by_counts_pays(problem):
        return None
    each = sum(mask_counts(weights).values())
    counts = each * np.maximum(sequences.sizes() - weights.window + 1, 0).astype(np.float64)

    def most_bytes(total: float) -> int:
        return int(total * (_COUNT_BYTES + _WINDOW_BYTES / each))

    def count(part: Sequences) -> FeatureCounts:
        records = Dataset(part, [""] * len(part), len(part), square=True)
        return level_features(records, weights, replace(settings, memory=2**62))

    if most_bytes(counts.sum()) <= settings.memory * 3 // 4 and counts.sum() < 2**31:
        return SparseGram(count(sequences), "sort")
    if most_bytes(counts.max()) > settings.memory // (256 * settings.threads):
        return None
    return TiledGram(sequences, count, counts, most_bytes, settings.memory, "sort")


def ranking_by_counts_pays(problem: Problem) -> bool:
    weights, masks = problem.weights, mask_counts(problem.weights)
    each = sum(masks.values())
    if problem.settings.method not in ("auto", "sort") or each > _MOST_MASKS:
        return False
    # A negative weight would leave rounding errors where two records share nothing.
    if min(weights.by_level) < 0 or weights.scale_exponent:
        return False
    symbols, dataset = problem.sequences.symbols, problem.dataset
    sample = symbols[:: max(1, len(symbols) // _SAMPLED_SYMBOLS) | 1]
    _, frequencies = np.unique(sample[sample != UNKNOWN], return_counts=True)
    agreement = float(np.square(frequencies / max(1, frequencies.sum())).sum())
    shared = sum(count * agreement**length for length, count in masks.items())
    pairs = shared * problem.row_windows * problem.column_windows * (0.5 if dataset.square else 1)
    counts = each * problem.windows.count(range(len(dataset)))
    seconds = SparseRankingCost.PAIR * pairs + SparseRankingCost.OCCURRENCE * counts
    return seconds < SparseRankingCost.DENSE_ENTRY * problem.entries
