"""Records as the suffix tree reads them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skcli.errors import SkcliError
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.substring.suffix_tree import MAX_TEXT_LENGTH, SuffixTree


@dataclass(frozen=True)
class Text:
    """Records end to end, each closed by an unknown symbol so that no substring spans two."""

    symbols: Int32s
    offsets: Int64s
    #: What an occurrence counts at each start; None means 1.
    amounts: Floats | None = None

    @classmethod
    def of(cls, sequences: Sequences, position_weights: Floats | None = None) -> "Text":
        check_tree_size(int(sequences.sizes().max(initial=0)) + 1, "a record has")
        symbols = np.insert(sequences.symbols, sequences.offsets[1:], UNKNOWN)
        offsets = sequences.offsets + np.arange(len(sequences) + 1)
        if position_weights is None:
            return cls(symbols, offsets)
        positions = np.arange(len(symbols)) - np.repeat(offsets[:-1], np.diff(offsets))
        return cls(symbols, offsets, np.append(position_weights, 0).take(positions, mode="clip"))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def span(self, records: range) -> "Text":
        """Consecutive records, without copying their symbols."""
        offsets = self.offsets[records.start : records.stop + 1]
        part = slice(offsets[0], offsets[-1])
        amounts = None if self.amounts is None else self.amounts[part]
        return Text(self.symbols[part], offsets - offsets[0], amounts)

    @cached_property
    def owners(self) -> Int32s:
        """The record of each position."""
        if len(self) == 1:
            # Zeros that are only read take no memory.
            return np.zeros(len(self.symbols), dtype=np.int32)
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    def tree(self) -> SuffixTree:
        check_tree_size(len(self.symbols), "the records together have")
        return SuffixTree(self.symbols)

    def without_ends(self, by_position: Floats) -> Floats:
        """The rows that belong to the records' own symbols."""
        return np.delete(by_position, self.offsets[1:] - 1, axis=0)


def check_tree_size(size: int, subject: str) -> None:
    if size > MAX_TEXT_LENGTH:
        raise SkcliError(
            f"{subject} {size:,} symbols, but one suffix tree holds at most {MAX_TEXT_LENGTH:,}."
        )
