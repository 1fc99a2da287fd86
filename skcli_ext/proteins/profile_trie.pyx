"""The profile kernel's counts and their products."""

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

import numpy as np


cdef extern from "proteins/profile_products.h" namespace "profile" nogil:
    enum: C_MOST_RECORDS "profile::MOST_RECORDS"
    enum: STEP, LETTERS

    cdef struct Choice:
        uint8_t letter, percentage

    cdef struct Problem:
        const uint8_t* percentages
        const Choice* choices
        const int64_t* offsets
        const double* costs
        int k
        double sigma

    cdef cppclass Counts:
        vector[uint8_t] kmers
        vector[int64_t] entries

    cdef cppclass Leaves:
        void walk(const Problem&, const int64_t*, int64_t, int) except +

    void kept_self_products(const Leaves&, int64_t*)
    void sort_choices(const uint8_t*, int64_t, const double*, Choice*)
    void self_products(const Problem&, const int64_t*, int64_t, int64_t*) except +
    void list_counts(const Problem&, const int64_t*, int64_t, Counts&) except +
    # Templates, whose type C++ deduces.
    void kept_products(...) except +
    void products(...) except +

ctypedef fused sum_t:
    uint32_t
    double

#: How many records one call may have.
MOST_RECORDS = C_MOST_RECORDS
#: The sums need so many columns more.
SPARE_COLUMNS = STEP


cdef class ProfileTrie:
    """`costs` has those of each letter at 0 to 100 per cent."""

    cdef Problem problem
    cdef object arrays
    cdef vector[Leaves] kept

    def __init__(
        self, const uint8_t[:, ::1] percentages not None, const int64_t[::1] offsets not None,
        const double[:, ::1] costs not None, int k, double sigma,
    ):
        cdef uint8_t[::1] room = np.empty(percentages.size * sizeof(Choice), np.uint8)
        with nogil:
            sort_choices(&percentages[0, 0], percentages.shape[0], &costs[0, 0], <Choice*>&room[0])
        self.arrays = percentages, room, offsets, costs
        self.problem = Problem(
            &percentages[0, 0], <Choice*>&room[0], &offsets[0], &costs[0, 0], k, sigma
        )

    def keep(self, const int64_t[::1] records not None, int letter):
        """Keep all records' k-mers that start so, and return their self-products.

        Once that is done for each letter, `add_products` walks no more. It needs a k of 2 or more.
        """
        cdef int64_t[::1] sums = np.zeros(len(records), np.int64)
        self.kept.resize(LETTERS)
        with nogil:
            self.kept[letter].walk(self.problem, &records[0], records.shape[0], letter)
            kept_self_products(self.kept[letter], &sums[0])
        return sums.base

    def self_products(self, const int64_t[::1] records not None):
        cdef int64_t[::1] sums = np.zeros(len(records), np.int64)
        with nogil:
            self_products(self.problem, &records[0], records.shape[0], &sums[0])
        return sums.base

    def add_products(
        self, const int64_t[::1] records not None, bint triangle, size_t batch, sum_t[:, ::1] sums
    ):
        """The records are the rows and then the columns; in a triangle, they are both."""
        cdef int rows = sums.shape[0], columns = sums.shape[1] - STEP
        with nogil:
            if self.kept.empty():
                products(self.problem, &records[0], rows, columns, triangle, batch, &sums[0, 0])
            else:
                kept_products(self.kept, &records[0], rows, columns, triangle, batch, &sums[0, 0])

    def counts(self, const int64_t[::1] records not None):
        """The k-mers' letters, and rows of k-mer, record and count."""
        cdef Counts found
        with nogil:
            list_counts(self.problem, &records[0], records.shape[0], found)
        cdef uint8_t[::1] kmers = np.empty(found.kmers.size(), np.uint8)
        cdef int64_t[::1] entries = np.empty(found.entries.size(), np.int64)
        if len(kmers):
            memcpy(&kmers[0], found.kmers.data(), kmers.shape[0])
            memcpy(&entries[0], found.entries.data(), 8 * entries.shape[0])
        return kmers.base.reshape(-1, self.problem.k), entries.base.reshape(-1, 3)
