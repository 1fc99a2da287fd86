"""The mismatch tree of Leslie et al. (2002): a depth-first walk over all k-mers."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector


cdef struct Instance:
    # A window that is still within m of the path walked so far.
    const int32_t* window
    int32_t record
    int32_t spare


cdef class MismatchTree:
    cdef vector[vector[Instance]] instances
    cdef vector[uint64_t] counts
    cdef vector[int32_t] members
    cdef const int32_t[::1] symbols
    cdef uint64_t[:, ::1] block
    cdef int k, codes, rows, first_column
    cdef bint selves
    cdef uint64_t unseen

    def __init__(
        self,
        const int32_t[::1] symbols,
        const int64_t[::1] starts,
        const int32_t[::1] records,
        int k,
        int m,
        int codes,
        int64_t alphabet_size,
    ):
        cdef Py_ssize_t i, count = starts.shape[0]
        self.symbols, self.k, self.codes = symbols, k, codes
        self.unseen = <uint64_t>(alphabet_size - codes)
        self.instances.resize(k + 1)
        self.instances[0].resize(count)
        self.counts.resize(count + 1)
        self.members.resize(count + 1)
        for i in range(count):
            self.instances[0][i] = Instance(&symbols[starts[i]], records[i], m)

    def add_block(self, uint64_t[:, ::1] block, int first_column):
        self.block, self.rows, self.first_column = block, block.shape[0], first_column
        self.selves = False
        with nogil:
            self.descend(0, self.instances[0].size(), 1)

    def add_selves(self, uint64_t[:, ::1] column):
        self.block, self.selves = column, True
        with nogil:
            self.descend(0, self.instances[0].size(), 1)

    cdef int descend(self, int depth, size_t count, uint64_t paths) except -1 nogil:
        cdef const Instance* parents = self.instances[depth].data()
        cdef Instance* children
        cdef Instance instance
        cdef size_t i, kept
        cdef int symbol
        if count == 0 or not (self.selves or self.joins(parents[0], parents[count - 1])):
            return 0
        if depth == self.k:
            self.add_leaf(parents, count, paths)
            return 0
        if self.instances[depth + 1].size() < count:
            self.instances[depth + 1].resize(count)
        children = self.instances[depth + 1].data()
        # The last branch stands for all the alphabet's symbols that the data lack. If the data
        # have more than the alphabet it counts negatively, which gives the kernel's polynomial.
        for symbol in range(self.codes + (self.unseen != 0)):
            kept = 0
            for i in range(count):
                instance = parents[i]
                instance.spare -= instance.window[depth] != symbol
                children[kept] = instance
                kept += instance.spare >= 0
            self.descend(depth + 1, kept, paths * self.unseen if symbol == self.codes else paths)
        return 0

    cdef inline bint joins(self, Instance first, Instance last) noexcept nogil:
        return (
            first.record < last.record
            and first.record < self.rows
            and last.record >= self.first_column
        )

    cdef void add_leaf(self, const Instance* leaf, size_t count, uint64_t paths) noexcept nogil:
        cdef int32_t* members = self.members.data()
        cdef uint64_t* counts = self.counts.data()
        cdef uint64_t* row
        cdef uint64_t factor
        cdef size_t i, j, found = 0, columns = 0
        cdef int first_column = self.first_column
        for i in range(count):
            if i == 0 or leaf[i].record != leaf[i - 1].record:
                members[found], counts[found] = leaf[i].record, 0
                found += 1
            counts[found - 1] += 1
        if self.selves:
            for i in range(found):
                self.block[members[i], 0] += paths * counts[i] * counts[i]
            return
        while members[columns] < first_column:
            columns += 1
        for i in range(columns if first_column else found):
            row, factor = &self.block[members[i], 0], paths * counts[i]
            for j in range(max(columns, i + 1), found):
                row[members[j] - first_column] += factor * counts[j]
