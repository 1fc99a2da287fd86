"""Long sequences kept only as the counts of their windows, so that memory follows the counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Int64s
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.kmer.tables import count_windows

#: A count for each possible window, whose codes are the digits of its index.
Table = NDArray[np.unsignedinteger]

MAX_CELLS = 1 << 26
_LEAST_LONG = 1 << 15


def long_record(cells: int) -> int:
    """From this length on, a record's table is no larger than its codes."""
    return max(_LEAST_LONG, cells // 4)


def narrowed(table: Table) -> Table:
    return table.astype(np.min_scalar_type(table.max()), copy=False)


@dataclass(frozen=True)
class Counted:
    """What is kept of one long record."""

    table: Table
    size: int
    unknown: int


@dataclass(frozen=True)
class TabledSequences(Sequences):
    """The records that are `counted` have no symbols. Only kernels of such windows can use it."""

    window: int
    counted: Sequence[Counted | None]

    @classmethod
    def of(cls, sequences: Sequences, window: int, threads: int = 1) -> "TabledSequences":
        if isinstance(sequences, TabledSequences):
            assert sequences.window == window
            return sequences
        sizes = sequences.sizes()
        chosen = sizes >= long_record(radix_of(sequences) ** window)

        def count(index: int) -> Counted | None:
            if not chosen[index]:
                return None
            table, codes = narrowed(_table(sequences, index, window)), sequences[index]
            progress.advance(len(codes))
            return Counted(table, len(codes), int(np.count_nonzero(codes == UNKNOWN)))

        with Progress("counting", int(sizes[chosen].sum())) as progress:
            counted = ThreadPool(threads).map(count, range(len(sizes)))
        short = sequences.take(np.flatnonzero(~chosen))
        offsets = short.offsets[np.r_[0, np.cumsum(~chosen)]]
        return cls(short.symbols, offsets, sequences.alphabet, window, counted)

    @property
    def nbytes(self) -> int:
        return super().nbytes + sum(one.table.nbytes for one in self.counted if one)

    def unknown_count(self) -> int:
        return super().unknown_count() + sum(one.unknown for one in self.counted if one)

    def sizes(self) -> Int64s:
        return super().sizes() + np.array([one.size if one else 0 for one in self.counted], int)

    def table(self, index: int) -> Table:
        one = self.counted[index]
        return one.table if one else _table(self, index, self.window)

    def span(self, records: range) -> "TabledSequences":
        part, counted = super().span(records), self.counted[records.start : records.stop]
        return replace(self, symbols=part.symbols, offsets=part.offsets, counted=counted)

    def take(self, indices: Int64s) -> "TabledSequences":
        part, counted = super().take(indices), [self.counted[i] for i in indices.tolist()]
        return replace(self, symbols=part.symbols, offsets=part.offsets, counted=counted)


def radix_of(sequences: Sequences) -> int:
    return max(1, len(sequences.alphabet.symbols))


def _table(sequences: Sequences, index: int, window: int) -> Table:
    table = np.zeros(radix_of(sequences) ** window, np.uint32)
    count_windows(sequences[index], radix_of(sequences), window, table)
    return table
