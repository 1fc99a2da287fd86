"""Dense tables of window counts. A window's cell is its codes, read as the digits of a number."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np

ctypedef fused symbol_t:
    uint8_t
    int32_t

cdef enum:
    # Cells of one symbol whose sums with the other symbols' are held at once.
    STRETCH = 256


cdef inline int64_t code_of(symbol_t symbol, const int32_t* codes) noexcept nogil:
    if symbol_t is uint8_t:
        return codes[symbol]
    else:
        return symbol


def count_windows(
    const symbol_t[::1] symbols, int64_t radix, int64_t length, uint32_t[::1] table,
    const int32_t[::1] byte_codes=None,
):
    """Add the windows without an unknown symbol to a table of radix ** length cells.

    The symbols are codes, or bytes with their `byte_codes`. Returns how many are unknown.
    """
    cdef int64_t at = 0, size = symbols.shape[0], unknown = 0, code, whole
    cdef uint64_t cell, last = table.shape[0] - 1, highest = table.shape[0] // radix
    cdef uint32_t* counts = &table[0]
    cdef const symbol_t* text = &symbols[0]
    cdef const int32_t* codes = NULL
    if symbol_t is uint8_t:
        codes = &byte_codes[0]
    with nogil:
        # Each round takes one run of known symbols, and the unknown one that ends it.
        while at < size:
            cell, whole = 0, min(size, at + length - 1)
            while at < whole and code_of(text[at], codes) >= 0:
                cell = cell * radix + code_of(text[at], codes)
                at += 1
            if radix == 4:
                while at < size:
                    code = code_of(text[at], codes)
                    if code < 0:
                        break
                    cell = cell * 4 + code
                    counts[cell & last] += 1
                    at += 1
            else:
                while at < size:
                    code = code_of(text[at], codes)
                    if code < 0:
                        break
                    cell = cell * radix + code
                    counts[cell] += 1
                    at += 1
                    cell -= code_of(text[at - length], codes) * highest
            unknown += at < size
            at += 1
    return unknown


cdef inline void add_others(
    const uint32_t* nearer, uint32_t* further, int64_t cells, int64_t radix, int64_t step
) noexcept nogil:
    """Add to each cell those that differ from it in the digit worth `step`, and only there."""
    cdef uint32_t sums[STRETCH]
    cdef uint32_t total
    cdef int64_t first = 0, left, width, digit, at, i
    while first < cells:
        left = first
        while step >= 16 and left < first + step:
            width = min(<int64_t>STRETCH, first + step - left)
            for i in range(width):
                sums[i] = nearer[left + i]
            for digit in range(1, radix):
                for i in range(width):
                    sums[i] += nearer[left + digit * step + i]
            for digit in range(radix):
                at = left + digit * step
                for i in range(width):
                    further[at + i] += sums[i] - nearer[at + i]
            left += width
        for at in range(left, first + step):
            total = 0
            for digit in range(radix):
                total += nearer[at + digit * step]
            for digit in range(radix):
                further[at + digit * step] += total - nearer[at + digit * step]
        first += radix * step


def weigh_neighbours(
    const uint32_t[::1] table, int64_t radix, int64_t length, const double[::1] by_distance
):
    """For each cell, Σ_d by_distance[d] × the counts at Hamming distance d from it.

    The counts at each distance grow one position at a time. They never exceed the table's sum.
    """
    cdef int64_t cells = table.shape[0], most = by_distance.shape[0] - 1
    cdef uint32_t[:, ::1] at_distance = np.zeros((max(1, most), cells), np.uint32)
    cdef double[::1] weighed = np.empty(cells)
    cdef int64_t position, distance, cell, step = 1
    cdef const uint32_t* counts
    cdef double weight
    with nogil:
        for position in range(length):
            for distance in range(min(most, position + 1), 0, -1):
                counts = &table[0]
                if distance > 1:
                    counts = &at_distance[distance - 2, 0]
                # With DNA's radix as a constant, the loops over digits are unrolled.
                if radix == 4:
                    add_others(counts, &at_distance[distance - 1, 0], cells, 4, step)
                else:
                    add_others(counts, &at_distance[distance - 1, 0], cells, radix, step)
            step *= radix
        weight = by_distance[0]
        for cell in range(cells):
            weighed[cell] = weight * table[cell]
        for distance in range(1, most + 1):
            counts, weight = &at_distance[distance - 1, 0], by_distance[distance]
            for cell in range(cells):
                weighed[cell] += weight * counts[cell]
    return weighed.base
