# A bit vector with rank and select.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libcpp.vector cimport vector

import numpy as np


cdef extern from * nogil:
    int __builtin_ctzll(unsigned long long word)

cdef enum:
    # So many words hold under 2^16 ones before the last, so a count within a block fits 16 bits.
    BLOCK_WORDS = 1024
    ONES_A_HINT = 256


cdef inline int count_ones(uint64_t word) noexcept nogil:
    # Without -march, the compiler's own would be a library call.
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return (((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL) >> 56


cdef inline void set_bit(uint64_t* words, int64_t position) noexcept nogil:
    words[position >> 6] |= 1ULL << (position & 63)


cdef object empty_words(int64_t size):
    # The position just past the end has a word too, so rank needs no special case.
    return np.zeros(size // 64 + 1, dtype=np.uint64)


@cython.final
cdef class BitVector:
    cdef const uint64_t[::1] words
    cdef readonly int64_t size, ones
    cdef vector[int64_t] block_ranks, hints
    cdef vector[uint16_t] word_ranks

    def __init__(self, const uint64_t[::1] words, int64_t size):
        if size < 0 or len(words) != size // 64 + 1 or words[size // 64] >> (size & 63):
            raise ValueError("a bit vector has the wrong length")
        self.words, self.size, self.ones = words, size, 0
        cdef int64_t word
        with nogil:
            self.word_ranks.resize(words.shape[0])
            for word in range(words.shape[0]):
                if word % BLOCK_WORDS == 0:
                    self.block_ranks.push_back(self.ones)
                self.word_ranks[word] = self.ones - self.block_ranks.back()
                self.ones += count_ones(words[word])
                if <int64_t>self.hints.size() * ONES_A_HINT < self.ones:
                    self.hints.push_back(word)
            self.hints.push_back(words.shape[0] - 1)

    cdef inline bint bit(self, int64_t position) noexcept nogil:
        return (self.words[position >> 6] >> (position & 63)) & 1

    cdef inline int64_t ones_before_word(self, uint64_t word) noexcept nogil:
        return self.block_ranks[word // BLOCK_WORDS] + self.word_ranks[word]

    cdef inline int64_t ones_before(self, int64_t position) noexcept nogil:
        cdef uint64_t below = self.words[position >> 6] & ((1ULL << (position & 63)) - 1)
        return self.ones_before_word(position >> 6) + count_ones(below)

    cdef inline int64_t position_of(self, int64_t one) noexcept nogil:
        cdef int64_t low = self.hints[one // ONES_A_HINT], high = self.hints[one // ONES_A_HINT + 1]
        cdef int64_t middle
        while low < high:
            middle = (low + high + 1) >> 1
            if self.ones_before_word(middle) <= one:
                low = middle
            else:
                high = middle - 1
        cdef uint64_t word = self.words[low]
        for middle in range(one - self.ones_before_word(low)):
            word &= word - 1
        return 64 * low + __builtin_ctzll(word)

    cdef inline int64_t run_start(self, int64_t run) noexcept nogil:
        """Where a run starts, if a one marks the last position of each."""
        return self.position_of(run - 1) + 1 if run else 0

    def rank(self, int64_t position):
        if not 0 <= position <= self.size:
            raise IndexError(position)
        return self.ones_before(position)

    def select(self, int64_t one):
        if not 0 <= one < self.ones:
            raise IndexError(one)
        return self.position_of(one)
