"""Passes over forests in preorder.

Each runs from the last node to the first. A node's children are then done, and their results are
on top of a stack with the first child uppermost.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

import numpy as np


cdef extern from "trees/tags.h" nogil:
    void write_tags(
        const int32_t*, const int32_t*, int32_t, bint, int32_t*, int32_t*, int32_t*
    ) except +


cdef int check_children(int32_t arity, Py_ssize_t finished) except -1 nogil:
    if not 0 <= arity <= finished:
        raise ValueError("the nodes do not form trees")
    return 0


def parents_and_heights(const int32_t[::1] arities):
    """Each node's parent (-1 for a root), and its distance from its deepest leaf."""
    cdef Py_ssize_t node, count = arities.shape[0]
    cdef int32_t child, _
    cdef vector[int32_t] finished
    parent_array, height_array = np.full(count, -1, np.int32), np.zeros(count, np.int32)
    cdef int32_t[::1] parents = parent_array, heights = height_array
    with nogil:
        for node in range(count - 1, -1, -1):
            check_children(arities[node], finished.size())
            for _ in range(arities[node]):
                child = finished.back()
                finished.pop_back()
                parents[child] = node
                heights[node] = max(heights[node], heights[child] + 1)
            finished.push_back(node)
    return parent_array, height_array


cdef inline uint64_t mixed(uint64_t state, uint64_t value) noexcept nogil:
    state = (state ^ value) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 29)


def intern(const int64_t[::1] labels, const int32_t[::1] arities, bint unordered):
    """Number the distinct subtrees, children before parents.

    Returns each node's number, then for each number its label, its count of nodes, and the
    offsets and numbers of its children.
    """
    cdef Py_ssize_t node, child, count = labels.shape[0], top = 0, distinct = 0, filled = 0
    if arities.shape[0] != count:
        raise ValueError("the nodes do not form trees")
    cdef uint64_t slot, mask = (<object>1 << (2 * count).bit_length()) - 1
    cdef int32_t arity, found
    arrays = (
        np.empty(count, np.int32),
        np.empty(count, np.int64),
        np.empty(count, np.int32),
        np.zeros(count + 1, np.int64),
        np.empty(count + 1, np.int32),
    )
    cdef int32_t[::1] numbers = arrays[0], sizes = arrays[2], children = arrays[4]
    cdef int64_t[::1] own_labels = arrays[1], starts = arrays[3]
    cdef int32_t[::1] table = np.full(mask + 1, -1, np.int32), finished = np.empty(count, np.int32)
    cdef int32_t* key
    with nogil:
        for node in range(count - 1, -1, -1):
            arity = arities[node]
            check_children(arity, top)
            # The key is written where it will stay if it turns out to be new.
            key = &children[filled]
            for child in range(arity):
                key[child] = finished[top - 1 - child]
            top -= arity
            if unordered:
                sort(key, key + arity)
            slot = mixed(1, labels[node])
            for child in range(arity):
                slot = mixed(slot, key[child])
            slot = mixed(slot, arity)
            while True:
                found = table[slot & mask]
                if found < 0 or (
                    own_labels[found] == labels[node]
                    and starts[found + 1] - starts[found] == arity
                    and same(key, &children[starts[found]], arity)
                ):
                    break
                slot += 1
            if found < 0:
                found = distinct
                table[slot & mask], own_labels[found], sizes[found] = found, labels[node], 1
                for child in range(arity):
                    sizes[found] += sizes[key[child]]
                filled += arity
                distinct += 1
                starts[distinct] = filled
            numbers[node] = finished[top] = found
            top += 1
    lengths = count, distinct, distinct, distinct + 1, filled
    return tuple([array[:length] for array, length in zip(arrays, lengths)])


cdef inline bint same(const int32_t* one, const int32_t* other, int32_t count) noexcept nogil:
    cdef int32_t i
    for i in range(count):
        if one[i] != other[i]:
            return False
    return True


def tags(const int32_t[::1] symbols, const int32_t[::1] arities, bint unordered):
    """The trees' tags as one text that ends in -1, then each node's start and length in it.

    A node is written as its symbol, which must be positive, then its children, then 0.
    """
    cdef Py_ssize_t count = symbols.shape[0]
    if arities.shape[0] != count or 2 * count >= INT32_MAX:
        raise ValueError("the nodes do not form trees")
    arrays = np.full(2 * count + 1, -1, np.int32), *np.empty((2, count), np.int32)
    cdef int32_t[::1] text = arrays[0], starts = arrays[1], lengths = arrays[2]
    with nogil:
        write_tags(&symbols[0], &arities[0], count, unordered, &text[0], &starts[0], &lengths[0])
    return arrays
