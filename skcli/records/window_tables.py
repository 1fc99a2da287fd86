"""Long sequences kept only as the counts of their windows, so that memory follows the counts."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Int32s, Int64s
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.kmer.tables import count_windows

#: A count for each possible window, or other feature.
Table = NDArray[np.unsignedinteger]

MAX_CELLS = 1 << 26
#: What a cell takes while it is counted, and then narrowed.
COUNTING_BYTES = 5
_LEAST_LONG = 1 << 15


class Tabulator(ABC):
    """Counts a kernel's features in a table with a cell for each possible one."""

    @property
    @abstractmethod
    def cells(self) -> int: ...

    @property
    @abstractmethod
    def span(self) -> int:
        """The most symbols from the start of a feature to its end."""

    @property
    def long(self) -> int:
        """From this length on, a record's table is no larger than its codes."""
        return max(_LEAST_LONG, self.cells // 4)

    @abstractmethod
    def add(self, codes: Int32s, table: NDArray[np.uint32]) -> None: ...

    def add_letters(
        self, tail: bytes, more: bytes, codes: Int32s, table: NDArray[np.uint32]
    ) -> int:
        """Add what ends in `more`, which follows `tail`. Returns how many of those are unknown."""
        run = codes[np.frombuffer(tail + more, np.uint8)]
        self.add(run, table)
        table -= self.table(run[: len(tail)])
        return int(np.count_nonzero(run[len(tail) :] == UNKNOWN))

    def table(self, codes: Int32s) -> NDArray[np.uint32]:
        self.add(codes, table := np.zeros(self.cells, np.uint32))
        return table


@dataclass(frozen=True)
class WindowTabulator(Tabulator):
    """Windows of one length. A window's codes are the digits of its cell."""

    radix: int
    window: int

    @property
    def cells(self) -> int:
        return int(self.radix**self.window)

    @property
    def span(self) -> int:
        return self.window

    def add(self, codes: Int32s, table: NDArray[np.uint32]) -> None:
        count_windows(codes, self.radix, self.window, table)

    def add_letters(
        self, tail: bytes, more: bytes, codes: Int32s, table: NDArray[np.uint32]
    ) -> int:
        unknown = count_windows(tail + more, self.radix, self.window, table, codes)
        return unknown - codes[list(tail)].tolist().count(UNKNOWN)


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
    """The records that are `counted` have no symbols. Only the tabulator's kernel can use it."""

    tabulator: Tabulator
    counted: Sequence[Counted | None]

    @classmethod
    def of(cls, sequences: Sequences, tabulator: Tabulator, threads: int = 1) -> "TabledSequences":
        if isinstance(sequences, TabledSequences):
            assert sequences.tabulator == tabulator
            return sequences
        sizes = sequences.sizes()
        chosen = sizes >= tabulator.long

        def count(index: int) -> Counted | None:
            if not chosen[index]:
                return None
            table = narrowed(tabulator.table(codes := sequences[index]))
            progress.advance(len(codes))
            return Counted(table, len(codes), int(np.count_nonzero(codes == UNKNOWN)))

        with Progress("counting", int(sizes[chosen].sum())) as progress:
            counted = ThreadPool(threads).map(count, range(len(sizes)))
        short = sequences.take(np.flatnonzero(~chosen))
        offsets = short.offsets[np.r_[0, np.cumsum(~chosen)]]
        return cls(short.symbols, offsets, sequences.alphabet, tabulator, counted)

    @property
    def nbytes(self) -> int:
        return super().nbytes + sum(one.table.nbytes for one in self.counted if one)

    def unknown_count(self) -> int:
        return super().unknown_count() + sum(one.unknown for one in self.counted if one)

    def sizes(self) -> Int64s:
        return super().sizes() + np.array([one.size if one else 0 for one in self.counted], int)

    def table(self, index: int) -> Table:
        one = self.counted[index]
        return one.table if one else self.tabulator.table(self[index])

    def span(self, records: range) -> "TabledSequences":
        part, counted = super().span(records), self.counted[records.start : records.stop]
        return replace(self, symbols=part.symbols, offsets=part.offsets, counted=counted)

    def take(self, indices: Int64s) -> "TabledSequences":
        part, counted = super().take(indices), [self.counted[i] for i in indices.tolist()]
        return replace(self, symbols=part.symbols, offsets=part.offsets, counted=counted)
