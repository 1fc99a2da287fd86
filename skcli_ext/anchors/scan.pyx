"""Every pair of windows, from the pairs of equal symbols. scan.h has the method."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

ctypedef const double* Weights


cdef extern from "anchors/scan.h" namespace "anchors" nogil:
    const int MAX_WINDOW, MAX_CODES, MAX_PIECE_WINDOWS
    const int PANEL_PIECES, PANEL_SYMBOLS, STRIP_PIECES, LEAST_TRIANGLE

    cdef struct Pieces:
        const int64_t* starts
        const int64_t* windows
        const int64_t* records
        int64_t count

    cdef cppclass Job:
        const int32_t* symbols
        int codes, window, levels
        bint symmetric
        Pieces rows, columns
        vector[Weights] weights
        vector[double*] blocks
        int64_t row_stride

    int offsets_for(int window)
    void scan(const Job& job, int level) except +

LONGEST_WINDOW, MOST_CODES, LONGEST_PIECE = MAX_WINDOW, MAX_CODES, MAX_PIECE_WINDOWS
WIDEST_PANEL, LARGEST_PANEL = PANEL_PIECES, PANEL_SYMBOLS
TALLEST_STRIP, SQUARED_TRIANGLE = STRIP_PIECES, LEAST_TRIANGLE


cdef Pieces pieces_of(const int64_t[:, ::1] table):
    return Pieces(&table[0, 0], &table[1, 0], &table[2, 0], table.shape[1])


def compared_offsets(int window):
    return offsets_for(window)


def scan_anchors(
    const int32_t[::1] symbols,
    int codes,
    const double[:, ::1] weights,
    int levels,
    const int64_t[:, ::1] rows,
    const int64_t[:, ::1] columns,
    bint symmetric,
    blocks,
    int level,
):
    cdef Job job
    cdef double[:, ::1] block
    cdef Py_ssize_t i
    job.symbols, job.codes, job.window = &symbols[0], codes, weights.shape[1] - 1
    job.levels = levels
    job.rows, job.columns, job.symmetric = pieces_of(rows), pieces_of(columns), symmetric
    for i in range(weights.shape[0]):
        block = blocks[i]
        job.weights.push_back(&weights[i, 0])
        job.blocks.push_back(&block[0, 0])
        job.row_stride = block.shape[1]
    with nogil:
        scan(job, level)
