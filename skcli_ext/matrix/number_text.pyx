"""Rows of numbers as text, each with the fewest digits that read back as the same value."""

from libc.stdint cimport int64_t

import numpy as np


cdef extern from * nogil:
    """
    #include <charconv>
    // The longest is a float64 such as -2.2250738585072014e-308.
    enum { NUMBER_BYTES = 24 };
    template <class Number> static inline char* spell(char* text, Number number) {
        return std::to_chars(text, text + NUMBER_BYTES, number).ptr;
    }
    """
    enum: NUMBER_BYTES
    char* spell[Number](char* text, Number number)

ctypedef fused real:
    float
    double


def spell_rows(const real[:, ::1] block, char separator, bint numbered):
    """Each row as bytes, with the separator before every value, and "1:", "2:", … if numbered."""
    cdef int64_t row, column
    cdef char[::1] line = np.empty(block.shape[1] * (2 * NUMBER_BYTES + 2) + 1, np.int8)
    cdef char* start = &line[0]
    cdef char* end
    lines = []
    for row in range(block.shape[0]):
        end = start
        for column in range(block.shape[1]):
            end[0] = separator
            end += 1
            if numbered:
                end = spell[int64_t](end, column + 1)
                end[0] = c":"
                end += 1
            if real is float:
                end = spell[float](end, block[row, column])
            else:
                end = spell[double](end, block[row, column])
        lines.append(start[:end - start])
    return lines
