"""Keeps the largest positive entries of each row while a matrix streams past in blocks.

A row's best are a heap with the worst first. An empty place has the value 0 and the index -1.
Ties go to the lower index, so the order in which blocks arrive does not matter.
"""

from libc.stdint cimport int32_t, int64_t, uint16_t
from libc.string cimport memcpy

import numpy as np


cdef extern from "simd/cosines.h" nogil:
    double at_most_one(double size)

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void*)

ctypedef fused count_t:
    uint16_t
    float
    double

cdef enum:
    # Values that are equal on paper can differ in their last bits. Without these, they tie.
    IGNORED_BITS = 18
    # Finding a list takes three loads that miss the cache; each is started this many lists ahead.
    AHEAD = 4


cdef struct Column:
    double scale
    # The highest rank that its own heap has no use for.
    int64_t floor


COLUMN = np.dtype([("scale", "f8"), ("floor", "i8")])


cdef inline int64_t rank(double value) noexcept nogil:
    """Positive floats are in the order of their bits, and the others come out at 0 or below."""
    cdef int64_t bits
    memcpy(&bits, &value, 8)
    return ((bits >> (IGNORED_BITS - 1)) + 1) >> 1


cdef inline bint is_worse(double a, int64_t a_index, double b, int64_t b_index) noexcept nogil:
    return rank(a) < rank(b) or (rank(a) == rank(b) and a_index > b_index)


cdef void replace_worst(
    double* values, int64_t* indices, int64_t size, double value, int64_t index
) noexcept nogil:
    cdef int64_t parent = 0, child = 1
    while child < size:
        if child + 1 < size and is_worse(
            values[child + 1], indices[child + 1], values[child], indices[child]
        ):
            child += 1
        if not is_worse(values[child], indices[child], value, index):
            break
        values[parent], indices[parent] = values[child], indices[child]
        parent, child = child, 2 * child + 1
    values[parent], indices[parent] = value, index


def offer_block(
    const double[:, :] block, int64_t first_index, double[:, ::1] values, int64_t[:, ::1] indices
):
    """Offer each row of the block to its heap. The block's columns count from `first_index`."""
    cdef int64_t row, column, top = 0, size = values.shape[1]
    cdef double value
    with nogil:
        if block.strides[1] <= block.strides[0]:
            for row in range(block.shape[0]):
                for column in range(block.shape[1]):
                    value = block[row, column]
                    if is_worse(values[row, 0], indices[row, 0], value, first_index + column):
                        replace_worst(
                            &values[row, 0], &indices[row, 0], size, value, first_index + column
                        )
            top = block.shape[0]
        # A transposed block is read in the order of memory, for as many heaps as the cache holds.
        while top < block.shape[0]:
            for column in range(block.shape[1]):
                for row in range(top, min(top + 128, block.shape[0])):
                    value = block[row, column]
                    if is_worse(values[row, 0], indices[row, 0], value, first_index + column):
                        replace_worst(
                            &values[row, 0], &indices[row, 0], size, value, first_index + column
                        )
            top += 128


cdef double power(double value, int64_t degree) noexcept nogil:
    """It rounds as the engine's does."""
    if degree == 1:
        return value
    cdef double result = power(value * value, degree // 2)
    return result * value if degree % 2 else result


def offer_products(
    const int64_t[::1] offsets, const int32_t[::1] features, const count_t[::1] counts, lists,
    bint minimum, bint triangle, const double[::1] row_scales, const double[::1] column_scales,
    bint cosines, int64_t degree, bint narrow, row_heaps, column_heaps,
):
    """Offer the products of sparse rows with the columns that share a feature with them.

    `lists` are the columns' inverted lists. A product is scaled, raised to the `degree` and, if
    `narrow`, rounded to float32. Heaps come as their first candidate's index, values, indices and
    the least values worth keeping. The columns' may be None. With `triangle` the rows are the
    columns, and the heaps the same.
    """
    cdef const int32_t[::1] list_of = lists[0], list_holders = lists[2]
    cdef const int64_t[::1] stops = lists[1][1:]
    cdef int64_t[::1] starts = lists[1].copy() if triangle else lists[1]
    cdef const count_t[::1] list_counts = lists[3]
    cdef bint mirrored = column_heaps is not None
    cdef int64_t first_column = row_heaps[0], first_row = (column_heaps or row_heaps)[0]
    cdef double[:, ::1] values = row_heaps[1], their_values = (column_heaps or row_heaps)[1]
    cdef int64_t[:, ::1] indices = row_heaps[2], their_indices = (column_heaps or row_heaps)[2]
    cdef const double[::1] least = row_heaps[3], their_least = (column_heaps or row_heaps)[3]
    states = np.zeros(column_scales.shape[0], COLUMN)
    states["scale"] = column_scales
    cdef Column[::1] columns = states
    cdef count_t[::1] totals = np.zeros(column_scales.shape[0], lists[3].dtype)
    cdef const int32_t* holders = &list_holders[0]
    cdef const count_t* held = &list_counts[0]
    cdef int64_t row, at, entry, which, other, floor, level
    cdef double value, scale
    cdef count_t count
    cdef Column* column
    with nogil:
        for other in range(columns.shape[0] if mirrored else 0):
            columns[other].floor = max(0, rank(their_least[other]) - 1)
        for row in range(offsets.shape[0] - 1):
            for at in range(offsets[row], offsets[row + 1]):
                if at + 3 * AHEAD < features.shape[0]:
                    prefetch(&list_of[features[at + 3 * AHEAD]])
                    prefetch(&starts[list_of[features[at + 2 * AHEAD]]])
                    entry = starts[list_of[features[at + AHEAD]]]
                    prefetch(holders + entry)
                    prefetch(holders + entry + 16)
                    prefetch(held + entry)
                which, count = list_of[features[at]], counts[at]
                if triangle:
                    # The row itself heads the list; what follows lies above the diagonal.
                    starts[which] += 1
                for entry in range(starts[which], stops[which]):
                    other = holders[entry]
                    prefetch(&columns[other])
                    totals[other] += min(count, held[entry]) if minimum else count * held[entry]
            scale, floor = row_scales[row], max(rank(least[row]), rank(values[row, 0]))
            # A column that is met again has been emptied, and 0 is never kept.
            for at in range(offsets[row], offsets[row + 1]):
                which = list_of[features[at]]
                for entry in range(starts[which], stops[which]):
                    other = holders[entry]
                    column = &columns[other]
                    value = totals[other] * (scale * column.scale)
                    totals[other] = 0
                    if cosines:
                        value = at_most_one(value)
                    if degree != 1:
                        value = power(value, degree)
                    if narrow:
                        value = <float>value
                    level = rank(value)
                    if level >= floor and is_worse(
                        values[row, 0], indices[row, 0], value, first_column + other
                    ):
                        replace_worst(
                            &values[row, 0], &indices[row, 0], values.shape[1], value,
                            first_column + other,
                        )
                        floor = max(floor, rank(values[row, 0]))
                    # A column has so far met only earlier rows, which win ties.
                    if mirrored and level > column.floor:
                        replace_worst(
                            &their_values[other, 0], &their_indices[other, 0],
                            their_values.shape[1], value, first_row + row,
                        )
                        column.floor = max(column.floor, rank(their_values[other, 0]))


def offer_listed(
    const double[:, ::1] new_values, const int64_t[:, ::1] new_indices, double[:, ::1] values,
    int64_t[:, ::1] indices,
):
    """Offer each row's listed entries to its heap."""
    cdef int64_t row, place, index
    cdef double value
    with nogil:
        for row in range(new_values.shape[0]):
            for place in range(new_values.shape[1]):
                value, index = new_values[row, place], new_indices[row, place]
                if is_worse(values[row, 0], indices[row, 0], value, index):
                    replace_worst(&values[row, 0], &indices[row, 0], values.shape[1], value, index)


def sort_heaps(double[:, ::1] values, int64_t[:, ::1] indices):
    """Put each row in order, best first. The rows are heaps no more."""
    cdef int64_t row, last, index
    cdef double value
    with nogil:
        for row in range(values.shape[0]):
            for last in range(values.shape[1] - 1, 0, -1):
                value, index = values[row, last], indices[row, last]
                values[row, last], indices[row, last] = values[row, 0], indices[row, 0]
                replace_worst(&values[row, 0], &indices[row, 0], last, value, index)
