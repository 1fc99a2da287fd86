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
    masks = mask_counts(weights)
    each = sum(masks.values())
    # A negative weight would leave rounding errors where two records share nothing.
    if each > _MOST_MASKS or min(weights.by_level) < 0 or weights.scale_exponent:
        return None
    counts = each * np.maximum(sequences.sizes() - weights.window + 1, 0).astype(np.float64)
    if not _pays(problem, masks, float(counts.sum())):
        return None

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


def _pays(problem: Problem, masks: dict[int, int], counts: float) -> bool:
    symbols, dataset = problem.sequences.symbols, problem.dataset
    sample = symbols[:: max(1, len(symbols) // _SAMPLED_SYMBOLS) | 1]
    _, frequencies = np.unique(sample[sample != UNKNOWN], return_counts=True)
    agreement = float(np.square(frequencies / max(1, frequencies.sum())).sum())
    shared = sum(count * agreement**length for length, count in masks.items())
    pairs = shared * problem.row_windows * problem.column_windows * (0.5 if dataset.square else 1)
    seconds = SparseRankingCost.PAIR * pairs + SparseRankingCost.OCCURRENCE * counts
    return seconds < SparseRankingCost.DENSE_ENTRY * problem.entries
