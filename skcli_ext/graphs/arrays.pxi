# What the graph extensions share: a view of skcli.records.graphs.Graphs, and a trie.

include "../structures/label_trie.pxi"


@cython.final
cdef class GraphArrays:
    cdef const int64_t[::1] node_offsets, arc_offsets, targets
    cdef const int32_t[::1] node_labels, arc_labels

    def __init__(self, graphs):
        self.node_offsets = graphs.node_offsets
        self.arc_offsets = graphs.arc_offsets
        self.targets = graphs.targets
        self.node_labels = graphs.node_labels
        self.arc_labels = graphs.arc_labels
