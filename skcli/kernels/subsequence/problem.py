"""A subsequence kernel's parameters with its data, as every method takes them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skcli.kernels.feature_counts import FeatureCounts, count_occurrences
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats


@dataclass(frozen=True)
class Problem:
    dataset: Dataset[Sequences]
    #: The lengths of subsequence that count. `longest` is at most that of the longest record.
    shortest: int
    longest: int
    decay: float
    by_gaps: bool
    max_gaps: int | None

    @property
    def sequences(self) -> Sequences:
        return self.dataset.data

    @cached_property
    def sizes(self) -> Floats:
        return self.sequences.sizes().astype(np.float64)

    @cached_property
    def symbol_counts(self) -> FeatureCounts:
        sequences = self.sequences
        return count_occurrences(
            sequences.offsets, sequences.symbols, len(sequences.alphabet.symbols)
        )

    def symbol_totals(self, records: range) -> Floats:
        """How often each symbol occurs in these records."""
        counts = self.symbol_counts
        span = slice(counts.offsets[records.start], counts.offsets[records.stop])
        totals = np.bincount(counts.features[span], counts.counts[span], counts.feature_count)
        return totals.astype(np.float64)

    def pair_sum(self, one: Floats, other: Floats | None = None) -> float:
        """Σ one[row] · other[column] over the entries that are computed, and at least 1."""
        rows, columns = self.dataset.rows, self.dataset.columns
        other = one if other is None else other
        total = one[rows.start : rows.stop].sum() * other[columns.start : columns.stop].sum()
        return max(1.0, float((total - one @ other) / 2 if self.dataset.square else total))
