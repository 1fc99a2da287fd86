"""The outer kernel of reaction-walk: random walks over compounds that are more or less alike."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    LINK_LABELS = 3


def compare_reactions(
    const double[:, ::1] similarity,
    const double[::1] row_shares,
    const int64_t[:, ::1] row_links,
    const double[::1] column_shares,
    const int64_t[:, ::1] column_links,
    int max_length,
    double decay,
):
    # With V[i][j] for the walks from compounds i and j, each round of Horner's rule is
    # V = S ∘ (1 + λ Σ_label P V Qᵀ). P's sums run along all the columns' compounds at once.
    cdef Py_ssize_t height = similarity.shape[0], width = similarity.shape[1]
    cdef double[:, ::1] values = np.array(similarity)
    cdef double[:, ::1] moved = np.empty((height, LINK_LABELS * width))
    cdef vector[double] sums
    cdef vector[int32_t] sources, cells
    cdef Py_ssize_t link, i, j
    cdef double* into
    cdef const double* source
    cdef double share
    cdef int _round
    if width == 0:
        return values.base
    with nogil:
        for link in range(column_links.shape[0]):
            sources.push_back(column_links[link, 0])
            cells.push_back(column_links[link, 2] * width + column_links[link, 1])
        for _round in range(max_length):
            for i in range(height):
                into = &moved[i, 0]
                for j in range(LINK_LABELS * width):
                    into[j] = 0
            for link in range(row_links.shape[0]):
                into = &moved[row_links[link, 0], row_links[link, 2] * width]
                source = &values[row_links[link, 1], 0]
                for j in range(width):
                    into[j] += source[j]
            for i in range(height):
                sums.assign(width, 0)
                source, share = &moved[i, 0], decay * row_shares[i]
                for link in range(column_links.shape[0]):
                    sums[sources[link]] += source[cells[link]]
                into, source = &values[i, 0], &similarity[i, 0]
                for j in range(width):
                    into[j] = source[j] * (1 + share * column_shares[j] * sums[j])
    return values.base
