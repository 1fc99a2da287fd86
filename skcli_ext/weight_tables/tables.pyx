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

cdef extern from "weight_tables/sorted_windows.h" nogil:
    cdef cppclass Strand "weight_tables::SortedWindows":
        Strand(const Records&, uint32_t radix, bint mirrored, int64_t cells, int bits) except +
        void fill(const Strand* other, const double* coefficients, int64_t cells, double* table)
        void add_totals(const double* table, int64_t cells, double* sums)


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


cdef class SortedWindows:
    """`deposit` and `totals` for records that are used many times. Its methods are thread-safe.

    Their numbers must fit in 32 - `bits` bits, and `center` must be 1 or hold 16-bit whole numbers.
    """

    cdef Strand* forward
    cdef Strand* mirrored
    cdef int64_t count, cells

    def __cinit__(
        self, const int32_t[::1] symbols, const int64_t[::1] offsets, int window,
        const double[::1] center, int radix, bint both_strands, int64_t cells, int bits,
    ):
        cdef Records records = records_of(symbols, offsets, window, center)
        self.count, self.cells = records.count, cells
        with nogil:
            self.forward = new Strand(records, radix, False, cells, bits)
            if both_strands:
                self.mirrored = new Strand(records, radix, True, cells, bits)

    def __dealloc__(self):
        del self.forward
        del self.mirrored

    def fill(self, const double[::1] coefficients, double[::1] table):
        with nogil:
            self.forward.fill(self.mirrored, &coefficients[0], self.cells, &table[0])

    def totals(self, const double[::1] table):
        result = np.zeros(self.count)
        cdef double[::1] sums = result
        with nogil:
            self.forward.add_totals(&table[0], self.cells, &sums[0])
        return result
