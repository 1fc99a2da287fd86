"""Which records lie below each inner node of a suffix tree of many (the paper's Lemma 1.7)."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.algorithm cimport upper_bound
from libcpp.vector cimport vector

from skcli_ext.substring.suffix_tree cimport Node, SuffixTree, check_offsets

import numpy as np


def record_frequencies(SuffixTree tree not None, const int32_t[::1] owners not None, int32_t count):
    """How many of the records 0 to count - 1 hold each inner node's string (Hui 1992).

    Every leaf counts, less one at the node where it meets its record's previous leaf.
    """
    if owners.shape[0] != tree.leaf_count or np.min(owners) < 0 or count < 0:
        raise ValueError("every leaf needs a record")
    result = np.zeros(tree.inner_count, np.int32)
    cdef int32_t[::1] frequencies = result
    cdef vector[int32_t] path, edges, entered, last_seen
    cdef int32_t n = tree.leaf_count, inner, child = tree.root, owner, clock = 0
    with nogil:
        last_seen.assign(count, -1)
        while True:
            if child >= n:
                path.push_back(child - n)
                edges.push_back(tree.nodes[child - n].first_edge)
                entered.push_back(clock)
            elif owners[child] < count:
                owner = owners[child]
                frequencies[path.back()] += 1
                if last_seen[owner] >= 0:
                    inner = upper_bound(entered.begin(), entered.end(), last_seen[owner]) - (
                        entered.begin()
                    )
                    frequencies[path[inner - 1]] -= 1
                last_seen[owner] = clock
                clock += 1
            while not path.empty() and edges.back() == tree.nodes[path.back() + 1].first_edge:
                inner = path.back()
                path.pop_back()
                edges.pop_back()
                entered.pop_back()
                if not path.empty():
                    frequencies[path.back()] += frequencies[inner]
            if path.empty():
                break
            child = tree.edges.targets[edges.back()]
            edges[edges.size() - 1] += 1
    return result


def fold_into_repeats(SuffixTree tree not None, double[::1] weights not None):
    """Gather the weights of nodes that always occur together, in place, on the longest of them.

    If w occurs as often as aw, every record has both equally often. What keeps a weight is a
    maximal repeat, so two copies of a record share one feature, not one for each suffix.
    """
    if weights.shape[0] != tree.inner_count:
        raise ValueError("every inner node needs a weight")
    cdef const Node* nodes = tree.nodes
    cdef int32_t n = tree.leaf_count, root = tree.inner_count - 1, inner, edge, child, link
    cdef int32_t[::1] leaves = np.zeros(tree.inner_count, np.int32)
    cdef uint8_t[::1] implied = np.zeros(tree.inner_count, np.uint8)
    cdef long double total
    with nogil:
        for inner in range(root + 1):
            for edge in range(nodes[inner].first_edge, nodes[inner + 1].first_edge):
                child = tree.edges.targets[edge]
                leaves[inner] += 1 if child < n else leaves[child - n]
        for inner in range(root):
            link = nodes[inner].link - n
            implied[link] |= leaves[link] == leaves[inner]
        for inner in range(root):
            if implied[inner]:
                continue
            link, total = nodes[inner].link - n, weights[inner]
            while leaves[link] == leaves[inner]:
                total += weights[link]
                weights[link] = 0
                link = nodes[link].link - n
            weights[inner] = <double>total


def count_nodes(
    SuffixTree tree not None,
    const int64_t[::1] offsets not None,
    const int32_t[::1] chosen not None,
    int64_t entry_count,
    const double[::1] amounts=None,
):
    """Each record's occurrences of the chosen inner nodes, as offsets, features and counts.

    Feature f is inner node chosen[f]; they ascend. Every record also has, once, a feature of its
    own, numbered after those. `entry_count` is the number of entries in all.
    """
    cdef int32_t n = tree.leaf_count, feature_count = chosen.shape[0]
    check_offsets(offsets, tree.arrays[0])
    if (amounts is not None and amounts.shape[0] != n) or not (
        np.diff(chosen, prepend=-1, append=tree.inner_count - 1) > 0
    ).all():
        raise ValueError("the nodes or the amounts do not fit the tree")
    tree.parents()
    cdef const int32_t* parents = tree.parent_of
    # The first chosen node at or above each inner node, and strictly above each chosen one.
    cdef int32_t[::1] nearest = np.full(tree.inner_count, -1, np.int32)
    cdef int32_t[::1] above = np.empty(feature_count, np.int32)
    cdef int64_t[::1] slots = np.full(feature_count, -1, np.int64)
    result = (
        np.zeros(offsets.shape[0], np.int64), np.empty(entry_count, np.int32), np.zeros(entry_count)
    )
    cdef int64_t[::1] starts = result[0]
    cdef int32_t[::1] features = result[1]
    cdef double[::1] counts = result[2]
    cdef vector[int32_t] climbed
    cdef int32_t inner, feature, lowest
    cdef int64_t record, leaf, slot, filled = 0
    with nogil:
        feature = feature_count - 1
        for inner in range(tree.inner_count - 2, -1, -1):
            nearest[inner] = nearest[parents[n + inner] - n]
            if feature >= 0 and chosen[feature] == inner:
                above[feature], nearest[inner] = nearest[inner], feature
                feature -= 1
        for record in range(offsets.shape[0] - 1):
            # Each leaf climbs until it meets the record's earlier climbs. Parents get the earlier
            # slots, so one pass backwards carries the counts up.
            for leaf in range(offsets[record], offsets[record + 1]):
                lowest = feature = nearest[parents[leaf] - n]
                while feature >= 0 and slots[feature] < starts[record]:
                    climbed.push_back(feature)
                    feature = above[feature]
                if filled + <int64_t>climbed.size() >= entry_count:
                    raise ValueError("there are more entries than were announced")
                while not climbed.empty():
                    features[filled], slots[climbed.back()] = climbed.back(), filled
                    climbed.pop_back()
                    filled += 1
                if lowest >= 0:
                    counts[slots[lowest]] += 1 if amounts is None else amounts[leaf]
            for slot in range(filled - 1, starts[record] - 1, -1):
                if above[features[slot]] >= 0:
                    counts[slots[above[features[slot]]]] += counts[slot]
            features[filled], counts[filled] = feature_count + record, 1
            filled += 1
            starts[record + 1] = filled
    if filled != entry_count:
        raise ValueError("there are fewer entries than were announced")
    return result
