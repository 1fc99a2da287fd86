# One round of Weisfeiler-Lehman refinement. Include arrays.pxi first.

from libcpp.algorithm cimport sort


cdef int32_t refine_colours(
    GraphArrays graphs, int64_t first, int64_t count, const int32_t* old, int32_t* new
) except -1 nogil:
    """Recolour the `count` nodes from `first`, and return the number of colours.

    Two nodes get one colour if they had one, and their arcs have the same labels and end colours.
    """
    cdef LabelTrie spellings, numbers
    cdef vector[uint64_t] arcs
    cdef int64_t node, arc
    cdef int32_t spelling
    cdef size_t i
    for node in range(count):
        arcs.clear()
        for arc in range(graphs.arc_offsets[first + node], graphs.arc_offsets[first + node + 1]):
            arcs.push_back(
                <uint64_t>graphs.arc_labels[arc] << 32 | <uint64_t>old[graphs.targets[arc] - first]
            )
        sort(arcs.begin(), arcs.end())
        spelling = spellings.child(-1, old[node])
        for i in range(arcs.size()):
            # A label is spelt once for its run of arcs, negated to tell it from a colour.
            if arcs[i] >> 32 != (arcs[i - 1] >> 32 if i else 0):
                spelling = spellings.child(spelling, -<int32_t>(arcs[i] >> 32))
            spelling = spellings.child(spelling, <int32_t>(arcs[i] & 0x7fffffff))
        new[node] = numbers.child(-1, spelling)
    return numbers.size()
