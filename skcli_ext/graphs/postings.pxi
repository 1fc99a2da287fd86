# For each path, the graphs that have it and how often, as variable-length numbers.
# A posting is twice the number of graphs skipped, plus 1 if the count is above 1, in which case
# the count less 2 follows.
# A bit vector marks each list's last byte.


cdef inline int64_t put_number(uint8_t* data, int64_t at, uint64_t number) noexcept nogil:
    """Seven bits a byte, lowest first. With no data, this only measures."""
    while True:
        if data:
            data[at] = (number & 127) | (128 if number > 127 else 0)
        at += 1
        number >>= 7
        if not number:
            return at


@cython.final
cdef class PostingsWriter:
    # First each list's size, then its next byte's position.
    cdef vector[int64_t] cursors
    cdef vector[int32_t] last_graphs
    cdef uint8_t[::1] data
    cdef bint writing
    cdef int32_t graph

    def add(
        self, const int32_t[::1] lengths, const int32_t[::1] strings, const int32_t[::1] counts
    ):
        cdef uint8_t* data = &self.data[0] if self.writing and self.data.shape[0] else NULL
        cdef int64_t record, i, at, first = 0
        cdef int32_t string
        cdef uint64_t gap
        with nogil:
            for record in range(lengths.shape[0]):
                for i in range(first, first + lengths[record]):
                    string = strings[i]
                    while self.cursors.size() <= <size_t>string:
                        self.cursors.push_back(0)
                        self.last_graphs.push_back(-1)
                    gap = self.graph - self.last_graphs[string] - 1
                    at = put_number(data, self.cursors[string], 2 * gap + (counts[i] > 1))
                    if counts[i] > 1:
                        at = put_number(data, at, counts[i] - 2)
                    self.cursors[string], self.last_graphs[string] = at, self.graph
                first += lengths[record]
                self.graph += 1

    def lay_out(self, const int32_t[::1] order):
        cdef int64_t i, size, total = 0
        for i in range(order.shape[0]):
            total += self.cursors[i]
        cdef uint64_t[::1] ends = empty_words(total)
        self.data, self.writing, self.graph = np.zeros(total, dtype=np.uint8), True, 0
        total = 0
        with nogil:
            for i in range(order.shape[0]):
                size = self.cursors[order[i]]
                self.cursors[order[i]], self.last_graphs[order[i]] = total, -1
                total += size
                set_bit(&ends[0], total - 1)
        return self.data.base, ends.base


cdef struct Cursor:
    const uint8_t* at
    const uint8_t* end
    int64_t graph, count


cdef inline int64_t get_number(Cursor* cursor) except -1 nogil:
    cdef int64_t number = 0
    cdef int shift = 0
    cdef uint8_t byte
    while cursor.at < cursor.end and shift < 35:
        byte = cursor.at[0]
        cursor.at += 1
        number |= <int64_t>(byte & 127) << shift
        if byte < 128:
            return number
        shift += 7
    with gil:
        raise ValueError("a list of counts is cut short")


@cython.final
cdef class Postings:
    cdef const uint8_t[::1] data
    cdef BitVector ends
    cdef int64_t graph_count

    def __init__(self, const uint8_t[::1] data, end_words, int64_t lists, int64_t graph_count):
        self.data, self.ends, self.graph_count = data, BitVector(end_words, len(data)), graph_count
        if self.ends.ones != lists or not 0 <= graph_count < 2**31:
            raise ValueError("the lists of counts do not match the paths")

    cdef inline Cursor open(self, int64_t start) noexcept nogil:
        """The list that starts at this byte."""
        cdef int64_t word = start >> 6
        cdef uint64_t marks = self.ends.words[word] >> (start & 63) << (start & 63)
        while not marks:
            word += 1
            marks = self.ends.words[word]
        cdef const uint8_t* data = &self.data[0]
        return Cursor(data + start, data + 64 * word + __builtin_ctzll(marks) + 1, -1, 0)

    cdef inline int advance(self, Cursor* cursor) except -1 nogil:
        """Move to the next posting, if there is one. Every number is checked as it is read."""
        if cursor.at == cursor.end:
            return False
        cdef int64_t number = get_number(cursor)
        cursor.graph += (number >> 1) + 1
        cursor.count = get_number(cursor) + 2 if number & 1 else 1
        if cursor.graph >= self.graph_count or cursor.count > 0x7fffffff:
            with gil:
                raise ValueError("a list of counts is out of range")
        return True

    cdef int check(self, int64_t lists) except -1:
        if not 0 <= lists <= self.ends.ones:
            raise IndexError(lists)
        return 0

    def of_path(self, int64_t path):
        self.check(path)
        self.check(path + 1)
        cdef Cursor cursor = self.open(self.ends.run_start(path))
        cdef int64_t[:, ::1] found = np.empty((cursor.end - cursor.at, 2), dtype=np.int64)
        cdef int64_t count = 0
        with nogil:
            while self.advance(&cursor):
                found[count, 0], found[count, 1] = cursor.graph, cursor.count
                count += 1
        return found.base[:count]

    def totals(self, int64_t paths):
        self.check(paths)
        cdef int64_t[::1] occurrences = np.zeros(paths, dtype=np.int64)
        cdef int64_t[::1] holders = np.zeros(paths, dtype=np.int64)
        cdef int64_t path, start = 0
        cdef Cursor cursor
        with nogil:
            for path in range(paths):
                cursor = self.open(start)
                start += cursor.end - cursor.at
                while self.advance(&cursor):
                    occurrences[path] += cursor.count
                    holders[path] += 1
        return occurrences.base, holders.base

    def by_graph(self, int64_t paths):
        self.check(paths)
        cdef int64_t[::1] offsets = np.zeros(self.graph_count + 2, dtype=np.int64)
        cdef int64_t path, at, start = 0
        cdef Cursor cursor
        with nogil:
            for path in range(paths):
                cursor = self.open(start)
                start += cursor.end - cursor.at
                while self.advance(&cursor):
                    offsets[cursor.graph + 2] += 1
        # Shifted by one, each offset is its graph's cursor, and ends as the next graph's start.
        np.cumsum(offsets.base, out=offsets.base)
        cdef int32_t[::1] strings = np.empty(offsets[self.graph_count + 1], dtype=np.int32)
        cdef int32_t[::1] counts = np.empty(len(strings), dtype=np.int32)
        start = 0
        with nogil:
            for path in range(paths):
                cursor = self.open(start)
                start += cursor.end - cursor.at
                while self.advance(&cursor):
                    at = offsets[cursor.graph + 1]
                    strings[at], counts[at] = path, cursor.count
                    offsets[cursor.graph + 1] += 1
        return offsets.base[:self.graph_count + 1], strings.base, counts.base
