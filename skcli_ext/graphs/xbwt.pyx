"""The XBW transform (Ferragina et al. 2009) of a trie of label strings, and their counts.

A row is a trie node. Rows are sorted by their upward paths, whose labels carry their depth, so each
depth is one segment and siblings are neighbours. S_last marks the last of each group of siblings.
S_α holds each row's symbol in a wavelet tree, with the top bit set for a leaf. Sorting a segment
stably by S_α puts its inner nodes in the order of their groups of children, which is how the
transform is navigated. A node's place in that order is its *number*.
"""

include "bit_vector.pxi"
include "wavelet_tree.pxi"
include "postings.pxi"


def transform(const int32_t[::1] parents, const int32_t[::1] symbols, int height, int max_length):
    cdef int64_t size = parents.shape[0], node, child, place, row = 0
    cdef uint64_t[::1] last = empty_words(size), planes = empty_words(size * height)
    cdef int64_t[::1] segments = np.zeros(max_length + 2, dtype=np.int64)
    cdef int32_t[::1] order = np.empty(size, dtype=np.int32)
    cdef vector[int32_t] first_child, next_sibling, codes, waiting
    cdef int32_t leaf = 1 << (height - 1)
    cdef int depth
    if size == 0:
        return last.base, planes.base, segments.base, order.base
    with nogil:
        first_child.assign(size + 1, -1)  # Shifted by one, for the root.
        next_sibling.resize(size)
        codes.resize(size)
        for node in range(size):
            next_sibling[node] = first_child[parents[node] + 1]
            first_child[parents[node] + 1] = node
        for depth in range(max_length + 1):
            for place in range(segments[depth - 1] if depth else -1, segments[depth]):
                child = first_child[order[place] + 1 if depth else 0]
                if child < 0:
                    break  # Leaves come last.
                while child >= 0:
                    order[row] = child
                    codes[row] = symbols[child] | (leaf if first_child[child + 1] < 0 else 0)
                    row += 1
                    child = next_sibling[child]
                set_bit(&last[0], row - 1)
            segments[depth + 1] = row
            write_planes(
                &planes[0], size, height, 0, codes.data(), &order[0], segments[depth], row, waiting
            )
    return last.base, planes.base, segments.base, order.base


@cython.final
cdef class Xbwt:
    cdef BitVector last
    cdef readonly WaveletTree labels
    cdef const int64_t[::1] segments
    cdef int32_t symbol_count, leaf

    def __init__(
        self, last_words, plane_words, const int64_t[::1] segments, int height, int32_t symbol_count
    ):
        if len(segments) < 2 or segments[0] != 0 or np.any(np.sort(segments) != segments):
            raise ValueError("the depths' rows are out of order")
        cdef int64_t depth, low, high, groups, size = segments[len(segments) - 1]
        self.labels = WaveletTree(plane_words, size, height)
        self.last, self.segments = BitVector(last_words, size), segments
        self.symbol_count, self.leaf = symbol_count, 1 << (height - 1)
        if not 0 <= symbol_count <= self.leaf:
            raise ValueError("there are more labels than the wavelet tree can hold")
        # Navigation stays in bounds if each depth has one group for each inner node above it.
        cdef int64_t inner = size > 0
        for depth in range(len(segments) - 1):
            low, high = segments[depth], segments[depth + 1]
            groups = self.last.ones_before(high) - self.last.ones_before(low)
            if groups != inner or (low < high and not self.last.bit(high - 1)):
                raise ValueError("the groups of children do not match their parents")
            inner = high - low - self.labels.planes.ones_before(high)
            inner += self.labels.planes.ones_before(low)
        if inner:
            raise ValueError("a path goes on past the greatest length")

    cdef inline Span children(self, int depth, int64_t parent) noexcept nogil:
        """The paper's GetChild: the rows at this depth below an inner node, or below the root."""
        cdef int64_t low = self.segments[depth]
        cdef int64_t group = self.last.ones_before(low)
        if depth:
            group += parent - self.segments[depth - 1]
        cdef int64_t start = self.last.run_start(group), stop = self.last.run_start(group + 1)
        return Span(low, self.segments[depth + 1], start, stop)

    def find(self, symbols):
        cdef int64_t node = -1
        cdef int32_t symbol
        cdef Span rows, found
        cdef int depth = 0
        cdef bint inner = self.labels.size > 0
        for symbol in symbols:
            if not (inner and 0 <= symbol < self.symbol_count):
                return -1
            rows = self.children(depth, node)
            found = self.labels.descend(rows, symbol)
            inner = found.start < found.stop
            if not inner:
                found = self.labels.descend(rows, symbol | self.leaf)
                if found.start == found.stop:
                    return -1
            node, depth = found.start, depth + 1
        return node

    def traverse(self, int max_length):
        # The traversal of Heinonen et al. (2012): list the symbols in a path's range of rows, and
        # go on to the range of each inner one. Breadth first, it reads S_last from end to end.
        if not 0 <= max_length < len(self.segments) - 1:
            raise IndexError(max_length)
        cdef int64_t size = self.segments[max_length + 1], parent
        cdef int32_t[::1] parents = np.empty(size, dtype=np.int32)
        cdef int32_t[::1] symbols = np.empty(size, dtype=np.int32)
        cdef int64_t[::1] seen_below = np.full(self.symbol_count, -2, dtype=np.int64)
        cdef vector[Hit] hits
        cdef Hit hit
        cdef Span rows
        cdef int32_t symbol
        cdef int depth
        with nogil:
            for depth in range(max_length + 1):
                rows.low, rows.high = self.segments[depth], self.segments[depth + 1]
                rows.stop, parent = rows.low, self.segments[depth - 1] if depth else -1
                while rows.stop < rows.high:
                    rows.start = rows.stop
                    while not self.last.bit(rows.stop):
                        rows.stop += 1
                    rows.stop += 1
                    hits.clear()
                    self.labels.search(0, rows, 0, hits)
                    for hit in hits:
                        symbol = hit.code & (self.leaf - 1)
                        if symbol >= self.symbol_count or seen_below[symbol] == parent:
                            with gil:
                                raise ValueError("a path has an unknown or repeated label")
                        seen_below[symbol] = parent
                        parents[hit.position], symbols[hit.position] = parent, symbol
                    parent += 1
        return parents.base, symbols.base
