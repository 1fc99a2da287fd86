"""Keeps the largest positive entries of each row while a matrix streams past in blocks.

A row's best are a heap with the worst first. An empty place has the value 0 and the index -1.
Ties go to the lower index, so the order in which blocks arrive does not matter.
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy


cdef enum:
    # Values that are equal on paper can differ in their last bits. Without these, they tie.
    IGNORED_BITS = 18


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
