"""R(x, y): the sum, over all pairs of windows, of a weight that depends on their distance."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.weight_tables import trials
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli.runtime.simd import vector_level
from skcli_ext.weight_tables import pairs


@dataclass(frozen=True, eq=False)
class Similarity:
    window: int
    #: Any signs, in any order. Pairs that are further apart count nothing.
    by_distance: tuple[Fraction, ...]
    #: Whether each window of x also meets the reverse complement of each window of y.
    both_strands: bool
    #: A window's own factor, by its distance from the middle one. The last holds from there on.
    center: Floats = field(default_factory=lambda: np.ones(1))

    @cached_property
    def weights(self) -> Floats:
        return np.array([float(weight) for weight in self.by_distance])

    @property
    def strands(self) -> int:
        return 1 + self.both_strands

    @property
    def is_centered(self) -> bool:
        return len(self.center) > 1

    def profile(self, windows: int) -> Floats:
        """The factor of each window of a record that has so many."""
        distances = np.abs(windows // 2 - np.arange(windows))
        return self.center[np.minimum(distances, len(self.center) - 1)]

    def records(self, sequences: Sequences) -> tuple[Int32s, Int64s, int, Floats]:
        """The first arguments of every compiled loop."""
        symbols = np.ascontiguousarray(sequences.symbols, np.int32)
        return symbols, np.ascontiguousarray(sequences.offsets, np.int64), self.window, self.center

    def selves(self, sequences: Sequences, chosen: Int64s) -> Floats:
        """R(x, x) of these records. Its time is quadratic in their lengths."""
        level = vector_level(trials.close_pairs)
        return pairs.self_similarities(
            *self.records(sequences), chosen, self.weights, self.both_strands, level
        )

    def sliding_selves(self, record: Sequences, length: int) -> Floats:
        """R(x, x) of every stretch of one record."""
        if length < self.window:
            return np.zeros(max(0, len(record.symbols) - length + 1))
        span, level = length - self.window + 1, vector_level(trials.close_pairs)
        return pairs.sliding_self_similarities(
            *self.records(record), span, self.weights, self.both_strands, level
        )

    def columns(self, sequences: Sequences) -> pairs.Columns:
        level = vector_level(trials.close_pairs)
        return pairs.Columns(*self.records(sequences), self.both_strands, level)

    def block(self, rows: Sequences, columns: pairs.Columns, above: bool = False) -> Floats:
        return columns.block(*self.records(rows), self.weights, above)


def window_starts(sequences: Sequences, window: int) -> NDArray[np.bool_]:
    """For each symbol, whether a window starts there."""
    starts = np.ones(len(sequences.symbols) + window, bool)
    unknown = np.flatnonzero(sequences.symbols == UNKNOWN)
    # Places before the first symbol wrap round to the spare ones.
    for back in range(window):
        starts[unknown - back] = False
        if back:
            starts[sequences.offsets[1:] - back] = False
    return starts[: len(sequences.symbols)]
