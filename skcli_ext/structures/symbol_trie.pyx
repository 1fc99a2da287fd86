"""A trie of strings of symbol codes, for dictionaries of motifs and tables of features."""

from libcpp.utility cimport pair

include "label_trie.pxi"

cdef enum:
    ANY = -2
    ROOT = -1

#: In a stored string, matches any symbol but -1.
WILDCARD = ANY


@cython.final
cdef class SymbolTrie:
    """Strings are numbered in the order in which they are first added. Only `add` writes."""

    cdef LabelTrie trie
    # Shifted by one, for the root: the string that ends at each node, or -1.
    cdef vector[int32_t] string_at
    cdef bint has_wildcards
    cdef readonly int32_t string_count

    def __cinit__(self):
        self.string_at.push_back(-1)

    def add(self, const int32_t[:, ::1] strings not None):
        """Store each row, and return its number."""
        result = np.empty(strings.shape[0], np.int32)
        cdef int32_t[::1] numbers = result
        cdef Py_ssize_t row, column
        cdef int32_t node
        with nogil:
            for row in range(strings.shape[0]):
                node = ROOT
                for column in range(strings.shape[1]):
                    node = self.trie.child(node, strings[row, column])
                    self.has_wildcards |= strings[row, column] == ANY
                self.string_at.resize(self.trie.size() + 1, -1)
                if self.string_at[node + 1] < 0:
                    self.string_at[node + 1] = self.string_count
                    self.string_count += 1
                numbers[row] = self.string_at[node + 1]
        return result

    def find(self, const int32_t[:, ::1] strings not None):
        """The number of each row, taken literally, or -1."""
        result = np.full(strings.shape[0], -1, np.int32)
        cdef int32_t[::1] numbers = result
        cdef Py_ssize_t row, column
        cdef int32_t node
        with nogil:
            for row in range(strings.shape[0]):
                node = ROOT
                for column in range(strings.shape[1]):
                    node = self.trie.find(node, strings[row, column])
                    if node < 0:
                        break
                else:
                    numbers[row] = self.string_at[node + 1]
        return result

    def occurrences(self, const int32_t[::1] text not None):
        """The start and the number of every match of a stored string, by start."""
        cdef vector[int64_t] starts
        cdef vector[int32_t] numbers
        cdef vector[pair[int32_t, int64_t]] forks
        cdef int64_t start, position
        cdef int32_t node, fork
        with nogil:
            for start in range(text.shape[0]):
                forks.push_back(pair[int32_t, int64_t](ROOT, start))
                while not forks.empty():
                    node, position = forks.back().first, forks.back().second
                    forks.pop_back()
                    while True:
                        if self.string_at[node + 1] >= 0:
                            starts.push_back(start)
                            numbers.push_back(self.string_at[node + 1])
                        if position == text.shape[0] or text[position] < 0:
                            break
                        fork = self.trie.find(node, ANY) if self.has_wildcards else -1
                        if fork >= 0:
                            forks.push_back(pair[int32_t, int64_t](fork, position + 1))
                        node = self.trie.find(node, text[position])
                        position += 1
                        if node < 0:
                            break
        return copied(starts.data(), starts.size(), np.int64), as_array(numbers)
