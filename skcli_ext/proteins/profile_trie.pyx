"""The profile kernel's counts and their products."""

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

import numpy as np


cdef extern from "proteins/profile_products.h" namespace "profile" nogil:
    enum: C_MOST_RECORDS "profile::MOST_RECORDS"

    cdef struct Choice:
        uint8_t letter, percentage

    cdef struct Problem:
        const Choice* choices
        const int64_t* offsets
        const double* costs
        int k
        double sigma

    cdef cppclass Counts:
        vector[uint8_t] kmers
        vector[int64_t] entries

    void sort_choices(const uint8_t*, int64_t, const double*, Choice*)
    void self_products(const Problem&, const int64_t*, int64_t, double*) except +
    void list_counts(const Problem&, const int64_t*, int64_t, Counts&) except +
    # A template, whose type C++ deduces.
    void products(...) except +

ctypedef fused sum_t:
    uint32_t
    double

#: How many records one call may have.
MOST_RECORDS = C_MOST_RECORDS


cdef class ProfileTrie:
    """`costs` has those of each letter at 0 to 100 per cent."""

    cdef Problem problem
    cdef object arrays

    def __init__(
        self, const uint8_t[:, ::1] percentages not None, const int64_t[::1] offsets not None,
        const double[:, ::1] costs not None, int k, double sigma,
    ):
        cdef uint8_t[::1] room = np.empty(percentages.size * sizeof(Choice), np.uint8)
        with nogil:
            sort_choices(&percentages[0, 0], percentages.shape[0], &costs[0, 0], <Choice*>&room[0])
        self.arrays = room, offsets, costs
        self.problem = Problem(<Choice*>&room[0], &offsets[0], &costs[0, 0], k, sigma)

    def self_products(self, const int64_t[::1] records not None):
        cdef double[::1] sums = np.zeros(len(records))
        with nogil:
            self_products(self.problem, &records[0], records.shape[0], &sums[0])
        return sums.base

    def add_products(
        self, const int64_t[::1] records not None, bint triangle, size_t batch, sum_t[:, ::1] sums
    ):
        """The records are the rows and then the columns; in a triangle, they are both."""
        with nogil:
            products(
                self.problem, &records[0], sums.shape[0], sums.shape[1], triangle, batch,
                &sums[0, 0],
            )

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
