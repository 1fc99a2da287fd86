"""The rows of an ASCII PSSM."""

from libc.stdint cimport int64_t, uint8_t

import numpy as np


cdef enum:
    LETTERS = 20
    NO_NUMBER = -2_000_000_000


cdef inline const char* skip_spaces(const char* at) noexcept nogil:
    while at[0] == c' ' or at[0] == c'\t':
        at += 1
    return at


cdef inline bint ends_field(char letter) noexcept nogil:
    return letter == c' ' or letter == c'\t' or letter == c'\n' or letter == 0


cdef inline int whole_number(const char** cursor) noexcept nogil:
    """Old versions leave no space before a score of -10 or less."""
    cdef const char* at = skip_spaces(cursor[0])
    cdef bint negative = at[0] == c'-'
    cdef int value = 0, digits = 0
    at += negative
    while c'0' <= at[0] <= c'9' and digits < 9:
        value = 10 * value + at[0] - c'0'
        at += 1
        digits += 1
    if not digits or not (ends_field(at[0]) or at[0] == c'-'):
        return NO_NUMBER
    cursor[0] = at
    return -value if negative else value


def parse_rows(bytes text not None, int64_t start, bytes letters not None):
    """The percentages up to a line that starts with no digit, where it is, and what a row lacks.

    A row of zeros gets 100 for its own letter, if that is among the columns' `letters`.
    """
    cdef const char* base = text
    cdef const char* columns = letters
    cdef const char* line = base + min(start, len(text))
    cdef const char* at
    cdef uint8_t[:, ::1] table = np.empty(((len(text) - (line - base)) // 80 + 1, LETTERS), "u1")
    cdef int64_t row = 0, fields, first_fields = 0
    cdef int column, value, total
    cdef char own
    fault = ""
    while c'0' <= skip_spaces(line)[0] <= c'9':
        at = line
        if whole_number(&at) != row + 1:
            fault = f"position {row + 1}"
            break
        at = skip_spaces(at)
        own = at[0]
        if ends_field(own) or c'0' <= own <= c'9':
            fault = "a letter after the position"
            break
        at += 1
        total = 0
        for column in range(2 * LETTERS):
            value = whole_number(&at)
            if value == NO_NUMBER:
                fault = f"20 scores and 20 percentages, but found {column} whole numbers"
                break
            if column >= LETTERS:
                if not 0 <= value <= 100:
                    fault = f"a percentage from 0 to 100, but found {value}"
                    break
                table[row, column - LETTERS] = value
                total += value
        if fault:
            break
        fields = 0
        at = skip_spaces(at)
        while not ends_field(at[0]):
            while not ends_field(at[0]):
                at += 1
            at = skip_spaces(at)
            fields += 1
        if fields > 2 or (row and fields != first_fields):
            fault = f"{first_fields if row else 2} numbers after the percentages, not {fields}"
            break
        for column in range(LETTERS):
            if not total and columns[column] == own & ~32:
                table[row, column] = 100
        row, first_fields, line = row + 1, fields, at + (at[0] != 0)
    return table.base[:row], line - base, fault
