"""The subset-tree kernel."""

from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef extern from "trees/subset_tree.h" nogil:
    cdef struct Subtrees:
        const int32_t* productions
        const int32_t* sizes
        const int32_t* counts
        const int32_t* children
        const int64_t* child_offsets
        const int64_t* bounds
        int32_t production_count
        double decay

    void subset_tree_selves(const Subtrees&, int64_t, int64_t, double*, int64_t*) except +
    void subset_tree_block(
        const Subtrees&, int64_t, int64_t, int64_t, int64_t, const int64_t*, double*
    ) except +


cdef class SubsetTreeLoops:
    """Each tree's distinct subtrees, as trees/subset_tree.h describes them."""

    cdef Subtrees all
    cdef tuple arrays

    def __init__(
        self,
        const int32_t[::1] productions,
        const int32_t[::1] sizes,
        const int32_t[::1] counts,
        const int32_t[::1] children,
        const int64_t[::1] child_offsets,
        const int64_t[::1] bounds,
        int32_t production_count,
        double decay,
    ):
        self.arrays = productions, sizes, counts, children, child_offsets, bounds
        self.all = Subtrees(
            &productions[0], &sizes[0], &counts[0], &children[0], &child_offsets[0], &bounds[0],
            production_count, decay,
        )

    def selves(self, records):
        """K(x, x) as fractions and powers of two."""
        cdef int64_t first = records.start, stop = records.stop
        arrays = np.empty(stop - first), np.empty(stop - first, np.int64)
        cdef double[::1] fractions = arrays[0]
        cdef int64_t[::1] exponents = arrays[1]
        with nogil:
            subset_tree_selves(self.all, first, stop, &fractions[0], &exponents[0])
        return arrays

    def block(self, rows, columns, const int64_t[::1] scale_exponents):
        """Without exponents, the self-similarities of all these trees must be in range."""
        cdef int64_t top = rows.start, left = columns.start
        cdef int64_t height = len(rows), width = len(columns)
        cdef const int64_t* exponents = NULL
        if scale_exponents is not None:
            exponents = &scale_exponents[0]
        result = np.zeros((height, width))
        cdef double[:, ::1] values = result
        with nogil:
            subset_tree_block(self.all, top, height, left, width, exponents, &values[0, 0])
        return result
