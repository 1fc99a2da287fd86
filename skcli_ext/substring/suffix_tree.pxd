cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t


cdef extern from *:
    """
    // Without the asm, GCC drops calls to a function that only prefetches.
    static inline void fetch_early(const void* address) {
        __builtin_prefetch(address);
        __asm__ __volatile__("");
    }
    """
    void fetch_early(const void* address) noexcept nogil


cdef struct Node:
    int32_t depth
    # Where one occurrence of the node's string starts.
    int32_t start
    int32_t link
    # The edges end where the next node's begin.
    int32_t first_edge


cdef struct Edges:
    # Sorted by first symbol within a node. Symbols take one byte (code + 1) if they all fit.
    uint8_t* narrow
    int32_t* wide
    int32_t* targets


cdef struct Match:
    int32_t length
    int32_t floor
    int32_t ceiling


@cython.final
cdef class SuffixTree:
    cdef readonly int32_t leaf_count, inner_count, node_count, root, symbol_count
    cdef const int32_t* text
    # Inner node v is nodes[v - leaf_count]; children come before their parents.
    cdef Node* nodes
    cdef Edges edges
    cdef const int32_t* parent_of
    cdef const int32_t* jump_of
    cdef list arrays
    cdef object parent_array, jump_array

    cdef void* allocate(self, size_t count, size_t size) except NULL
    cdef int add_nodes(self, int32_t* order, int32_t* common) except -1 nogil
    cdef void add_links(self) noexcept nogil
    cdef void match_into(self, const int32_t* query, int64_t n, Match* matches) noexcept nogil
    cdef object matches(self, const int32_t[::1] query)
    cdef int need_jumps(self) except -1
    cdef int32_t ancestor(self, int32_t node, int32_t length) noexcept nogil


cdef int sort_suffixes(
    const int32_t* text, int32_t n, int32_t symbol_count, int32_t* order
) except -1 nogil
cdef int common_prefixes(
    const int32_t* text, int32_t n, const int32_t* order, int32_t* common
) except -1 nogil
cdef int32_t checked_symbol_count(const int32_t[::1] text) except -1
cdef int check_offsets(const int64_t[::1] offsets, const int32_t[::1] text) except -1


cdef inline int32_t edge_symbol(const Edges* edges, int32_t edge) noexcept nogil:
    return edges.narrow[edge] - 1 if edges.narrow != NULL else edges.wide[edge]


cdef inline int32_t find_child(const Edges* edges, const Node* node, int32_t symbol) noexcept nogil:
    """The child whose edge starts with `symbol`, which is not -1; or -1."""
    cdef int32_t edge = node.first_edge, half
    cdef int32_t count = node[1].first_edge - edge
    while count > 1:
        half = count >> 1
        edge += half if edge_symbol(edges, edge + half) <= symbol else 0
        count -= half
    return edges.targets[edge] if edge_symbol(edges, edge) == symbol else -1
