"""Sums over the close pairs of windows. `weights[m]` is that of a pair m apart.

`center` holds the windows' weights by their distance from the middle of their record.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from skcli_ext.weight_tables.records cimport Records, records_of


cdef extern from "weight_tables/norms.h" namespace "weight_tables" nogil:
    const int MOST_CODES

    cdef struct Weighting:
        const double* weights
        int reach
        bint both_strands

    void whole_norms(const Records&, Weighting&, const int64_t*, int64_t, int, double*) except +
    void sliding_norms(const Records&, Weighting&, int64_t, int, double*) except +

cdef extern from "weight_tables/columns.h" nogil:
    cdef cppclass Laid "weight_tables::Columns":
        Laid(const Records&, bint both_strands, bint indexed) except +
        void add_block(const Records&, const double*, int, int, double*) except +
        void add_values(const Records&, const double*, int, const double*, int, double*) except +
        void add_credits(const Records&, const double*, int, const double*, int, double*) except +

MAX_CODES = MOST_CODES


def self_similarities(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center,
    const int64_t[::1] chosen, const double[::1] weights, bint both_strands, int level,
):
    """Of each chosen record with itself."""
    cdef Records records = records_of(symbols, offsets, window, center)
    cdef Weighting weighting = Weighting(&weights[0], weights.shape[0] - 1, both_strands)
    result = np.empty(chosen.shape[0])
    cdef double[::1] values = result
    with nogil:
        whole_norms(records, weighting, &chosen[0], chosen.shape[0], level, &values[0])
    return result


def sliding_self_similarities(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center,
    int64_t span, const double[::1] weights, bint both_strands, int level,
):
    """The same for every stretch of `span` windows along the first record."""
    cdef Records records = records_of(symbols, offsets, window, center)
    cdef Weighting weighting = Weighting(&weights[0], weights.shape[0] - 1, both_strands)
    result = np.zeros(max(0, offsets[1] - offsets[0] - window - span + 2))
    cdef double[::1] values = result
    with nogil:
        sliding_norms(records, weighting, span, level, &values[0])
    return result


cdef class Columns:
    """Records that others are compared with. Its methods are thread-safe.

    They can be `indexed` if they are DNA. See half_index.h.
    """

    cdef Laid* laid
    cdef int64_t count
    cdef int level

    def __cinit__(
        self, const int32_t[::1] symbols, const int64_t[::1] offsets, int window,
        const double[::1] center, bint both_strands, bint indexed, int level,
    ):
        cdef Records records = records_of(symbols, offsets, window, center)
        self.count, self.level = records.count, level
        with nogil:
            self.laid = new Laid(records, both_strands, indexed)

    def __dealloc__(self):
        del self.laid

    def block(
        self, const int32_t[::1] symbols, const int64_t[::1] offsets, int window,
        const double[::1] center, const double[::1] weights,
    ):
        """Rows × columns."""
        cdef Records rows = records_of(symbols, offsets, window, center)
        result = np.zeros((rows.count, self.count))
        cdef double[:, ::1] sums = result
        cdef int reach = weights.shape[0] - 1
        with nogil:
            self.laid.add_block(rows, &weights[0], reach, self.level, &sums[0, 0])
        return result

    def values(
        self, const int32_t[::1] symbols, const int64_t[::1] offsets, int window,
        const double[::1] center, const double[::1] weights, const double[::1] coefficients,
    ):
        """What `tables.look_up` gives, without a table."""
        cdef Records rows = records_of(symbols, offsets, window, center)
        result = np.zeros(symbols.shape[0])
        cdef double[::1] sums = result
        cdef int reach = weights.shape[0] - 1
        with nogil:
            self.laid.add_values(rows, &weights[0], reach, &coefficients[0], self.level, &sums[0])
        return result

    def credit(
        self, const int32_t[::1] symbols, const int64_t[::1] offsets, int window,
        const double[::1] center, const double[:, ::1] shares, const double[::1] coefficients,
    ):
        """Symbols × 4. `shares[m]` goes to a letter that agrees, and to one that differs."""
        cdef Records rows = records_of(symbols, offsets, window, center)
        result = np.zeros((symbols.shape[0], 4))
        cdef double[:, ::1] sums = result
        cdef int reach = shares.shape[0] - 1
        with nogil:
            self.laid.add_credits(
                rows, &shares[0, 0], reach, &coefficients[0], self.level, &sums[0, 0]
            )
        return result
