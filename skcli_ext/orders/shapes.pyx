"""The pairs of windows that agree on a shape, wherever in the window it lies."""

from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "orders/shapes.h" namespace "orders" nogil:
    const int MAX_PIECE_WINDOWS, LANES

    cdef struct Pieces:
        const int64_t* starts
        const int64_t* windows
        const int64_t* records
        int64_t count

    cdef cppclass Job:
        const int32_t* symbols
        int codes, window
        Pieces rows, columns
        bint symmetric
        double* sums
        int64_t row_stride

    void add_shape(const Job& job, uint64_t shape, double weight, int level) except +

LONGEST_PIECE, PANEL_PIECES = MAX_PIECE_WINDOWS, LANES


cdef Pieces pieces_of(const int64_t[:, ::1] table):
    return Pieces(&table[0, 0], &table[1, 0], &table[2, 0], table.shape[1])


def add_agreements(
    const int32_t[::1] symbols,
    int codes,
    int window,
    uint64_t shape,
    double weight,
    const int64_t[:, ::1] rows,
    const int64_t[:, ::1] columns,
    bint symmetric,
    double[:, ::1] sums,
    int level,
):
    cdef Job job
    job.symbols, job.codes, job.window = &symbols[0], codes, window
    job.rows, job.columns, job.symmetric = pieces_of(rows), pieces_of(columns), symmetric
    job.sums, job.row_stride = &sums[0, 0], sums.shape[1]
    with nogil:
        add_shape(job, shape, weight, level)
