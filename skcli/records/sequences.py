"""Sequences as the kernels see them: one flat array of symbol codes."""

from dataclasses import dataclass, field

import numpy as np

from skcli.runtime.arrays import Int32s, Int64s, gather_runs

UNKNOWN = -1


@dataclass(frozen=True)
class Alphabet:
    """`symbols[code]` spells a code.

    `size` is the s of the mismatch weights. It is learnt from the reference set or given by the
    user, so it can be smaller or larger than the number of codes.
    """

    name: str
    symbols: tuple[str, ...] = field(repr=False)
    size: int

    @property
    def separator(self) -> str:
        """What stands between symbols in writing."""
        return " " if self.name in ("words", "tokens") else ""


@dataclass(frozen=True)
class Sequences:
    """Record i is `symbols[offsets[i]:offsets[i + 1]]`. UNKNOWN does not even match itself."""

    symbols: Int32s
    offsets: Int64s
    alphabet: Alphabet

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Int32s:
        return self.symbols[self.offsets[index] : self.offsets[index + 1]]

    def sizes(self) -> Int64s:
        return np.diff(self.offsets)

    @property
    def nbytes(self) -> int:
        return self.symbols.nbytes + self.offsets.nbytes

    def unknown_count(self) -> int:
        return int(np.count_nonzero(self.symbols == UNKNOWN))

    def span(self, records: range) -> "Sequences":
        """Consecutive records, without copying their symbols."""
        offsets = self.offsets[records.start : records.stop + 1]
        symbols = self.symbols[offsets[0] : offsets[-1]]
        return Sequences(symbols, offsets - offsets[0], self.alphabet)

    def take(self, indices: Int64s) -> "Sequences":
        positions, offsets = gather_runs(self.offsets, indices)
        return Sequences(self.symbols[positions], offsets, self.alphabet)
