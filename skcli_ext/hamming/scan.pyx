"""Every pair of windows, diagonal by diagonal (Kuksa et al. 2008, Algorithm 1).

`weights[c]` is the weight of a pair of windows with c matches. Stretches of windows come as three
rows: where they start, how many windows they have, and their records' places in the block. Of
a symmetric block, only the entries above the diagonal come out right, or the only entry.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset
from libcpp.vector cimport vector

from skcli_ext.hamming.entry_sums cimport EntrySums, entry_sums


cdef extern from "hamming/bit_scan.h" nogil:
    const int MAX_PIECE_WINDOWS

    cdef struct Pieces:
        const int64_t* starts
        const int64_t* windows
        const int64_t* records
        int64_t count

    cdef struct WeightedSums:
        const double* weights
        EntrySums out

    cdef cppclass ScanJob:
        const int32_t* symbols
        int32_t codes
        int window
        const double* weights
        int least
        int rare
        Pieces rows
        Pieces columns
        bint symmetric
        bint one_record
        EntrySums out
        vector[WeightedSums] others

    void bit_scan(const ScanJob& job, int lanes) except +

cdef extern from "hamming/self_scan.h" nogil:
    cdef cppclass SelfScanner:
        SelfScanner(int32_t codes, int window, const double* weights, int least) except +
        double similarity(const int32_t*, const int64_t*, const int64_t*, int64_t runs) except +

LONGEST_PIECE = MAX_PIECE_WINDOWS


cdef Pieces pieces_of(const int64_t[:, ::1] table):
    return Pieces(&table[0, 0], &table[1, 0], &table[2, 0], table.shape[1])


cdef int least_matches(const double[::1] weights):
    cdef int least = 0
    while weights[least] == 0:
        least += 1
    return least


def scan_lanes(
    const int32_t[::1] symbols,
    int32_t codes,
    const double[::1] weights,
    int rare,
    int lanes,
    const int64_t[:, ::1] rows,
    const int64_t[:, ::1] columns,
    bint symmetric,
    double[:, :] sums,
    double[:, :] residuals,
    others=(),
):
    """Add to `sums` with one column in each of `lanes` bits. The longest columns come first.

    `others` are further weights, sums and residuals.
    """
    cdef ScanJob job
    cdef WeightedSums other
    job.symbols, job.codes = &symbols[0], codes
    job.window, job.weights = weights.shape[0] - 1, &weights[0]
    job.least, job.rare = least_matches(weights), rare
    job.rows, job.columns, job.symmetric = pieces_of(rows), pieces_of(columns), symmetric
    job.one_record = sums.shape[0] == 1
    job.out = entry_sums(sums, residuals)
    for weights, sums, residuals in others:
        other.weights, other.out = &weights[0], entry_sums(sums, residuals)
        job.others.push_back(other)
        job.least = min(job.least, least_matches(weights))
    with nogil:
        bit_scan(job, lanes)


cdef inline void slide(
    const int32_t* x, const int32_t* y, int64_t steps, int window, int least, int64_t* counts
) noexcept nogil:
    cdef int64_t i, matches = 0
    for i in range(window - 1):
        matches += x[i] == y[i]
    for i in range(steps):
        matches += x[i + window - 1] == y[i + window - 1]
        if matches >= least:
            counts[matches] += 1
        matches -= x[i] == y[i]


def scan_scalar(
    const int32_t[::1] symbols,
    const double[::1] weights,
    bint skip_far,
    const int64_t[:, ::1] rows,
    const int64_t[:, ::1] columns,
    bint symmetric,
    double[:, :] sums,
    double[:, :] residuals,
):
    """Add to `sums` one pair at a time. `skip_far` pays if nearly all pairs weigh nothing."""
    cdef EntrySums out = entry_sums(sums, residuals)
    cdef int found, window = weights.shape[0] - 1
    cdef int least = least_matches(weights) if skip_far else 0
    cdef int64_t[65] counts
    cdef int64_t row, column, shift, height, width
    cdef const int32_t* x
    cdef const int32_t* y
    cdef double value
    with nogil:
        for row in range(rows.shape[1]):
            x, height = &symbols[rows[0, row]], rows[1, row]
            for column in range(columns.shape[1]):
                if symmetric and columns[2, column] <= rows[2, row] and sums.shape[0] > 1:
                    continue
                y, width = &symbols[columns[0, column]], columns[1, column]
                memset(counts, 0, (window + 1) * sizeof(int64_t))
                for shift in range(width):
                    slide(x, y + shift, min(height, width - shift), window, least, counts)
                for shift in range(1, height):
                    slide(x + shift, y, min(height - shift, width), window, least, counts)
                value = 0
                for found in range(window + 1):
                    value += weights[found] * counts[found]
                out.add(rows[2, row], columns[2, column], value)


def scan_selves(
    const int32_t[::1] symbols,
    int32_t codes,
    const double[::1] weights,
    const int64_t[::1] run_starts,
    const int64_t[::1] run_stops,
    const int64_t[::1] run_offsets,
    const int64_t[::1] records,
):
    """K(x, x) of these records, each of which has a run."""
    similarities = np.empty(records.shape[0])
    cdef double[::1] values = similarities
    cdef SelfScanner* scanner = new SelfScanner(
        codes, weights.shape[0] - 1, &weights[0], least_matches(weights)
    )
    cdef int64_t i, first, runs
    try:
        with nogil:
            for i in range(records.shape[0]):
                first = run_offsets[records[i]]
                runs = run_offsets[records[i] + 1] - first
                values[i] = scanner.similarity(
                    &symbols[0], &run_starts[first], &run_stops[first], runs
                )
    finally:
        del scanner
    return similarities
