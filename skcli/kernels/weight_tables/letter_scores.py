"""What each letter at each position of DNA is owed, as in gkmexplain (Shrikumar et al. 2019).

A pair of windows credits the support vector's letter at each offset, by one share if the record
has that letter too and by another if it has not. The tables here, one for each offset, hold those
credits ready for every window.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from skcli.kernels.scoring import IMPORTANCE
from skcli.kernels.weight_tables.table import Tables, convolve, eigenvalues, zeros
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli_ext.weight_tables.tables import add_credits

_FIRST_MUTATION_MODE = 3


@dataclass(frozen=True)
class Shares:
    """By the distance of a pair, the credit of an offset where it agrees and where it differs."""

    agree: tuple[Fraction, ...]
    differ: tuple[Fraction, ...]

    @classmethod
    def of(cls, by_distance: tuple[Fraction, ...], window: int, mode: int) -> "Shares":
        nothing = Fraction(0)
        w = (*by_distance, nothing, nothing)
        distances = range(min(len(by_distance) + (mode in (2, 4)), window + 1))
        if mode >= _FIRST_MUTATION_MODE:
            agree = tuple(w[m + 1] - w[m] for m in distances)
            return cls(agree, tuple(w[m - 1] - w[m] if m else nothing for m in distances))
        agree = tuple(w[m] / (window - m) if m < window else nothing for m in distances)
        return cls(agree, (nothing, *agree[:-1]))

    def array(self) -> Floats:
        return np.array([*zip(self.agree, self.differ, strict=True)], dtype=np.float64)


def in_mode(credit: Floats, sequences: Sequences, mode: int) -> Floats:
    """From the credits of `Shares.of` to the mode's result."""
    if mode != IMPORTANCE and mode < _FIRST_MUTATION_MODE:
        return credit
    own = sequences.symbols[:, None] == np.arange(4)
    if mode == IMPORTANCE:
        return np.where(own, credit, 0.0)
    return np.where(own, 0.0, credit + (credit * own).sum(axis=1, keepdims=True))


class OffsetTables:
    """Keeps as many as fit `memory`, and builds the others again at each use."""

    def __init__(self, tables: Tables, reference: Sequences, memory: int) -> None:
        self._tables, self._reference = tables, reference
        self._room = memory // (16 * tables.cells) - 2
        self._kept: dict[tuple[int, Shares, int], Floats] = {}
        self._lock = threading.Lock()

    def credit(
        self, sequences: Sequences, output: int, coefficients: Floats, shares: Shares
    ) -> Floats:
        """Symbols × 4. `output` names the coefficients."""
        similarity, result = self._tables.similarity, np.zeros((len(sequences.symbols), 4))
        records, window = similarity.records(sequences), similarity.window
        build = self._builder(coefficients, shares)
        for offset in range((window + 1) // 2 if similarity.both_strands else window):
            key, mirror = (output, shares, offset), similarity.both_strands
            mirror &= 2 * offset + 1 != window
            with self._lock:
                if (table := self._kept.get(key)) is None:
                    table = build(offset)
                    if len(self._kept) >= self._room:
                        # Under the lock, so that only one spare table exists at a time.
                        add_credits(*records, table, offset, mirror, result)
                        del table
                        continue
                    self._kept[key] = table
            add_credits(*records, table, offset, mirror, result)
        return result

    def _builder(self, coefficients: Floats, shares: Shares) -> Callable[[int], Floats]:
        tables, others = self._tables, self._tables.similarity.window - 1
        counts: list[Floats] = []

        def build(offset: int) -> Floats:
            if not counts:
                counts.append(zeros(tables.cells))
                tables.deposit(self._reference, coefficients, counts[0])
            # The offset's letter becomes the column, so distance is counted at the others alone.
            by_letter = counts[0].reshape(4**offset, 4, 1, -1).transpose(0, 3, 2, 1)
            table = zeros(2 * tables.cells)
            table.reshape(4**offset, -1, 2, 4)[:] = by_letter
            sides = [eigenvalues(one, others, 4) for one in (shares.agree, shares.differ[1:])]
            convolve(table, 4, np.repeat(np.array(sides).T, 4, axis=1).copy())
            return table

        return build
