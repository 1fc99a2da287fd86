"""A table with a cell for every possible window. See cells.h and transform.h.

`center` holds the windows' weights by their distance from the middle of their record.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint32_t

from skcli_ext.weight_tables.records cimport Records, records_of


cdef extern from "weight_tables/transform.h" namespace "weight_tables" nogil:
    cdef cppclass Transform:
        Transform(int radix, int window, int width, const double* eigenvalues, int level) except +
        void apply(double* table)

cdef extern from "weight_tables/cells.h" nogil:
    void _deposit "weight_tables::deposit" (const Records&, const double*, uint32_t, bint, double*)
    double _total "weight_tables::total" (const Records&, int64_t, uint32_t, const double*)
    void _look_up "weight_tables::look_up" (const Records&, uint32_t, const double*, double*)
    void _add_credits "weight_tables::add_credits" (
        const Records&, const double*, int, bint, double*
    )


def convolve(double[::1] table, int radix, const double[:, ::1] eigenvalues, int level):
    """Weigh by distance, in place. The table has as many columns as the eigenvalues."""
    cdef Transform* transform = new Transform(
        radix, eigenvalues.shape[0] - 1, eigenvalues.shape[1], &eigenvalues[0, 0], level
    )
    with nogil:
        transform.apply(&table[0])
    del transform


def deposit(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center,
    const double[::1] coefficients, int radix, bint both_strands, double[::1] table,
):
    """Add each record's coefficient to the cells of its windows."""
    cdef Records records = records_of(symbols, offsets, window, center)
    with nogil:
        _deposit(records, &coefficients[0], radix, both_strands, &table[0])


def totals(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center,
    const int64_t[::1] chosen, int radix, const double[::1] table,
):
    """The sum over the windows of each chosen record."""
    cdef Records records = records_of(symbols, offsets, window, center)
    result = np.empty(chosen.shape[0])
    cdef double[::1] sums = result
    cdef int64_t i
    with nogil:
        for i in range(chosen.shape[0]):
            sums[i] = _total(records, chosen[i], radix, &table[0])
    return result


def look_up(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center,
    int radix, const double[::1] table,
):
    """For each symbol, the cell of the window that starts there, or 0 if there is none."""
    cdef Records records = records_of(symbols, offsets, window, center)
    result = np.zeros(symbols.shape[0])
    cdef double[::1] values = result
    with nogil:
        _look_up(records, radix, &table[0], &values[0])
    return result


def add_credits(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center,
    const double[::1] table, int offset, bint mirror, double[:, ::1] letters,
):
    """Add one offset's credits to `letters`, which is symbols × 4."""
    cdef Records records = records_of(symbols, offsets, window, center)
    with nogil:
        _add_credits(records, &table[0], offset, mirror, &letters[0, 0])
