# The trie of label_trie.h, and vectors as arrays.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

import numpy as np


cdef extern from "structures/label_trie.h" nogil:
    cdef cppclass LabelTrie:
        LabelTrie() except +
        int32_t size()
        int32_t parent(int32_t node)
        int32_t symbol(int32_t node)
        int32_t child(int32_t parent, int32_t symbol) except +
        int32_t find(int32_t parent, int32_t symbol)
        void clear() except +


cdef inline object copied(const void* values, size_t count, dtype):
    array = np.empty(count, dtype)
    cdef uint8_t[::1] into = array.view(np.uint8)
    if count:
        memcpy(&into[0], values, into.shape[0])
    return array


cdef inline object as_array(vector[int32_t]& values):
    return copied(values.data(), values.size(), np.int32)


cdef inline tuple trie_arrays(LabelTrie& trie):
    """Each node's parent and symbol."""
    cdef int32_t[::1] parents = np.empty(trie.size(), dtype=np.int32)
    cdef int32_t[::1] symbols = np.empty(trie.size(), dtype=np.int32)
    cdef int32_t node
    for node in range(trie.size()):
        parents[node] = trie.parent(node)
        symbols[node] = trie.symbol(node)
    return parents.base, symbols.base
