"""R(x, y): the sum, over all pairs of windows, of a weight that depends on their distance."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import comb, inf

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.unit_costs import WeightTableCost
from skcli.kernels.weight_tables import trials
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli.runtime.partition import parts
from skcli.runtime.simd import vector_level
from skcli_ext.weight_tables import pairs

#: The size of the job that a model's tables and indexes are chosen for.
USUAL_SYMBOLS = 100_000
#: An index gains only while it stays in the caches.
INDEXED_SYMBOLS = 1 << 16
_LONGEST_INDEXED = 16
# In pairs of windows scanned: a close pair, and an index's bucket and entry.
_PAIRS_A_HIT, _PAIRS_A_BUCKET, _PAIRS_AN_ENTRY = 200, 500, 800


def _neighbours(length: int, reach: int) -> int:
    return sum(comb(length, distance) * 3**distance for distance in range(reach + 1))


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

    def search_seconds(self, rows: float, columns: float, indexed: bool) -> float:
        """To find the close pairs between so many symbols of DNA."""
        window, reach, width = self.window, len(self.by_distance) - 1, self.strands * columns
        if indexed and not (2 <= window <= _LONGEST_INDEXED and columns <= 2 * INDEXED_SYMBOLS):
            return inf
        hits = _PAIRS_A_HIT * width * _neighbours(window, reach) / 4**window
        if not indexed:
            return WeightTableCost.PAIR * rows * (width + hits)
        halves = ((window + 1) // 2, reach // 2), (window // 2, (reach - 1) // 2)
        buckets = sum(
            _neighbours(*half) * (_PAIRS_A_BUCKET + width / 4 ** half[0]) for half in halves
        )
        entries = _PAIRS_AN_ENTRY * (width + 4 ** halves[0][0])
        return WeightTableCost.PAIR * (entries + rows * (2 * buckets + hits))

    def columns(self, sequences: Sequences, row_symbols: int) -> pairs.Columns:
        """Ready to be compared with about so many symbols."""
        level, sizes = vector_level(trials.close_pairs), (row_symbols, len(sequences.symbols))
        sooner = self.search_seconds(*sizes, True) < self.search_seconds(*sizes, False)
        indexed = sooner and sequences.alphabet.name == "dna"
        return pairs.Columns(*self.records(sequences), self.both_strands, indexed, level)

    def matrix(self, rows: Sequences, columns: Sequences, above: bool = False) -> Floats:
        """R of every row and column. With `above` they are the same, and half is left out."""
        values = np.zeros((len(rows), len(columns)))
        for span in parts(columns.sizes(), INDEXED_SYMBOLS):
            ours = rows.span(range(span.stop)) if above else rows
            theirs = self.columns(columns.span(span), len(ours.symbols))
            values[: len(ours), span.start : span.stop] = self.block(ours, theirs)
        return values

    def block(self, rows: Sequences, columns: pairs.Columns) -> Floats:
        return columns.block(*self.records(rows), self.weights)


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
