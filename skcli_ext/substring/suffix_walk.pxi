# The steps of the matching-statistics walk. Part of suffix_tree.pyx.

cdef enum:
    WALKS = 12
    # A smaller tree stays in the cache, where one walk is the fastest.
    CACHED_LEAVES = 16384
    CHEAP_START = 128


cdef struct Walk:
    const int32_t* suffix
    const int32_t* stop
    Match* match
    # The first `length` symbols of the suffix are known to match, and lead through `floor`.
    int32_t floor
    int32_t child
    int32_t length


cdef inline void choose_child(SuffixTree tree, Walk* walk) noexcept nogil:
    cdef const Node* node = tree.nodes + (walk.floor - tree.leaf_count)
    cdef int32_t symbol = walk.suffix[node.depth]
    walk.child = find_child(&tree.edges, node, symbol) if symbol >= 0 else -1


cdef inline void advance(SuffixTree tree, Walk* walk) noexcept nogil:
    """Go down to the child, or else note the match and follow the suffix link."""
    cdef int32_t n = tree.leaf_count, child = walk.child, length = walk.length, end
    cdef const Node* node = tree.nodes + (walk.floor - n)
    cdef const int32_t* label
    if child >= 0:
        end = INT32_MAX if child < n else tree.nodes[child - n].depth
        # A known match that ends inside an edge cannot grow: the last one failed on that symbol.
        if length == node.depth:
            label = tree.text + (child if child < n else tree.nodes[child - n].start)
            length += 1
            while length < end and walk.suffix[length] == label[length] and label[length] >= 0:
                length += 1
        if length >= end:
            walk.floor, walk.length = child, length
            return
    walk.match[0] = Match(length, walk.floor, child if child >= 0 else walk.floor)
    walk.match += 1
    walk.suffix += 1
    walk.floor, walk.length = node.link, length - (length > 0)


cdef inline void prefetch_nodes(SuffixTree tree, const Walk* walk) noexcept nogil:
    cdef int32_t n = tree.leaf_count
    cdef const Node* node = tree.nodes + (walk.floor - n)
    fetch_early(tree.nodes + (node.link - n))
    fetch_early(tree.nodes + (node.link - n) + 1)
    if walk.child >= n:
        fetch_early(tree.nodes + (walk.child - n))
        fetch_early(tree.nodes + (walk.child - n) + 1)
    elif walk.child >= 0 and walk.length == node.depth:
        fetch_early(tree.text + walk.child + walk.length + 1)


cdef inline void prefetch_edges(SuffixTree tree, const Walk* walk) noexcept nogil:
    cdef const Node* node = tree.nodes + (walk.floor - tree.leaf_count)
    fetch_early(tree.edges.targets + node.first_edge)
    fetch_early(tree.edges.targets + node[1].first_edge - 1)
    if tree.edges.narrow != NULL:
        fetch_early(tree.edges.narrow + node.first_edge)
    else:
        fetch_early(tree.edges.wide + node.first_edge)


cdef bint is_cheap_start(SuffixTree tree, const int32_t* suffix) noexcept nogil:
    """Whether the suffix's match is short. A walk from the root would repeat a long one."""
    cdef int32_t[CHEAP_START + 1] head
    cdef Match match
    cdef int length = 0
    while length < CHEAP_START and suffix[length] >= 0:
        head[length] = suffix[length]
        length += 1
    head[length] = -1
    cdef Walk walk = Walk(&head[0], &head[1], &match, tree.root, -1, 0)
    while walk.suffix != walk.stop:
        choose_child(tree, &walk)
        advance(tree, &walk)
    return match.length < CHEAP_START
