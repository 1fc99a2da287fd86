# Suffix sorting and common prefixes in linear time. Part of suffix_tree.pyx.


cdef inline bint is_leftmost_small(const uint8_t* small, int32_t p) noexcept nogil:
    return p > 0 and small[p] > small[p - 1]


cdef void induce(
    const int32_t* text,
    int32_t n,
    const uint8_t* small,
    vector[int32_t]& bounds,
    vector[int32_t]& cursors,
    int32_t* order,
) noexcept nogil:
    """Place every suffix, given the leftmost-small ones at the ends of their buckets."""
    cdef int32_t rank, p
    cdef size_t buckets = cursors.size()
    cdef int32_t* cursor = cursors.data() + 1
    memcpy(cursors.data(), bounds.data(), buckets * sizeof(int32_t))
    order[cursor[text[n - 1]]] = n - 1
    cursor[text[n - 1]] += 1
    for rank in range(n):
        p = order[rank] - 1
        if p >= 0 and not small[p]:
            order[cursor[text[p]]] = p
            cursor[text[p]] += 1
    memcpy(cursors.data(), bounds.data() + 1, buckets * sizeof(int32_t))
    for rank in range(n - 1, -1, -1):
        p = order[rank] - 1
        if p >= 0 and small[p]:
            cursor[text[p]] -= 1
            order[cursor[text[p]]] = p


cdef int32_t name_pieces(
    const int32_t* text, int32_t n, const uint8_t* small, int32_t count, int32_t* order
) noexcept nogil:
    """Spell the text, at the end of `order`, in the ranks of its pieces; return how many differ.

    A piece runs from one leftmost-small suffix to the next. They head `order`, sorted.
    """
    cdef int32_t* slots = order + count
    cdef int32_t p, rank, length, following = n, names = 0, last = 0, last_length = 0
    memset(slots, 0, (n - count) * sizeof(int32_t))
    for p in range(n - 1, 0, -1):
        if is_leftmost_small(small, p):
            slots[p // 2] = following - p + 1
            following = p
    for rank in range(count):
        p = order[rank]
        length = slots[p // 2]
        # The last piece takes in the sentinel, so it equals no other.
        if (
            length != last_length
            or max(p, last) + length > n
            or not equal(text + p, text + p + length, text + last)
        ):
            names += 1
        slots[p // 2] = names
        last, last_length = p, length
    following = n
    for p in range(n - 1, count - 1, -1):
        if order[p]:
            following -= 1
            order[following] = order[p] - 1
    return names


cdef int sort_suffixes(
    const int32_t* text, int32_t n, int32_t symbol_count, int32_t* order
) except -1 nogil:
    """Induced sorting (Nong, Zhang and Chan 2009) of n ≥ 1 symbols in [-1, symbol_count)."""
    cdef vector[uint8_t] kinds
    cdef vector[int32_t] bounds, cursors
    cdef int32_t p, rank, names, count = 0
    kinds.resize(n)
    bounds.resize(<size_t>symbol_count + 2)
    cdef uint8_t* small = kinds.data()
    for p in range(n - 2, -1, -1):
        small[p] = (text[p] < text[p + 1]) | ((text[p] == text[p + 1]) & small[p + 1])
    for p in range(n):
        bounds[text[p] + 2] += 1
    for p in range(symbol_count + 1):
        bounds[p + 1] += bounds[p]
    cursors.resize(<size_t>symbol_count + 1)
    cdef int32_t* cursor = cursors.data() + 1

    # An empty slot holds 0: like suffix 0, it induces nothing.
    memset(order, 0, n * sizeof(int32_t))
    memcpy(cursors.data(), bounds.data() + 1, cursors.size() * sizeof(int32_t))
    for p in range(1, n):
        if is_leftmost_small(small, p):
            cursor[text[p]] -= 1
            order[cursor[text[p]]] = p
    induce(text, n, small, bounds, cursors, order)
    for rank in range(n):
        p = order[rank]
        order[count] = p
        count += is_leftmost_small(small, p)

    names = name_pieces(text, n, small, count, order)
    cdef int32_t* reduced = order + n - count
    if names < count:
        sort_suffixes(reduced, count, names, order)
        rank = 0
        for p in range(1, n):
            if is_leftmost_small(small, p):
                reduced[rank] = p
                rank += 1
        for rank in range(count):
            order[rank] = reduced[order[rank]]

    memset(order + count, 0, (n - count) * sizeof(int32_t))
    memcpy(cursors.data(), bounds.data() + 1, cursors.size() * sizeof(int32_t))
    for rank in range(count - 1, -1, -1):
        p = order[rank]
        order[rank] = 0
        cursor[text[p]] -= 1
        order[cursor[text[p]]] = p
    induce(text, n, small, bounds, cursors, order)
    return 0


cdef int common_prefixes(
    const int32_t* text, int32_t n, const int32_t* order, int32_t* common
) except -1 nogil:
    """What each suffix in `order` shares with the one before it, up to the first -1."""
    cdef vector[int32_t] by_position
    cdef int32_t rank, p, before, length = 0
    by_position.resize(n)
    # The text ends in -1, so its last suffix is the least, and shares nothing.
    for rank in range(1, n):
        by_position[order[rank]] = order[rank - 1]
    for p in range(n):
        before = by_position[p]
        while text[p + length] >= 0 and text[p + length] == text[before + length]:
            length += 1
        by_position[p] = length
        length -= length > 0
    for rank in range(n):
        common[rank] = by_position[order[rank]]
    return 0
