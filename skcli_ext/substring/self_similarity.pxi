# K(x, x) of records and of sliding windows. Part of weighted_tree.pyx.

cdef struct Open:
    int32_t depth
    double amount


cdef inline double prefix_weights(
    LengthWeights lengths, Rarity rarity, const Match* matches, int32_t start, int32_t length
) noexcept nogil:
    if matches == NULL:
        return lengths.between(0, length)
    return rarity.prefixes(matches[start], length)


cdef void renumber(
    const int32_t* text, int32_t n, vector[int32_t]& codes, int32_t* local
) noexcept nogil:
    """Code symbols by where they first occur, so that sorting ignores the alphabet's size."""
    cdef int32_t p
    for p in range(n - 1, -1, -1):
        codes[text[p] + 1] = p
    codes[0] = -1
    for p in range(n):
        local[p] = codes[text[p] + 1]


def self_similarities(
    const int32_t[::1] text not None,
    const int64_t[::1] offsets not None,
    LengthWeights lengths not None,
    const double[::1] amounts=None,
    Rarity rarity=None,
):
    """Each pair of suffixes counts the weights of all the prefixes that they share."""
    check_offsets(offsets, text)
    cdef int64_t longest = np.diff(offsets).max(), record
    if longest > MAX_TEXT_LENGTH:
        raise ValueError("a record is too long")
    cdef const double* amount = checked_amounts(amounts, text.shape[0])
    cdef int32_t[:, ::1] found = None if rarity is None else rarity.tree.matches(text)
    cdef const Match* matches = NULL
    if rarity is not None:
        matches = <Match*>&found[0, 0]
    cdef int32_t[:, ::1] scratch = np.empty((3, longest), np.int32)
    cdef int32_t* local = &scratch[0, 0]
    cdef int32_t* order = &scratch[1, 0]
    cdef int32_t* common = &scratch[2, 0]
    cdef vector[int32_t] codes
    codes.resize(checked_symbol_count(text) + 1)
    result = np.empty(offsets.shape[0] - 1)
    cdef double[::1] values = result
    cdef vector[Open] stack
    cdef int32_t n, p, rank, run, shared, symbol_count
    cdef double carried, weights
    cdef Sum running
    with nogil:
        for record in range(values.shape[0]):
            n = offsets[record + 1] - offsets[record]
            renumber(&text[offsets[record]], n, codes, local)
            running = Sum(0, 0)
            run = symbol_count = 0
            for p in range(n - 1, -1, -1):
                symbol_count = max(symbol_count, local[p] + 1)
                run = run + 1 if local[p] >= 0 else 0
                carried = 1 if amount == NULL else amount[p] * amount[p]
                add(&running, carried * prefix_weights(lengths, rarity, matches, p, run))
            sort_suffixes(local, n, symbol_count, order)
            common_prefixes(local, n, order, common)
            for rank in range(n):
                p = order[rank]
                shared = common[rank + 1] if rank + 1 < n else 0
                carried = 1 if amount == NULL else amount[p]
                while not stack.empty() and stack.back().depth >= shared:
                    weights = prefix_weights(lengths, rarity, matches, p, stack.back().depth)
                    add(&running, 2 * stack.back().amount * carried * weights)
                    carried += stack.back().amount
                    stack.pop_back()
                if shared:
                    stack.push_back(Open(shared, carried))
            values[record] = running.total
            if amount != NULL:
                amount += n
            if matches != NULL:
                matches += n
    return result


cdef int64_t window_count(const int32_t[::1] text, int32_t window) except -1:
    if not 1 <= window < text.shape[0] <= MAX_TEXT_LENGTH:
        raise ValueError("the window does not fit the text")
    return text.shape[0] - window


def window_self_similarities(
    const int32_t[::1] text not None, int32_t window, LengthWeights lengths not None
):
    """K(w, w) of every window of one record.

    Length by length, it slides an exact count of the pairs of equal substrings. A position drops
    out once no window holds a second copy of its substring.
    """
    result = np.zeros(window_count(text, window))
    cdef double[::1] values = result
    cdef int32_t n = text.shape[0], p, length
    cdef vector[int32_t] latest, earlier, alive, groups, copies
    cdef double weight
    latest.assign(checked_symbol_count(text), -1)
    with nogil:
        add_single_occurrences(&text[0], n, window, lengths, &values[0])
        earlier.resize(n)
        groups.resize(n)
        copies.resize(n)
        for p in range(n):
            if text[p] >= 0:
                earlier[p], latest[text[p]] = latest[text[p]], p
                alive.push_back(p)
        for length in range(1, min(window, lengths.longest) + 1):
            regroup(&text[0] + (length - 1), window - length, alive, earlier, groups)
            if alive.empty():
                break
            weight = 2 * lengths.between(length - 1, length)
            if weight:
                add_pairs(alive, groups, copies, window - length, weight, &values[0], n - window)
    return result


cdef int add_single_occurrences(
    const int32_t* text, int32_t n, int32_t window, LengthWeights lengths, double* values
) except -1 nogil:
    """Each occurrence paired with itself, which depends only on the runs of known symbols."""
    cdef vector[double] of_run
    cdef vector[int32_t] run_ends
    cdef Sum running = Sum(0, 0)
    cdef int32_t p, start
    for p in range(window + 1):
        add(&running, lengths.between(0, p))
        of_run.push_back(running.total)
    run_ends.assign(n, n)
    for p in range(n - 2, -1, -1):
        run_ends[p] = run_ends[p + 1] if (text[p] < 0) == (text[p + 1] < 0) else p + 1
    for start in range(n - window):
        p = start
        while p < start + window:
            if text[p] >= 0:
                values[start] += of_run[min(run_ends[p], start + window) - p]
            p = run_ends[p]
    return 0


cdef void regroup(
    const int32_t* last_symbols,
    int32_t reach,
    vector[int32_t]& alive,
    vector[int32_t]& earlier,
    vector[int32_t]& groups,
) noexcept nogil:
    """Link each substring, now one symbol longer, to its last copy within reach."""
    cdef int32_t index, p, copy, kept = 0
    for p in alive:
        groups[p] = -1
    for index in range(<int32_t>alive.size() - 1, -1, -1):
        p = alive[index]
        copy = earlier[p] if last_symbols[p] >= 0 else -1
        while copy >= 0 and p - copy <= reach and last_symbols[copy] != last_symbols[p]:
            copy = earlier[copy]
        earlier[p] = copy if p - copy <= reach else -1
        if earlier[p] >= 0:
            groups[copy] = groups[p] = p if groups[p] < 0 else groups[p]
    for index in range(<int32_t>alive.size()):
        alive[kept] = alive[index]
        kept += groups[alive[index]] >= 0
    alive.erase(alive.begin() + kept, alive.end())


cdef void add_pairs(
    vector[int32_t]& alive,
    vector[int32_t]& groups,
    vector[int32_t]& copies,
    int32_t reach,
    double weight,
    double* values,
    int32_t count,
) noexcept nogil:
    """The window at `start` holds the substrings that begin from there to start + reach."""
    cdef size_t entered = 0, left = 0
    cdef int32_t start = 0, change, p
    cdef int64_t pairs = 0
    while left < alive.size():
        while entered < alive.size() and alive[entered] <= start + reach:
            pairs += copies[groups[alive[entered]]]
            copies[groups[alive[entered]]] += 1
            entered += 1
        change = alive[left] + 1
        if entered < alive.size():
            change = min(change, alive[entered] - reach)
        if pairs:
            for p in range(start, min(change, count)):
                values[p] += weight * pairs
        start = change
        if alive[left] < start:
            copies[groups[alive[left]]] -= 1
            pairs -= copies[groups[alive[left]]]
            left += 1
