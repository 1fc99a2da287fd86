"""Max-product on a label tree, and ascent in the marginal dual. marginals.h has the layouts."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

import numpy as np


cdef extern from "mmcrf/dual.h" namespace "mmcrf" nogil:
    cdef struct Tree:
        int64_t nodes
        const int64_t* children

    cdef struct Dual:
        Tree tree
        int64_t records
        const double* matrix
        const int64_t* labels
        const double* signs
        double* marginals
        double* coefficients
        double* outputs
        int level

    cdef struct Effort:
        double least_slope, least_rise
        int most_passes

    double max_product(const Tree&, const double*, double*)
    void find_slacks(const Dual&, const double*, double, double*) except +
    vector[int64_t] group_alike(const Dual&, int64_t*, double, int64_t) except +
    double ascend(const Dual&, const int64_t*, const int64_t*, int64_t, const Effort&) except +


def greatest_gain(const int64_t[::1] children not None, const double[::1] gains not None):
    """The most that a set of nodes can gain, with the edges that have just one end in it."""
    cdef double[::1] best = np.empty(len(gains))
    return max_product(Tree(len(children) - 1, &children[0]), &gains[0], &best[0])


cdef class MarginalDual:
    """Starts with all of each record's cost on its true labelling."""

    cdef Dual dual
    cdef object arrays
    cdef readonly object coefficients, outputs

    def __init__(
        self, const double[:, ::1] matrix not None, const int64_t[::1] children not None,
        const double[:, ::1] signs not None, const int64_t[::1] labels not None, costs, int level,
    ):
        cdef int64_t records = len(labels), nodes = len(children) - 1
        masses = np.zeros((records, nodes, 4))
        masses[:, :, 0] = costs[:, None]
        self.coefficients = np.zeros((records, 2 * nodes))
        self.outputs = np.zeros((records, 2 * nodes))
        cdef double[:, :, ::1] marginals = masses
        cdef double[:, ::1] coefficients = self.coefficients
        cdef double[:, ::1] outputs = self.outputs
        self.arrays = matrix, children, signs, labels, marginals
        self.dual = Dual(
            Tree(nodes, &children[0]), records, &matrix[0, 0], &labels[0], &signs[0, 0],
            &marginals[0, 0, 0], &coefficients[0, 0], &outputs[0, 0], level,
        )

    def slacks(self, const double[:, ::1] outputs not None, double scale):
        """Each record's greatest violation of a margin, with these outputs times `scale`."""
        cdef double[::1] found = np.empty(self.dual.records)
        with nogil:
            find_slacks(self.dual, &outputs[0, 0], scale, &found[0])
        return found.base

    def group_alike(self, int64_t[::1] order not None, double least_cosine, int64_t largest):
        """Reorders all records into groups of similar ones, and returns the groups' ends."""
        cdef vector[int64_t] ends
        with nogil:
            ends = group_alike(self.dual, &order[0], least_cosine, largest)
        return np.array(ends, np.int64)

    def ascend(
        self, const int64_t[::1] members not None, const int64_t[::1] ends not None,
        double least_slope, double least_rise, int most_passes,
    ):
        """Improves the marginals of these groups of records, and returns the dual's rise."""
        cdef Effort effort = Effort(least_slope, least_rise, most_passes)
        cdef double rise
        with nogil:
            rise = ascend(self.dual, &members[0], &ends[0], ends.shape[0], effort)
        return rise
