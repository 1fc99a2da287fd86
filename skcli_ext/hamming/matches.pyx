"""The scan for large alphabets: it visits only the pairs of equal symbols.

Each diagonal remembers its latest matches, bit b standing for the one b + 1 steps back. A match
raises every window that holds it from c to c + 1 matches, where c counts the earlier ones in that
window, and so adds `gains[c]`.
"""

import numpy as np

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from skcli_ext.hamming.entry_sums cimport EntrySums, entry_sums


cdef extern from *:
    int trailing_zeros "__builtin_ctzll"(uint64_t) nogil

cdef enum:
    # Columns are indexed this many symbols at a time, so that their diagonals stay in the cache.
    BLOCK_SYMBOLS = 32768
    # Each SPAN symbols of a column share SLOTS sums, which are emptied every SPAN rows. Additions
    # then do not wait for each other, and too few go into one sum for rounding to show.
    SPAN = 256
    SLOTS = 8

cdef struct Diagonal:
    uint32_t row
    uint32_t history

cdef struct LongDiagonal:
    uint32_t row
    uint64_t history

ctypedef fused AnyDiagonal:
    Diagonal
    LongDiagonal

cdef struct Posting:
    uint32_t position
    uint32_t slot

# The windows that hold a symbol start from `first` to `stop` - 1 steps before it.
cdef struct Reach:
    unsigned char first
    unsigned char stop

# A symbol's postings: those that every window can hold, then from `edges` those near an end.
cdef struct PostingList:
    uint32_t start
    uint32_t edges
    uint32_t stop


cdef inline Reach reach_of(int64_t position, int64_t windows, int window) noexcept nogil:
    return Reach(max(0, position - windows + 1), min(window, position + 1))


cdef inline uint64_t advance(AnyDiagonal* diagonal, uint32_t row) noexcept nogil:
    """Note a match, and give the history before it."""
    cdef uint32_t gap = row - diagonal.row - 1
    cdef uint64_t history = diagonal.history
    if AnyDiagonal is Diagonal:
        history <<= min(gap, 32u)
    else:
        history = history << gap if gap < 64 else 0
    diagonal.row = row
    diagonal.history = history << 1 | 1
    return history


cdef inline double gain_of(
    uint64_t history, int first, int stop, const double* gains
) noexcept nogil:
    """What a match adds to the windows that start from `first` to `stop` - 1 steps before it."""
    cdef double gain = 0
    cdef int until
    history &= (<uint64_t>1 << (stop - 1)) - 1
    while history:
        until = max(first, trailing_zeros(history) + 1)
        gain += gains[0] * (until - first)
        first, gains = until, gains + 1
        history &= history - 1
    return gain + gains[0] * max(0, stop - first)


@cython.final
cdef class MatchScanner:
    """Runs come as three rows: their starts, their windows, and their records' places."""

    cdef const int32_t[::1] symbols
    cdef const double[::1] gains
    cdef const double[::1] table
    cdef int window
    cdef bint tabled
    # One for each code. Only the pages of the codes in use are ever touched.
    cdef object list_memory
    cdef PostingList* lists
    cdef vector[int32_t] present
    cdef vector[Posting] postings
    cdef vector[Reach] reaches
    cdef vector[double] slots
    cdef vector[int64_t] slot_records

    def __init__(self, const int32_t[::1] symbols, int64_t codes, gains, table):
        """`table`, unless None, gives for each history what a match adds far from any end."""
        self.symbols, self.gains, self.window = symbols, gains, len(gains)
        self.table, self.tabled = table, table is not None
        self.list_memory = np.zeros(3 * codes, dtype=np.uint32)
        cdef uint32_t[::1] memory = self.list_memory
        self.lists = <PostingList*>&memory[0]

    def add(
        self,
        const int64_t[:, ::1] rows,
        const int64_t[:, ::1] columns,
        bint symmetric,
        double[:, :] sums,
        double[:, :] residuals,
    ):
        """Add all the gains. If `symmetric`, those above the diagonal, or to the only entry."""
        cdef EntrySums out = entry_sums(sums, residuals)
        cdef bint triangle = symmetric and sums.shape[0] > 1
        cdef int64_t first = 0, stop, size, height = 0
        with nogil:
            while first < columns.shape[1]:
                stop, size = first, 0
                while stop < columns.shape[1] and size < BLOCK_SYMBOLS:
                    size += columns[1, stop] + self.window - 1
                    stop += 1
                self.index(columns, first, stop, size)
                while height < rows.shape[1] and (
                    not triangle or rows[2, height] < columns[2, stop - 1]
                ):
                    height += 1
                if self.window <= 32:
                    scan_rows(self, <Diagonal*>NULL, rows, height, out)
                else:
                    scan_rows(self, <LongDiagonal*>NULL, rows, height, out)
                first = stop

    cdef int index(
        self, const int64_t[:, ::1] columns, int64_t first, int64_t stop, int64_t size
    ) except -1 nogil:
        cdef int64_t run, i, length
        cdef int32_t code
        cdef uint32_t position = 0, filled = 0, slot
        cdef PostingList* found
        cdef Reach reach
        for code in self.present:
            self.lists[code] = PostingList(0, 0, 0)
        self.present.clear()
        self.slot_records.clear()
        self.postings.resize(size)
        self.reaches.resize(size)
        for run in range(first, stop):
            for i in range(columns[1, run] + self.window - 1):
                code = self.symbols[columns[0, run] + i]
                found = &self.lists[code]
                if found.stop == 0:
                    self.present.push_back(code)
                reach = self.reaches[position] = reach_of(i, columns[1, run], self.window)
                found.edges += self.is_inner(reach)
                found.stop += 1
                position += 1
        # Inner postings fill down from `edges`, and the others up from it.
        for code in self.present:
            found = &self.lists[code]
            length = found.stop
            found.start = found.stop = found.edges = filled + found.edges
            filled += length
        position = 0
        for run in range(first, stop):
            for i in range(columns[1, run] + self.window - 1):
                if i % SPAN == 0:
                    self.slot_records.push_back(columns[2, run])
                slot = (self.slot_records.size() - 1) * SLOTS + i % SLOTS
                found = &self.lists[self.symbols[columns[0, run] + i]]
                if self.is_inner(self.reaches[position]):
                    found.start -= 1
                    self.postings[found.start] = Posting(position, slot)
                else:
                    self.postings[found.stop] = Posting(position, slot)
                    found.stop += 1
                position += 1
        self.slots.assign(self.slot_records.size() * SLOTS, 0)
        return 0

    cdef inline bint is_inner(self, Reach reach) noexcept nogil:
        return self.tabled and reach.stop - reach.first == self.window

    cdef void empty_slots(self, int64_t record, EntrySums& out) noexcept nogil:
        cdef size_t span
        cdef int slot
        cdef double total
        cdef double* slots = self.slots.data()
        for span in range(self.slot_records.size()):
            total = 0
            for slot in range(SLOTS):
                total += slots[slot]
                slots[slot] = 0
            slots += SLOTS
            if total != 0:
                out.add(record, self.slot_records[span], total)


cdef int scan_rows(
    MatchScanner self, AnyDiagonal* diagonals, const int64_t[:, ::1] rows, int64_t height,
    EntrySums& out
) except -1 nogil:
    cdef vector[AnyDiagonal] memory
    cdef const Posting* postings = self.postings.data()
    cdef const Reach* reaches = self.reaches.data()
    cdef const double* table = &self.table[0] if self.tabled else NULL
    cdef const double* gains = &self.gains[0]
    cdef double* slots = self.slots.data()
    cdef uint64_t history, recent = (<uint64_t>1 << (self.window - 1)) - 1
    cdef int64_t run, i, length, at, edges
    cdef uint32_t row = 0
    cdef PostingList found
    cdef Posting posting
    cdef Reach ours, theirs
    for run in range(height):
        length = rows[1, run] + self.window - 1
        # Rows are numbered on from run to run. What an earlier run left in a diagonal then lies
        # before this run's start, where no window reaches.
        if row + length >= UINT32_MAX:
            row = 0
            memory.clear()
        if memory.size() < self.postings.size() + length:
            memory.resize(self.postings.size() + length)
        for i in range(length):
            row += 1
            diagonals = memory.data() + length - 1 - i
            found = self.lists[self.symbols[rows[0, run] + i]]
            ours = reach_of(i, rows[1, run], self.window)
            edges = found.edges if self.is_inner(ours) else found.start
            for at in range(<int64_t>found.start, edges):
                posting = postings[at]
                slots[posting.slot] += table[advance(diagonals + posting.position, row) & recent]
            for at in range(edges, <int64_t>found.stop):
                posting = postings[at]
                theirs = reaches[posting.position]
                history = advance(diagonals + posting.position, row)
                slots[posting.slot] += gain_of(
                    history, max(ours.first, theirs.first), min(ours.stop, theirs.stop), gains
                )
            if i % SPAN == SPAN - 1 or i == length - 1:
                self.empty_slots(rows[2, run], out)
    return 0
