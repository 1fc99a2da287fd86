# The weight of a run of substrings along an edge. Part of weighted_tree.pyx.

cdef enum:
    BLOCK_BITS = 15
    BLOCK = 1 << BLOCK_BITS


cdef object geometric_table(double decay, int stride, int32_t count):
    """Row j is r^j and r^0 + … + r^(j-1), for r = decay^stride."""
    powers = np.power(decay, stride * np.arange(count + 1, dtype=np.float64))
    series = np.zeros(count + 1)
    series[1] = 1
    done = 1
    while done < count:
        more = min(done, count - done)
        series[done + 1 : done + 1 + more] = series[done] + powers[done] * series[1 : 1 + more]
        done += more
    return np.stack([powers, series], axis=1)


cdef object halves_table(weights):
    """Row h + 1 has the sums from the middle of each block of 2^(h + 1) weights, outwards."""
    levels = (len(weights) - 1).bit_length()
    padded = np.zeros(1 << levels)
    padded[: len(weights)] = weights
    table = np.empty((levels + 1, len(weights)))
    table[0] = weights
    for level in range(levels):
        blocks = padded.reshape(-1, 2, 1 << level).astype(np.longdouble)
        left, right = blocks[:, 0, ::-1].cumsum(axis=1)[:, ::-1], blocks[:, 1].cumsum(axis=1)
        table[level + 1] = np.hstack([left, right]).ravel()[: len(weights)]
    return table


@cython.final
cdef class LengthWeights:
    """Sums of weights over any range of lengths, in constant time.

    The paper subtracts prefix sums, which loses every weight that is small beside an earlier
    one. These tables only add and multiply.
    """

    cdef readonly int32_t longest
    cdef int32_t skipped
    cdef double first
    cdef bint is_listed
    cdef const double[:, ::1] halves, fine, coarse

    def __cinit__(self, int32_t shortest, int32_t longest, weights not None, double decay=1):
        """`weights` start at length `shortest`. If there is just one, the rest decay from it."""
        weights = np.asarray(weights, dtype=np.float64)
        if not 1 <= shortest <= longest or len(weights) not in (1, longest - shortest + 1):
            raise ValueError("the weights do not fit the lengths")
        self.skipped, self.longest = shortest - 1, longest
        self.first, self.is_listed = weights[0], len(weights) > 1
        cdef int32_t count = longest - self.skipped
        if self.is_listed:
            self.halves = halves_table(weights)
        else:
            self.fine = geometric_table(decay, 1, min(count, <int32_t>BLOCK))
            self.coarse = geometric_table(decay, BLOCK, count // BLOCK + 1)

    cdef inline double between(self, int32_t above, int32_t up_to) noexcept nogil:
        """The weights of the lengths above one and up to another."""
        cdef int32_t start = max(above, self.skipped) - self.skipped
        cdef int32_t stop = max(min(up_to, self.longest) - self.skipped, start)
        cdef int32_t count = stop - start
        cdef int level
        cdef double power, series
        if count == 0:
            return 0
        if self.is_listed:
            if count == 1:
                return self.halves[0, start]
            level = 32 - __builtin_clz(start ^ (stop - 1))
            return self.halves[level, start] + self.halves[level, stop - 1]
        if stop < BLOCK:
            return self.first * self.fine[start, 0] * self.fine[count, 1]
        power = self.coarse[start >> BLOCK_BITS, 0] * self.fine[start & (BLOCK - 1), 0]
        series = (
            self.coarse[count >> BLOCK_BITS, 1] * self.fine[<int32_t>BLOCK, 1]
            + self.coarse[count >> BLOCK_BITS, 0] * self.fine[count & (BLOCK - 1), 1]
        )
        return self.first * power * series

    def along(self, const int32_t[::1] above not None, const int32_t[::1] up_to not None):
        """For each pair of lengths, the weights above the first and up to the second."""
        if above.shape[0] != up_to.shape[0] or np.min(up_to, initial=0) < 0:
            raise ValueError("the lengths must be pairs, and not negative")
        result = np.empty(above.shape[0])
        cdef double[::1] sums = result
        cdef Py_ssize_t i
        with nogil:
            for i in range(sums.shape[0]):
                sums[i] = self.between(above[i], up_to[i])
        return result


@cython.final
cdef class Rarity:
    """Factors on the length weights that hold along each edge of a tree, as squared IDF does."""

    cdef SuffixTree tree
    cdef LengthWeights lengths
    cdef const double[::1] factors
    cdef double leaf_factor, absent_factor
    # The weights of all the prefixes of each inner node's string.
    cdef double[::1] from_root

    def __cinit__(
        self,
        SuffixTree tree not None,
        LengthWeights lengths not None,
        const double[::1] factors not None,
        double leaf_factor,
        double absent_factor,
    ):
        if factors.shape[0] != tree.inner_count:
            raise ValueError("every inner node needs a factor")
        self.tree, self.lengths, self.factors = tree, lengths, factors
        self.leaf_factor, self.absent_factor = leaf_factor, absent_factor
        self.from_root = np.zeros(tree.inner_count)
        tree.need_jumps()
        cdef int32_t inner, parent
        for inner in range(tree.inner_count - 2, -1, -1):
            parent = tree.parent_of[tree.leaf_count + inner] - tree.leaf_count
            self.from_root[inner] = self.from_root[parent] + factors[inner] * lengths.between(
                tree.nodes[parent].depth, tree.nodes[inner].depth
            )

    cdef double prefixes(self, Match match, int32_t length) noexcept nogil:
        """The weights of the first `length` prefixes of a suffix that has this match."""
        cdef int32_t n = self.tree.leaf_count, inside = min(length, match.length)
        cdef int32_t node = self.tree.ancestor(match.ceiling, inside)
        cdef int32_t floor = self.tree.parent_of[node] - n
        cdef double factor = self.leaf_factor if node < n else self.factors[node - n]
        return (
            self.from_root[floor]
            + factor * self.lengths.between(self.tree.nodes[floor].depth, inside)
            + self.absent_factor * self.lengths.between(inside, length)
        )
