"""Enumerates paths or walks into a trie of label strings, and estimates their number."""

from libcpp.memory cimport unique_ptr

include "arrays.pxi"


cdef extern from "graphs/path_search.h" nogil:
    cdef struct LabelledArcs:
        const int64_t* node_offsets
        const int64_t* arc_offsets
        const int64_t* targets
        const int32_t* node_labels
        const int32_t* arc_labels

    cdef cppclass PathSearch:
        LabelTrie trie
        vector[int32_t] strings, counts
        PathSearch(const LabelledArcs&, int, int64_t, bint walks, bint spell) except +
        int64_t count(int64_t graph) except +


cdef inline uint64_t next_random(uint64_t* state) noexcept nogil:
    """SplitMix64."""
    state[0] += 0x9e3779b97f4a7c15ULL
    cdef uint64_t mixed = (state[0] ^ (state[0] >> 30)) * 0xbf58476d1ce4e5b9ULL
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebULL
    return mixed ^ (mixed >> 31)


@cython.final
cdef class StringTable:
    cdef LabelTrie strings

    def __len__(self):
        return self.strings.size()

    def trie(self):
        return trie_arrays(self.strings)

    def graft(self, const int32_t[::1] parents, const int32_t[::1] symbols):
        cdef int32_t[::1] nodes = np.empty(len(parents), dtype=np.int32)
        cdef Py_ssize_t i
        with nogil:
            for i in range(parents.shape[0]):
                nodes[i] = self.strings.child(
                    -1 if parents[i] < 0 else nodes[parents[i]], symbols[i]
                )
        return nodes.base


@cython.final
cdef class PathCounter:
    cdef GraphArrays graphs
    cdef LabelledArcs arcs
    cdef int max_length
    cdef int64_t limit
    cdef bint walks

    def __init__(self, graphs, int max_length, int64_t limit, bint walks=False):
        if max_length < 0:
            raise ValueError("a length cannot be negative")
        cdef GraphArrays g = GraphArrays(graphs)
        self.graphs, self.max_length, self.limit, self.walks = g, max_length, limit, walks
        self.arcs = LabelledArcs(
            &g.node_offsets[0], &g.arc_offsets[0], &g.targets[0],
            &g.node_labels[0], &g.arc_labels[0],
        )

    def count(self, int64_t first, int64_t stop, int64_t budget):
        cdef unique_ptr[PathSearch] owner
        owner.reset(new PathSearch(self.arcs, self.max_length, self.limit, self.walks, True))
        cdef PathSearch* search = owner.get()
        cdef vector[int32_t] lengths
        cdef int64_t graph, paths, before
        with nogil:
            for graph in range(first, stop):
                before = search.strings.size()
                paths = search.count(graph)
                if paths > self.limit:
                    break
                lengths.push_back(search.strings.size() - before)
                budget -= paths
                if budget <= 0:
                    break
        batch = as_array(lengths), as_array(search.strings), as_array(search.counts)
        return trie_arrays(search.trie), batch

    def fits(self, int64_t graph, int length):
        cdef unique_ptr[PathSearch] search
        cdef int64_t paths
        search.reset(new PathSearch(self.arcs, max(length, 0), self.limit, self.walks, False))
        with nogil:
            paths = search.get().count(graph)
        return paths <= self.limit

    def estimate(self, const int64_t[::1] chosen, int probes):
        cdef double[:, ::1] paths = np.zeros((len(chosen), self.max_length + 1))
        # For each node, the last descent that passed it.
        cdef int64_t[::1] passed = np.zeros(self.graphs.node_labels.shape[0], np.int64)
        cdef int64_t i, first, size, descent
        cdef uint64_t state
        with nogil:
            for i in range(chosen.shape[0]):
                first = self.graphs.node_offsets[chosen[i]]
                size = self.graphs.node_offsets[chosen[i] + 1] - first
                state = 0
                for descent in range(i * probes, (i + (size > 0)) * probes):
                    self.probe(
                        first + <int64_t>(next_random(&state) % <uint64_t>size),
                        <double>size / probes, &state, &passed[0], descent + 1, &paths[i, 0],
                    )
        return paths.base

    cdef void probe(
        self, int64_t node, double weight, uint64_t* state, int64_t* passed, int64_t descent,
        double* paths,
    ) noexcept nogil:
        """Knuth's estimate of a tree's size: a random descent stands for all that it passed by."""
        cdef int64_t arc, choices, pick
        cdef int depth
        for depth in range(self.max_length + 1):
            paths[depth] += weight
            if not self.walks:
                passed[node] = descent
            choices = 0
            for arc in range(self.graphs.arc_offsets[node], self.graphs.arc_offsets[node + 1]):
                choices += passed[self.graphs.targets[arc]] != descent
            if choices == 0:
                break
            weight = min(weight * choices, 1e300)
            pick, arc = next_random(state) % <uint64_t>choices, self.graphs.arc_offsets[node] - 1
            while pick >= 0:
                arc += 1
                pick -= passed[self.graphs.targets[arc]] != descent
            node = self.graphs.targets[arc]


def sum_along_strings(
    const int32_t[::1] parents, const int32_t[::1] symbols, const uint8_t[::1] of
):
    cdef int32_t[::1] sums = np.empty(len(parents), dtype=np.int32)
    cdef Py_ssize_t i
    with nogil:
        for i in range(parents.shape[0]):
            sums[i] = of[symbols[i]] + (sums[parents[i]] if parents[i] >= 0 else 0)
    return sums.base
