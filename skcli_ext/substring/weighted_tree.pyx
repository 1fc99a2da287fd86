"""Weights on a suffix tree: Theorem 1.5 and section 1.5 of Vishwanathan and Smola (2004).

A text is records laid end to end, each closed by -1; `offsets` are the records' starts in it.
`amounts` are what an occurrence counts at each start, or None for 1.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from skcli_ext.substring.suffix_tree cimport (
    Match,
    Node,
    SuffixTree,
    check_offsets,
    checked_symbol_count,
    common_prefixes,
    fetch_early,
    sort_suffixes,
)

import numpy as np

from skcli_ext.substring.suffix_tree import MAX_TEXT_LENGTH

cdef extern from *:
    int __builtin_clz(unsigned int) nogil


cdef struct Sum:
    # Kahan's: a million like terms would otherwise drift by more than 1e-12.
    double total
    double lost


cdef inline void add(Sum* running, double term) noexcept nogil:
    cdef double corrected = term - running.lost
    cdef double total = running.total + corrected
    running.lost = (total - running.total) - corrected
    running.total = total


cdef const double* checked_amounts(const double[::1] amounts, Py_ssize_t size) except? NULL:
    if amounts is None:
        return NULL
    if amounts.shape[0] != size:
        raise ValueError("every position needs an amount")
    return &amounts[0]


include "length_weights.pxi"
include "self_similarity.pxi"


@cython.final
cdef class WeightedTree:
    """A tree whose leaves weigh their record's coefficients, one for each output."""

    cdef SuffixTree tree
    cdef LengthWeights lengths
    cdef const int32_t[::1] owners
    cdef const double[::1] amount_view
    cdef const double* amounts
    cdef const double[:, ::1] coefficients
    cdef double leaf_factor
    cdef int outputs
    # Per inner node and output: the paper's lvs, times the node's rarity; and its val.
    cdef double[:, :, ::1] notes

    def __cinit__(
        self,
        SuffixTree tree not None,
        LengthWeights lengths not None,
        const int32_t[::1] owners not None,
        const double[:, ::1] coefficients not None,
        const double[::1] amounts=None,
        Rarity rarity=None,
    ):
        if owners.shape[0] != tree.leaf_count or not (
            0 <= np.min(owners) <= np.max(owners) < coefficients.shape[0]
        ):
            raise ValueError("every leaf needs a record with coefficients")
        if coefficients.shape[1] < 1 or (rarity is not None and rarity.tree is not tree):
            raise ValueError("the weights do not fit the tree")
        self.tree, self.lengths, self.owners = tree, lengths, owners
        self.coefficients, self.outputs = coefficients, coefficients.shape[1]
        self.amount_view, self.amounts = amounts, checked_amounts(amounts, tree.leaf_count)
        self.leaf_factor = 1 if rarity is None else rarity.leaf_factor
        self.notes = np.zeros((tree.inner_count, self.outputs, 2))
        cdef const double* factors = NULL
        if rarity is not None:
            factors = &rarity.factors[0]
        with nogil:
            self.annotate(factors)

    @property
    def nbytes(self):
        """The memory that the weights add to the tree's."""
        return self.notes.nbytes

    cdef inline double leaf_weight(self, int32_t leaf, int output) noexcept nogil:
        cdef double weight = self.coefficients[self.owners[leaf], output]
        return weight if self.amounts == NULL else weight * self.amounts[leaf]

    cdef inline double weight(self, int32_t node, int output) noexcept nogil:
        if node < self.tree.leaf_count:
            return self.leaf_factor * self.leaf_weight(node, output)
        return self.notes[node - self.tree.leaf_count, output, 0]

    cdef void annotate(self, const double* factors) noexcept nogil:
        cdef const Node* nodes = self.tree.nodes
        cdef int32_t n = self.tree.leaf_count, inner, edge, child
        cdef int output
        cdef double along
        for inner in range(self.tree.inner_count):
            for edge in range(nodes[inner].first_edge, nodes[inner + 1].first_edge):
                child = self.tree.edges.targets[edge]
                for output in range(self.outputs):
                    self.notes[inner, output, 0] += (
                        self.leaf_weight(child, output)
                        if child < n
                        else self.notes[child - n, output, 0]
                    )
        for inner in range(self.tree.inner_count - 1, -1, -1):
            for edge in range(nodes[inner].first_edge, nodes[inner + 1].first_edge):
                child = self.tree.edges.targets[edge] - n
                if child < 0:
                    continue
                along = self.lengths.between(nodes[inner].depth, nodes[child].depth)
                for output in range(self.outputs):
                    if factors != NULL:
                        self.notes[child, output, 0] *= factors[child]
                    self.notes[child, output, 1] = (
                        self.notes[inner, output, 1] + along * self.notes[child, output, 0]
                    )

    cdef inline double worth(self, Match match, int output) noexcept nogil:
        """What all the prefixes of a match add up to: one term of equation 1.6."""
        cdef int32_t floor = match.floor - self.tree.leaf_count
        cdef double along = self.lengths.between(self.tree.nodes[floor].depth, match.length)
        return self.notes[floor, output, 1] + along * self.weight(match.ceiling, output)

    cdef inline void prefetch(self, Match match) noexcept nogil:
        cdef int32_t n = self.tree.leaf_count
        fetch_early(self.tree.nodes + (match.floor - n))
        fetch_early(&self.notes[match.floor - n, 0, 0])
        if match.ceiling < n:
            fetch_early(&self.owners[match.ceiling])
        else:
            fetch_early(&self.notes[match.ceiling - n, 0, 0])

    cdef inline Match shortened(self, Match match, int32_t length) noexcept nogil:
        """The match cut to at most `length`, with its floor strictly above it. Needs the jumps."""
        if length < match.length:
            match.length = length
            match.ceiling = self.tree.ancestor(match.ceiling, length)
        match.floor = self.tree.parent_of[match.ceiling]
        return match

    cdef inline void step_up(self, Match* match) noexcept nogil:
        """Drop the last symbol of a shortened match."""
        match.length -= 1
        if match.length == self.tree.nodes[match.floor - self.tree.leaf_count].depth:
            match.ceiling, match.floor = match.floor, self.tree.parent_of[match.floor]

    def sums(
        self,
        const int32_t[::1] text not None,
        const int64_t[::1] offsets not None,
        const double[::1] amounts=None,
    ):
        """Σ_j coefficients[j, o] · K(x, record j) for each record x of the text."""
        check_offsets(offsets, text)
        cdef const double* amount = checked_amounts(amounts, text.shape[0])
        cdef int32_t[:, ::1] found = self.tree.matches(text)
        cdef const Match* matches = <Match*>&found[0, 0]
        result = np.empty((offsets.shape[0] - 1, self.outputs))
        cdef double[:, ::1] sums = result
        cdef int64_t record, i, last = text.shape[0] - 1
        cdef int output
        cdef double term
        cdef vector[Sum] running
        with nogil:
            for record in range(sums.shape[0]):
                running.assign(self.outputs, Sum(0, 0))
                for i in range(offsets[record], offsets[record + 1]):
                    self.prefetch(matches[min(i + 16, last)])
                    for output in range(self.outputs):
                        term = self.worth(matches[i], output)
                        add(&running[output], term if amount == NULL else term * amount[i])
                for output in range(self.outputs):
                    sums[record, output] = running[output].total
        return result

    def shares(self, const int32_t[::1] text not None, const double[::1] amounts=None):
        """`sums` by position: each occurrence of a substring is split evenly over its symbols."""
        cdef const double* amount = checked_amounts(amounts, text.shape[0])
        cdef int32_t[:, ::1] found = self.tree.matches(text)
        cdef const Match* matches = <Match*>&found[0, 0]
        self.tree.need_jumps()
        result = np.zeros((text.shape[0], self.outputs))
        cdef double[:, ::1] shares = result
        cdef int64_t i
        cdef int output
        cdef Match match
        cdef double each
        cdef vector[double] longer
        with nogil:
            for i in range(text.shape[0]):
                match = self.shortened(matches[i], self.lengths.longest)
                longer.assign(self.outputs, 0)
                while match.length:
                    each = self.lengths.between(match.length - 1, match.length) / match.length
                    if amount != NULL:
                        each *= amount[i]
                    for output in range(self.outputs):
                        longer[output] += each * self.weight(match.ceiling, output)
                        shares[i + match.length - 1, output] += longer[output]
                    self.step_up(&match)
        return result

    def window_sums(self, const int32_t[::1] text not None, int32_t window):
        """`sums` of every window of one record, from one pass of matching statistics.

        A match counts whole in the windows that hold it, and cut short in those whose end it
        crosses.
        """
        cdef int64_t count = window_count(text, window), i, start, end, pivot
        cdef int32_t[:, ::1] found = self.tree.matches(text)
        cdef Match* matches = <Match*>&found[0, 0]
        self.tree.need_jumps()
        result = np.zeros((count, self.outputs))
        cdef double[:, ::1] sums = result
        cdef double[::1] to_pivot = np.empty(text.shape[0])
        cdef int output
        cdef Match match
        cdef double older, newer
        with nogil:
            for i in range(text.shape[0]):
                match = matches[i] = self.shortened(matches[i], min(window, self.lengths.longest))
                while match.length > 1:
                    self.step_up(&match)
                    start = i + match.length - window
                    if 0 <= start < count:
                        for output in range(self.outputs):
                            sums[start, output] += self.worth(match, output)
            # Whole matches are those in [start, end). Summing outwards from a pivot between the
            # two needs no subtraction.
            for output in range(self.outputs):
                pivot = end = 0
                newer = 0
                for start in range(count):
                    while end < start + window and end + matches[end].length <= start + window:
                        to_pivot[end] = self.worth(matches[end], output)
                        newer += to_pivot[end]
                        end += 1
                    if start >= pivot:
                        pivot = end
                        older = newer = 0
                        for i in range(end - 1, start - 1, -1):
                            older = to_pivot[i] = to_pivot[i] + older
                    sums[start, output] += to_pivot[start] + newer
        return result
