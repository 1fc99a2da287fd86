"""The gap-weighted subsequence kernel by a walk of the trie of subsequences."""

from libc.stdint cimport INT64_MIN, int32_t, int64_t
from libcpp cimport bool
from libcpp.vector cimport vector

from skcli_ext.subsequence.problem cimport Problem, unpack

import numpy as np


cdef extern from "structures/wide.h" nogil:
    cdef cppclass Wide:
        void split(double& fraction, int64_t& exponent)


cdef extern from "subsequence/trie.h" namespace "subsequence" nogil:
    cdef cppclass Share:
        int32_t record
        Wide value

    cdef cppclass FeatureTable:
        vector[int64_t] feature_ends
        vector[Share] shares
        vector[int32_t] spellings
        void fill(const Problem&, const int64_t*, int64_t, int64_t, bool spell) except +

    bool trie_self(const Problem&, int64_t, int64_t, int64_t, double&, int64_t&) except +
    void trie_block(
        const Problem&, const int64_t*, int64_t, int64_t, int64_t, int64_t, const int64_t*, double*
    ) except +


cdef int64_t gap_limit(problem) except? -1:
    return -1 if problem.max_gaps is None else problem.max_gaps


def self_value(problem, int64_t record, int64_t max_steps):
    """K(x, x) as a fraction and a power of two, or None if that takes more than `max_steps`."""
    cdef Problem unpacked = unpack(problem)
    cdef int64_t max_gaps = gap_limit(problem), exponent = 0
    cdef double fraction = 0
    cdef bint finished
    with nogil:
        finished = trie_self(unpacked, record, max_gaps, max_steps, fraction, exponent)
    return (fraction, exponent) if finished else None


def block(problem, rows, columns, scale_exponents):
    """Scaled values. If the two ranges are equal, only those above the diagonal."""
    cdef Problem unpacked = unpack(problem)
    cdef int64_t max_gaps = gap_limit(problem), height = len(rows), width = len(columns)
    walked = np.array([*rows, *([] if rows == columns else columns)], np.int64)
    cdef const int64_t[::1] records = walked, exponents = scale_exponents[walked]
    result = np.zeros((height, width))
    cdef double[:, ::1] values = result
    with nogil:
        trie_block(
            unpacked, &records[0], records.shape[0], height, width, max_gaps, &exponents[0],
            &values[0, 0],
        )
    return result


cdef int fill(FeatureTable& table, problem, bint spell) except -1:
    cdef Problem unpacked = unpack(problem)
    cdef int64_t max_gaps = gap_limit(problem)
    cdef const int64_t[::1] records = np.arange(len(problem.sequences), dtype=np.int64)
    with nogil:
        table.fill(unpacked, &records[0], records.shape[0], max_gaps, spell)
    return 0


def features(problem):
    """Each record's φ: offsets, features, their number, fractions and powers of two.

    Last comes each record's highest power, which is 0 if it has no features.
    """
    cdef FeatureTable table
    fill(table, problem, False)
    cdef Py_ssize_t feature, share, place, record, count = len(problem.sequences)
    cdef Py_ssize_t entries = table.shares.size()
    offset_array, highest_array = np.zeros(count + 2, np.int64), np.full(count, INT64_MIN, np.int64)
    arrays = np.empty(entries, np.int32), np.empty(entries), np.empty(entries, np.int64)
    cdef int32_t[::1] numbers = arrays[0]
    cdef double[::1] fractions = arrays[1]
    cdef int64_t[::1] exponents = arrays[2], offsets = offset_array, highest = highest_array
    with nogil:
        for share in range(entries):
            offsets[table.shares[share].record + 2] += 1
        for record in range(count):
            offsets[record + 2] += offsets[record + 1]
        feature = 0
        for share in range(entries):
            feature += share == table.feature_ends[feature]
            record = table.shares[share].record
            place = offsets[record + 1]
            offsets[record + 1] += 1
            numbers[place] = feature
            table.shares[share].value.split(fractions[place], exponents[place])
            highest[record] = max(highest[record], exponents[place])
    highest_array[highest_array == INT64_MIN] = 0
    feature_count = table.feature_ends.size()
    return offset_array[:count + 1], arrays[0], feature_count, *arrays[1:], highest_array


def feature_names(problem):
    cdef FeatureTable table
    cdef int32_t symbol
    fill(table, problem, True)
    alphabet = problem.sequences.alphabet
    cdef list names = [], parts = []
    for symbol in table.spellings:
        if symbol < 0:
            names.append(alphabet.separator.join(parts))
            parts = []
        else:
            parts.append(alphabet.symbols[symbol])
    return names
