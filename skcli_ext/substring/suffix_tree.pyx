"""A suffix tree with suffix links, in flat arrays, and matching statistics against it."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport equal
from libcpp.vector cimport vector

import numpy as np

include "suffix_sort.pxi"
include "suffix_walk.pxi"

# Leaves and inner nodes share 31-bit numbers.
MAX_TEXT_LENGTH = 2**30 - 1


cdef int32_t checked_symbol_count(const int32_t[::1] text) except -1:
    """One more than the largest code of a text that the loops can trust."""
    cdef Py_ssize_t p, n = text.shape[0]
    cdef int32_t least = -1, most = -1
    if n == 0 or text[n - 1] != -1:
        raise ValueError("a text must end in -1")
    with nogil:
        for p in range(n):
            least, most = min(least, text[p]), max(most, text[p])
    if least < -1 or most > INT32_MAX - 2:
        raise ValueError("a symbol code is out of range")
    return most + 1


cdef int check_offsets(const int64_t[::1] offsets, const int32_t[::1] text) except -1:
    """Refuse offsets that do not cut the whole text into records, each closed by -1."""
    cdef Py_ssize_t record, count = offsets.shape[0] - 1
    if count < 1 or offsets[0] != 0 or offsets[count] != text.shape[0]:
        raise ValueError("the offsets do not span the text")
    for record in range(count):
        if not offsets[record] < offsets[record + 1] <= text.shape[0]:
            raise ValueError("the offsets do not ascend")
        if text[offsets[record + 1] - 1] != -1:
            raise ValueError("a record must end in -1")
    return 0


@cython.final
cdef class SuffixTree:
    """Built in linear time from the sorted suffixes. It keeps `text`, which must not change.

    -1 ends a record or stands for an unknown symbol; it matches nothing, so no path goes past it.
    The leaf of suffix p is node p. Inner nodes follow, children first and the root last.
    """

    def __cinit__(self, const int32_t[::1] text not None):
        self.symbol_count = checked_symbol_count(text)
        if text.shape[0] > MAX_TEXT_LENGTH:
            raise ValueError("the text is too long")
        cdef int32_t n = text.shape[0]
        self.arrays = [np.asarray(text)]
        self.text, self.leaf_count = &text[0], n
        cdef int32_t[::1] order = np.empty(n, np.int32)
        cdef int32_t[::1] common = np.empty(n, np.int32)
        with nogil:
            sort_suffixes(self.text, n, self.symbol_count, &order[0])
            common_prefixes(self.text, n, &order[0], &common[0])
            self.inner_count = count_inner_nodes(&common[0], n)
        self.node_count = n + self.inner_count
        self.root = self.node_count - 1
        self.nodes = <Node*>self.allocate(self.inner_count + 1, sizeof(Node))
        self.edges.targets = <int32_t*>self.allocate(self.node_count, sizeof(int32_t))
        if self.symbol_count < 256:
            self.edges.narrow = <uint8_t*>self.allocate(self.node_count, 1)
        else:
            self.edges.wide = <int32_t*>self.allocate(self.node_count, sizeof(int32_t))
        with nogil:
            self.add_nodes(&order[0], &common[0])
            self.add_links()

    cdef void* allocate(self, size_t count, size_t size) except NULL:
        # NumPy asks for huge pages, which matter to walks that jump about.
        array = np.empty(count * size, np.uint8)
        self.arrays.append(array)
        cdef uint8_t[::1] view = array
        return &view[0]

    @property
    def nbytes(self):
        """The memory held, the text included."""
        return sum([array.nbytes for array in self.arrays])

    cdef int add_nodes(self, int32_t* order, int32_t* common) except -1 nogil:
        """Close intervals of sorted suffixes, bottom up.

        Subtrees that await a parent are stacked over the part of both arrays that has been read,
        each with the prefix it shares with the one below it.
        """
        cdef int32_t n = self.leaf_count, rank, following, depth, first, slot, child, start = 0
        cdef int32_t top = -1, inner = 0, edge = 0
        for rank in range(n):
            top += 1
            order[top], common[top] = order[rank], common[rank]
            following = common[rank + 1] if rank + 1 < n else -1
            while common[top] > following and inner < self.inner_count:
                depth, first = common[top], top
                while first > 0 and common[first] == depth:
                    first -= 1
                self.nodes[inner].first_edge = edge
                for slot in range(first, top + 1):
                    child = order[slot]
                    start = child if child < n else self.nodes[child - n].start
                    self.edges.targets[edge] = child
                    if self.edges.narrow != NULL:
                        self.edges.narrow[edge] = self.text[start + depth] + 1
                    else:
                        self.edges.wide[edge] = self.text[start + depth]
                    edge += 1
                self.nodes[inner].depth, self.nodes[inner].start = depth, start
                top = first
                order[top] = n + inner
                inner += 1
        self.nodes[inner] = Node(0, 0, 0, edge)
        return 0

    cdef void add_links(self) noexcept nogil:
        """From each parent's link, skip down the rest of the child's string.

        Every node skipped is a distinct implicit Weiner link, and there are O(n) of those.
        """
        cdef int32_t n = self.leaf_count, inner, edge, link
        cdef Node* child
        cdef Node* linked
        self.nodes[self.inner_count - 1].link = self.root
        for inner in range(self.inner_count - 1, -1, -1):
            for edge in range(self.nodes[inner].first_edge, self.nodes[inner + 1].first_edge):
                if self.edges.targets[edge] < n:
                    continue
                child = self.nodes + (self.edges.targets[edge] - n)
                link = self.nodes[inner].link
                linked = self.nodes + (link - n)
                while linked.depth < child.depth - 1:
                    link = find_child(
                        &self.edges, linked, self.text[child.start + 1 + linked.depth]
                    )
                    linked = self.nodes + (link - n)
                child.link = link

    cdef void match_into(self, const int32_t* query, int64_t size, Match* matches) noexcept nogil:
        """Chang and Lawler's (1994) walk. The query ends in -1.

        Each step misses the cache in a large tree, so several stretches of the query take turns.
        """
        cdef Walk[WALKS] walks
        cdef int lane, count = 1
        cdef int64_t start
        walks[0] = Walk(query, query + size, matches, self.root, -1, 0)
        if self.leaf_count > CACHED_LEAVES and size > 4 * WALKS:
            for lane in range(1, WALKS):
                start = size // WALKS * lane
                if is_cheap_start(self, query + start):
                    walks[count - 1].stop = query + start
                    walks[count] = Walk(
                        query + start, query + size, matches + start, self.root, -1, 0
                    )
                    count += 1
        while count > 1:
            for lane in range(count):
                choose_child(self, &walks[lane])
                prefetch_nodes(self, &walks[lane])
            for lane in range(count - 1, -1, -1):
                advance(self, &walks[lane])
                prefetch_edges(self, &walks[lane])
                if walks[lane].suffix == walks[lane].stop:
                    count -= 1
                    walks[lane] = walks[count]
        cdef Walk last = walks[0]
        while count and last.suffix != last.stop:
            choose_child(self, &last)
            advance(self, &last)

    def match(self, const int32_t[::1] query not None):
        """Matching statistics: each suffix's longest match, and the nodes around its end.

        A match that ends on a node has it as both floor and ceiling.
        """
        return tuple(np.ascontiguousarray(self.matches(query).T))

    cdef object matches(self, const int32_t[::1] query):
        """An array that holds a Match for each position."""
        checked_symbol_count(query)
        found = np.empty((query.shape[0], 3), np.int32)
        cdef int32_t[:, ::1] view = found
        with nogil:
            self.match_into(&query[0], query.shape[0], <Match*>&view[0, 0])
        return found

    def parents(self):
        """Each node's parent; the root is its own."""
        if self.parent_array is not None:
            return self.parent_array
        array = np.empty(self.node_count, np.int32)
        cdef int32_t[::1] parents = array
        cdef int32_t inner, edge
        for inner in range(self.inner_count):
            for edge in range(self.nodes[inner].first_edge, self.nodes[inner + 1].first_edge):
                parents[self.edges.targets[edge]] = self.leaf_count + inner
        parents[self.root] = self.root
        # Should two threads both get here, `arrays` keeps the memory of each alive.
        self.arrays.append(array)
        self.parent_array, self.parent_of = array, &parents[0]
        array.flags.writeable = False
        return array

    def strings(self):
        """Each node's string, as a start in the text and a length. A leaf's stops before -1."""
        starts, depths = np.empty((2, self.node_count), np.int32)
        cdef int32_t[::1] start = starts, depth = depths
        cdef int32_t n = self.leaf_count, node, run = 0
        for node in range(n - 1, -1, -1):
            run = run + 1 if self.text[node] >= 0 else 0
            start[node], depth[node] = node, run
        for node in range(n, self.node_count):
            start[node], depth[node] = self.nodes[node - n].start, self.nodes[node - n].depth
        return starts, depths

    cdef int need_jumps(self) except -1:
        """Skew-binary jump pointers (Myers 1983) reach any ancestor in O(log n) steps."""
        if self.jump_array is not None:
            return 0
        self.parents()
        array = np.empty(self.inner_count, np.int32)
        cdef int32_t[::1] jumps = array
        cdef int32_t[::1] levels = np.zeros(self.inner_count, np.int32)
        cdef int32_t inner, parent, far, root = self.inner_count - 1
        jumps[root] = root
        for inner in range(root - 1, -1, -1):
            parent = self.parent_of[self.leaf_count + inner] - self.leaf_count
            levels[inner] = levels[parent] + 1
            far = jumps[parent]
            if levels[parent] - levels[far] == levels[far] - levels[jumps[far]]:
                jumps[inner] = jumps[far]
            else:
                jumps[inner] = parent
        self.arrays.append(array)
        self.jump_array, self.jump_of = array, &jumps[0]
        return 0

    cdef int32_t ancestor(self, int32_t node, int32_t length) noexcept nogil:
        """The highest node at least `length` deep on the way to `node`. Needs the jumps."""
        cdef int32_t n = self.leaf_count, far
        while node != self.root and self.nodes[self.parent_of[node] - n].depth >= length:
            far = -1 if node < n else self.jump_of[node - n]
            node = n + far if far >= 0 and self.nodes[far].depth >= length else self.parent_of[node]
        return node

    def ancestors(self, const int32_t[::1] nodes not None, const int32_t[::1] lengths not None):
        """The ceiling of the first `lengths[i]` symbols of each node's string."""
        cdef Py_ssize_t i, count = nodes.shape[0]
        if lengths.shape[0] != count:
            raise ValueError("every node needs a length")
        if count and not 0 <= np.min(nodes) <= np.max(nodes) < self.node_count:
            raise ValueError("no such node")
        self.need_jumps()
        found = np.empty(count, np.int32)
        cdef int32_t[::1] view = found
        with nogil:
            for i in range(count):
                view[i] = self.ancestor(nodes[i], lengths[i])
        return found


cdef int32_t count_inner_nodes(const int32_t* common, int32_t n) except -1 nogil:
    cdef vector[int32_t] open_depths
    cdef int32_t rank, count = 1
    open_depths.push_back(0)
    for rank in range(1, n):
        while open_depths.back() > common[rank]:
            open_depths.pop_back()
        if open_depths.back() < common[rank]:
            open_depths.push_back(common[rank])
            count += 1
    return count
