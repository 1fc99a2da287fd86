"""The weighted-degree kernel times d(d + 1)/2, which is a whole number.

Sequences are the rows of a matrix of codes, in which 0 is the unknown symbol.
"""

from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

import numpy as np

cdef extern from "kmer/degree_lanes.h" nogil:
    enum: DEGREE_GROUP_BYTES
    void degree_totals[Lane](int, const Lane*, const Lane*, int64_t, int, uint64_t*) noexcept

ctypedef fused lane_t:
    uint16_t
    uint32_t


def self_totals(const lane_t[:, ::1] codes, int d):
    result = np.zeros(codes.shape[0])
    cdef double[::1] totals = result
    cdef int64_t record, position, run, total
    with nogil:
        for record in range(codes.shape[0]):
            run = total = 0
            for position in range(codes.shape[1]):
                run = min(run + 1, d) if codes[record, position] else 0
                total += run * (2 * d + 1 - run) // 2
            totals[record] = total
    return result


def pair_totals(
    const lane_t[:, ::1] rows, const lane_t[:, ::1] columns, int d, bint upper, int level
):
    """With `upper`, entries below the diagonal may be left at 0.

    A lane must hold d(d + 1)/2, and no code may be its largest value.
    """
    result = np.zeros((rows.shape[0], columns.shape[0]))
    cdef double[:, ::1] block = result
    cdef int64_t length = rows.shape[1], lanes = DEGREE_GROUP_BYTES // sizeof(lane_t)
    cdef int64_t first = 0, used, lane, position, row
    cdef uint64_t totals[DEGREE_GROUP_BYTES]
    cdef vector[lane_t] group
    cdef lane_t code
    if length == 0:
        return result
    group.resize(length * lanes)
    with nogil:
        while first < columns.shape[0]:
            used = min(lanes, columns.shape[0] - first)
            for lane in range(used):
                for position in range(length):
                    code = columns[first + lane, position]
                    # Unknowns get a code of their own on each side, so that they never match.
                    group[position * lanes + lane] = code if code else <lane_t>-1
            for row in range(first + used if upper else rows.shape[0]):
                degree_totals(level, <lane_t*>&rows[row, 0], group.data(), length, d, totals)
                for lane in range(used):
                    block[row, first + lane] = <int64_t>totals[lane]
            first += used
    return result
