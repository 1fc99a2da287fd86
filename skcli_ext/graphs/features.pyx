"""Colours and shortest paths of graphs, and the merging of features that always occur alike."""

from cpython.exc cimport PyErr_CheckSignals

include "arrays.pxi"
include "refinement.pxi"


def refine(graphs, const int32_t[::1] colours):
    cdef GraphArrays arrays = GraphArrays(graphs)
    cdef int32_t[::1] refined = np.empty(len(colours), dtype=np.int32)
    cdef int32_t count = 0
    if len(colours):
        with nogil:
            count = refine_colours(arrays, 0, colours.shape[0], &colours[0], &refined[0])
    return refined.base, count


def count_distances(graphs, size_t most_counts):
    cdef GraphArrays g = GraphArrays(graphs)
    cdef int64_t graph, first, size, source, node, arc, target, head, tail, layer_end
    cdef int64_t largest = graphs.sizes().max(initial=0)
    cdef int64_t[::1] offsets = np.zeros(len(graphs) + 1, dtype=np.int64)
    cdef int64_t[::1] queue = np.empty(largest + 1, dtype=np.int64)
    cdef int64_t[::1] seen_from = np.full(largest, -1, dtype=np.int64)
    cdef LabelTrie stems, triples  # (first label, distance), then (that, second label)
    cdef vector[int32_t] features
    cdef vector[double] counts, tally
    cdef int32_t distance, stem, feature
    cdef size_t i
    cdef bint unseen
    with nogil:
        for graph in range(offsets.shape[0] - 1):
            first = g.node_offsets[graph]
            size = g.node_offsets[graph + 1] - first
            for source in range(first, first + size):
                if features.size() > most_counts:
                    with gil:
                        return offsets.base[:graph + 1], None, None, None
                if source % 1024 == 0:
                    with gil:
                        PyErr_CheckSignals()
                queue[0], seen_from[source - first] = source, source
                head, tail, distance = 0, 1, 0
                while head < tail:
                    layer_end = tail
                    for head in range(head, layer_end):
                        node = queue[head]
                        for arc in range(g.arc_offsets[node], g.arc_offsets[node + 1]):
                            target = g.targets[arc]
                            unseen = seen_from[target - first] != source
                            seen_from[target - first], queue[tail] = source, target
                            tail += unseen
                    head, distance = layer_end, distance + 1
                    stem = stems.child(g.node_labels[source], distance)
                    for node in range(head, tail):
                        feature = triples.child(stem, g.node_labels[queue[node]])
                        if <size_t>feature == tally.size():
                            tally.push_back(0)
                        if tally[feature] == 0:
                            features.push_back(feature)
                        tally[feature] += 1
            for i in range(counts.size(), features.size()):
                counts.push_back(tally[features[i]])
                tally[features[i]] = 0
            offsets[graph + 1] = features.size()
    first_labels, distances = trie_arrays(stems)
    stem_of, second_labels = trie_arrays(triples)
    amounts = copied(counts.data(), counts.size(), np.float64)
    meanings = np.column_stack([first_labels[stem_of], second_labels, distances[stem_of]])
    return offsets.base, as_array(features), amounts, meanings


def alike_features(
    const int64_t[::1] offsets,
    const int32_t[::1] features,
    const int32_t[::1] counts,
    int32_t feature_count,
):
    """Partition refinement: each record splits the classes by its counts. No hash is trusted."""
    cdef int64_t[::1] classes = np.zeros(feature_count, dtype=np.int64)
    cdef int32_t[::1] leaders = np.empty(feature_count, dtype=np.int32)
    cdef LabelTrie splits, numbers
    cdef vector[int32_t] firsts
    cdef int64_t record, at, old, made = 1
    cdef int32_t feature, split, number
    with nogil:
        for record in range(offsets.shape[0] - 1):
            splits.clear()
            for at in range(offsets[record], offsets[record + 1]):
                old = classes[features[at]]
                # A parent has 31 bits, so rare huge class numbers take a second step.
                split = splits.child(<int32_t>(old & 0x3fffffff), counts[at])
                if old >> 30:
                    split = splits.child(split | 0x40000000, <int32_t>(old >> 30))
                classes[features[at]] = made + split
            made += splits.size()
        for feature in range(feature_count):
            old = classes[feature]
            number = numbers.child(<int32_t>(old >> 30), <int32_t>(old & 0x3fffffff))
            if <size_t>number == firsts.size():
                firsts.push_back(feature)
            leaders[feature] = firsts[number]
    return leaders.base
