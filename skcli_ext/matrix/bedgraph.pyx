"""Lines of bedGraph, with the fewest digits that read back as the same value."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np


cdef extern from "<charconv>" namespace "std" nogil:
    cdef struct to_chars_result:
        char* ptr
    to_chars_result to_chars(char* first, char* last, int64_t number)
    to_chars_result to_chars(char* first, char* last, double number)

cdef enum:
    NUMBER_BYTES = 24


def bedgraph_lines(bytes name, const int64_t[::1] starts, int64_t width, const double[::1] values):
    cdef int64_t row, size = len(name), count = min(starts.shape[0], values.shape[0])
    cdef char[::1] text = np.empty(count * (size + 3 * NUMBER_BYTES + 4) + 1, np.int8)
    cdef const char* letters = name
    cdef char* first = &text[0]
    cdef char* end = first
    with nogil:
        for row in range(count):
            memcpy(end, letters, size)
            end[size] = c"\t"
            end += size
            end = to_chars(end + 1, end + 1 + NUMBER_BYTES, <int64_t>starts[row]).ptr
            end[0] = c"\t"
            end = to_chars(end + 1, end + 1 + NUMBER_BYTES, <int64_t>(starts[row] + width)).ptr
            end[0] = c"\t"
            end = to_chars(end + 1, end + 1 + NUMBER_BYTES, <double>values[row]).ptr
            end[0] = c"\n"
            end += 1
    return first[:end - first].decode()
