"""Thins out sequences that are too alike."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np


cdef extern from "proteins/identity.h" namespace "identity" nogil:
    cdef struct Scoring:
        int alphabet
        const int32_t* table
        int match, mismatch, open, extend

    void thin_out(
        const int32_t*, const int64_t*, int64_t, const int64_t*, const Scoring&, uint8_t*
    ) except +


def dissimilar(
    const int32_t[::1] letters not None, const int64_t[::1] offsets not None,
    const int64_t[::1] needed not None, int alphabet, const int32_t[:, ::1] table, tuple scores,
):
    """Which sequences have fewer than `needed` identical letters with each kept before them.

    `scores` are those of a match and a mismatch, which a `table` overrides, and the costs of a
    gap's first letter and of each further one. The table starts with the unknown letter.
    """
    cdef uint8_t[::1] keep = np.zeros(len(needed), np.uint8)
    cdef Scoring scoring = Scoring(alphabet, NULL, scores[0], scores[1], scores[2], scores[3])
    if table is not None:
        scoring.table = &table[0, 0]
    with nogil:
        thin_out(&letters[0], &offsets[0], needed.shape[0], &needed[0], scoring, &keep[0])
    return keep.base.view(bool)
