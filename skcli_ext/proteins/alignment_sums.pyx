"""The sums of the local-alignment kernel, without the 1 of the empty alignment."""

from libc.stdint cimport int64_t, uint8_t

import numpy as np


cdef extern from "proteins/alignment_sums.h" namespace "alignment" nogil:
    enum: C_UNIT_EXPONENT "alignment::UNIT_EXPONENT"

    cdef struct Number:
        double fraction, exponent

    cdef struct Problem:
        const uint8_t* letters
        const int64_t* offsets
        int alphabet
        const Number* weights
        Number open, extend

    void in_lanes(
        const Problem&, const int64_t*, int64_t, const int64_t*, int64_t, bint, double*, int
    ) except +
    void in_wide_numbers(
        const Problem&, const int64_t*, const int64_t*, int64_t, Number*, int
    ) except +

UNIT_EXPONENT = C_UNIT_EXPONENT


cdef class Aligner:
    """The last axis of `weights` and `gaps` (to open, to extend) is a fraction and its exponent."""

    cdef Problem problem
    cdef object arrays

    def __init__(
        self, const uint8_t[::1] letters not None, const int64_t[::1] offsets not None,
        const double[:, :, ::1] weights not None, const double[:, ::1] gaps not None,
    ):
        self.arrays = letters, offsets, weights
        self.problem = Problem(
            &letters[0], &offsets[0], weights.shape[0], <const Number*>&weights[0, 0, 0],
            Number(gaps[0, 0], gaps[0, 1]), Number(gaps[1, 0], gaps[1, 1]),
        )

    def block(
        self, const int64_t[::1] rows not None, const int64_t[::1] columns not None,
        bint triangle, int level,
    ):
        """In units of 2 ** UNIT_EXPONENT; a sum that overflows is not finite."""
        cdef double[:, ::1] sums = np.zeros((len(rows), len(columns)))
        with nogil:
            in_lanes(
                self.problem, &rows[0], rows.shape[0], &columns[0], columns.shape[0], triangle,
                &sums[0, 0], level,
            )
        return sums.base

    def pairs(
        self, const int64_t[::1] first not None, const int64_t[::1] second not None, int level
    ):
        """The fractions and exponents of sums of any size."""
        cdef double[:, ::1] sums = np.empty((len(first), 2))
        with nogil:
            in_wide_numbers(
                self.problem, &first[0], &second[0], first.shape[0], <Number*>&sums[0, 0], level
            )
        return sums.base.T
