"""The table: for every possible window, its similarity with a weighted sum of records."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import comb

import numpy as np

from skcli.kernels.unit_costs import WeightTableCost
from skcli.kernels.weight_tables import trials
from skcli.kernels.weight_tables.similarity import Similarity
from skcli.records.alphabets import LETTERS
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli.runtime.simd import vector_level
from skcli_ext.weight_tables import tables

#: Cells are numbered in 32 bits.
MAX_CELLS = 2**30


def krawtchouk(distance: int, order: int, window: int, radix: int) -> int:
    """An eigenvalue of the matrix that marks the pairs of windows `distance` apart."""
    return sum(
        (-1) ** i
        * (radix - 1) ** (distance - i)
        * comb(order, i)
        * comb(window - order, distance - i)
        for i in range(distance + 1)
    )


def eigenvalues(by_distance: Sequence[Fraction], window: int, radix: int) -> list[float]:
    return [
        float(sum(w * krawtchouk(m, order, window, radix) for m, w in enumerate(by_distance)))
        for order in range(window + 1)
    ]


def convolve(table: Floats, radix: int, by_order: Floats) -> None:
    tables.convolve(table, radix, by_order, vector_level(trials.transform))


def zeros(count: int) -> Floats:
    """Aligned with the cache's lines, which no vector then straddles."""
    room = np.zeros(count + 8)
    first = -room.ctypes.data // 8 % 8
    return room[first : first + count]


@dataclass(frozen=True)
class Tables:
    """Makes and reads the tables of one similarity over one alphabet."""

    similarity: Similarity
    alphabet: Alphabet

    @property
    def radix(self) -> int:
        # Where new records can bring new symbols, one more digit stands for all of them.
        return max(2, len(self.alphabet.symbols) + (self.alphabet.name not in LETTERS))

    @property
    def cells(self) -> int:
        return self.radix**self.similarity.window

    @property
    def build_seconds(self) -> float:
        passes = self.similarity.window if len(self.similarity.by_distance) > 1 else 1
        return WeightTableCost.CELL_PASS * passes * self.cells

    def fit(self, count: int, memory: int) -> bool:
        return self.cells <= MAX_CELLS and 8 * count * self.cells <= memory * 3 // 4

    @cached_property
    def _eigenvalues(self) -> Floats:
        similarity = self.similarity
        return np.array(eigenvalues(similarity.by_distance, similarity.window, self.radix))[:, None]

    def records(self, sequences: Sequences) -> tuple[Int32s, Int64s, int, Floats]:
        symbols, *rest = records = self.similarity.records(sequences)
        if len(sequences.alphabet.symbols) <= self.radix:
            return records
        return np.minimum(symbols, self.radix - 1), *rest  # type: ignore[return-value]

    def deposit(self, sequences: Sequences, coefficients: Floats, table: Floats) -> None:
        """Add each record's coefficient to the cells of its windows."""
        both, coefficients = self.similarity.both_strands, np.ascontiguousarray(coefficients)
        tables.deposit(*self.records(sequences), coefficients, self.radix, both, table)

    def weigh(self, counts: Floats) -> None:
        """From what was deposited to the table, in place."""
        if len(weights := self.similarity.weights) > 1:
            convolve(counts, self.radix, self._eigenvalues)
        elif weights[0] != 1:
            counts *= weights[0]

    def build(self, sequences: Sequences, coefficients: Floats) -> Floats:
        table = zeros(self.cells)
        self.deposit(sequences, coefficients, table)
        self.weigh(table)
        return table

    def totals(self, table: Floats, sequences: Sequences, chosen: Int64s | None = None) -> Floats:
        """Each record's similarity with what the table was built from."""
        chosen = np.arange(len(sequences)) if chosen is None else chosen
        chosen = np.ascontiguousarray(chosen, np.int64)
        return tables.totals(*self.records(sequences), chosen, self.radix, table)

    def look_up(self, table: Floats, sequences: Sequences) -> Floats:
        """For each symbol, the weight of the window that starts there, or 0."""
        return tables.look_up(*self.records(sequences), self.radix, table)
