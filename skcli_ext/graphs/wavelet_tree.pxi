# Balanced wavelet trees without pointers, one for each of several consecutive segments of codes.
# Plane p holds bit p, from the top, of every code. Within it a segment's codes are stably sorted
# by their higher bits, so a node is a stretch of a plane and rank finds its children. Any bits
# at all are a valid tree, which is what makes a stored one safe to use.


# A node's stretch [low, high), and within it the part [start, stop) that came from some range.
cdef struct Span:
    int64_t low, high, start, stop


cdef struct Hit:
    int32_t code, position


cdef int write_planes(
    uint64_t* words, int64_t size, int height, int plane,
    int32_t* codes, int32_t* items, int64_t low, int64_t high, vector[int32_t]& waiting,
) except -1 nogil:
    """Write a node and all below it. That leaves its codes, and their items, stably sorted."""
    cdef int64_t i, middle = low
    if plane == height or low == high:
        return 0
    waiting.clear()
    for i in range(low, high):
        if (codes[i] >> (height - 1 - plane)) & 1:
            set_bit(words, plane * size + i)
            waiting.push_back(codes[i])
            waiting.push_back(items[i])
        else:
            codes[middle], items[middle] = codes[i], items[i]
            middle += 1
    for i in range(high - middle):
        codes[middle + i], items[middle + i] = waiting[2 * i], waiting[2 * i + 1]
    write_planes(words, size, height, plane + 1, codes, items, low, middle, waiting)
    return write_planes(words, size, height, plane + 1, codes, items, middle, high, waiting)


@cython.final
cdef class WaveletTree:
    cdef BitVector planes
    cdef readonly int64_t size
    cdef readonly int height

    def __init__(self, words, int64_t size, int height):
        if not (0 <= size < 2**31 and 1 <= height <= 31):
            raise ValueError("a wavelet tree has impossible dimensions")
        self.planes, self.size, self.height = BitVector(words, size * height), size, height

    cdef inline void split(self, int plane, Span span, Span* children) noexcept nogil:
        cdef int64_t base = plane * self.size
        cdef int64_t before = self.planes.ones_before(base + span.low)
        cdef int64_t ones = self.planes.ones_before(base + span.high) - before
        cdef int64_t first = self.planes.ones_before(base + span.start) - before
        cdef int64_t last = self.planes.ones_before(base + span.stop) - before
        cdef int64_t middle = span.high - ones
        children[0] = Span(span.low, middle, span.start - first, span.stop - last)
        children[1] = Span(middle, span.high, middle + first, middle + last)

    cdef inline Span descend(self, Span span, int32_t code) noexcept nogil:
        """Where the range's occurrences of a code lie once the segment is stably sorted."""
        cdef Span[2] children
        cdef int plane
        for plane in range(self.height):
            self.split(plane, span, children)
            span = children[(code >> (self.height - 1 - plane)) & 1]
        return span

    cdef int search(self, int plane, Span span, int32_t prefix, vector[Hit]& hits) except -1 nogil:
        """The range search: append each code in the range, with its sorted position."""
        cdef Span[2] children
        cdef int64_t i
        if plane == self.height:
            for i in range(span.start, span.stop):
                hits.push_back(Hit(prefix, i))
            return 0
        self.split(plane, span, children)
        for i in range(2):
            if children[i].start < children[i].stop:
                self.search(plane + 1, children[i], 2 * prefix + i, hits)
        return 0

    def rank(self, int32_t code, int64_t low, int64_t high, int64_t position):
        if not (0 <= low <= position <= high <= self.size and 0 <= code < 1LL << self.height):
            raise IndexError(position)
        cdef Span found = self.descend(Span(low, high, low, position), code)
        return found.stop - found.start
