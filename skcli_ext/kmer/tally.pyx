"""Counts of the gapped and spatial kernels' features, for any alphabet.

A feature is a row of digits (symbols, and gaps for `spatial`) of `bits` bits each. Its key packs
them into 64-bit words, lowest digit first. Features are numbered in the order they turn up.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

import numpy as np

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void*) noexcept nogil

cdef enum:
    # Keys wait in a batch while their slots are fetched from memory.
    BATCH = 64


cdef struct Slot:
    # A one-word key's hash is a bijection of it, so only longer keys need comparing.
    uint64_t hash
    # The feature's number plus one; 0 marks a free slot.
    int32_t number
    # Its place in the last record that had it.
    int32_t place


SLOT = np.dtype([("hash", np.uint64), ("number", np.int32), ("place", np.int32)])


cdef struct Occurrence:
    uint64_t hash
    int32_t first_window
    int32_t last_window


@cython.final
cdef class Tally:
    """Counts each feature once for every window that one or more of its occurrences lie in."""

    cdef:
        int bits, words, waiting, slot_shift
        int64_t filled, record_start, feature_count
        vector[int] word_of, shift_of
        vector[uint64_t] key, batch_keys
        # For each feature of the present record, the last window in which it was counted.
        vector[int32_t] counted_until
        Occurrence batch[BATCH]
        # NumPy asks for huge pages, without which random access is several times slower.
        Slot[::1] slots
        uint64_t[:, ::1] keys
        int32_t[::1] features
        double[::1] counts

    def __init__(self, int digits, int bits, int64_t capacity, int64_t most_features):
        cdef int digit, per_word = 64 // bits
        self.bits = bits
        self.words = (digits + per_word - 1) // per_word
        for digit in range(digits):
            self.word_of.push_back(digit // per_word)
            self.shift_of.push_back(digit % per_word * bits)
        self.key.resize(self.words)
        self.batch_keys.resize(BATCH * self.words)
        self.slots = np.zeros(1 << 12, dtype=SLOT)
        self.slot_shift = 64 - 12
        self.keys = np.empty((min(most_features, 0x7FFFFFFF), self.words), dtype=np.uint64)
        self.features = np.empty(capacity, dtype=np.int32)
        self.counts = np.empty(capacity, dtype=np.float64)

    cdef inline void set_digit(self, int digit, uint64_t value) noexcept nogil:
        cdef uint64_t* word = &self.key[self.word_of[digit]]
        cdef uint64_t mask = ((<uint64_t>1 << self.bits) - 1) << self.shift_of[digit]
        word[0] = (word[0] & ~mask) | (value << self.shift_of[digit])

    cdef inline int add(self, int64_t first_window, int64_t last_window) except -1 nogil:
        """The present key lies in these windows. For one key, neither end may ever go back."""
        cdef uint64_t hash = 0
        cdef int word
        for word in range(self.words):
            self.batch_keys[self.waiting * self.words + word] = self.key[word]
            hash = (hash ^ self.key[word]) * 0x9E3779B97F4A7C15ULL
            hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93ULL
        prefetch(&self.slots[hash >> self.slot_shift])
        self.batch[self.waiting].hash = hash
        self.batch[self.waiting].first_window = <int32_t>first_window
        self.batch[self.waiting].last_window = <int32_t>last_window
        self.waiting += 1
        if self.waiting == BATCH:
            self.flush()
        return 0

    cdef int flush(self) except -1 nogil:
        cdef int i
        cdef int32_t before
        cdef int64_t entry
        cdef Slot* slot
        if 2 * (self.feature_count + BATCH) > self.slots.shape[0]:
            self.grow()
        for i in range(self.waiting):
            slot = self.find(self.batch[i].hash, &self.batch_keys[i * self.words])
            entry = self.record_start + slot.place
            if entry >= self.filled or self.features[entry] != slot.number - 1:
                entry = self.filled
                if entry == self.features.shape[0]:
                    with gil:
                        raise OverflowError("more counts than the capacity")
                slot.place = <int32_t>(entry - self.record_start)
                self.features[entry] = slot.number - 1
                self.counts[entry] = 0
                self.counted_until.push_back(-1)
                self.filled += 1
            before = max(self.counted_until[slot.place], self.batch[i].first_window - 1)
            self.counts[entry] += self.batch[i].last_window - before
            self.counted_until[slot.place] = self.batch[i].last_window
        self.waiting = 0
        return 0

    cdef inline Slot* find(self, uint64_t hash, const uint64_t* key) except NULL nogil:
        cdef size_t index = hash >> self.slot_shift
        cdef Slot* slot = &self.slots[index]
        cdef int word
        while slot.number:
            if slot.hash == hash and (self.words == 1 or self.has_key(slot.number - 1, key)):
                return slot
            index = (index + 1) & (self.slots.shape[0] - 1)
            slot = &self.slots[index]
        if self.feature_count == self.keys.shape[0]:
            with gil:
                raise OverflowError("more features than the capacity")
        for word in range(self.words):
            self.keys[self.feature_count, word] = key[word]
        self.feature_count += 1
        slot.hash, slot.number = hash, <int32_t>self.feature_count
        return slot

    cdef inline bint has_key(self, int64_t feature, const uint64_t* key) noexcept nogil:
        cdef int word
        for word in range(self.words):
            if self.keys[feature, word] != key[word]:
                return False
        return True

    cdef int grow(self) except -1 with gil:
        cdef Slot[::1] larger = np.zeros(2 * self.slots.shape[0], dtype=SLOT)
        cdef int64_t old, index
        self.slot_shift -= 1
        with nogil:
            for old in range(self.slots.shape[0]):
                if self.slots[old].number:
                    index = self.slots[old].hash >> self.slot_shift
                    while larger[index].number:
                        index = (index + 1) & (larger.shape[0] - 1)
                    larger[index] = self.slots[old]
        self.slots = larger
        return 0

    cdef int64_t end_record(self) except -1 nogil:
        self.flush()
        self.counted_until.clear()
        self.record_start = self.filled
        return self.filled

    cdef tuple result(self, offsets):
        features, counts = np.asarray(self.features), np.asarray(self.counts)
        keys = np.asarray(self.keys)[:self.feature_count]
        return offsets, features[:self.filled], counts[:self.filled], keys


cdef struct Start:
    # A subsequence's first position, and the run of known symbols around it.
    const int32_t* symbols
    const int32_t* previous_same
    int64_t position, run_start, run_stop
    int g, k


cdef int extend(Tally tally, const Start* start, int digit, int64_t end) except -1 nogil:
    cdef int64_t position, stop = min(start.position + start.g, start.run_stop)
    if digit == start.k:
        return tally.add(
            max(start.run_start, end - start.g + 1), min(start.position, start.run_stop - start.g)
        )
    for position in range(end + 1, stop - (start.k - digit - 1)):
        # Taking each symbol at its first chance spells each k-mer once, with its earliest end.
        if start.previous_same[position] <= end:
            tally.set_digit(digit, start.symbols[position])
            extend(tally, start, digit + 1, position)
    return 0


def count_gapped(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int64_t codes, int g, int k,
    int bits, int64_t capacity, int64_t most_features,
):
    cdef Tally tally = Tally(k, bits, capacity, most_features)
    ends = np.zeros(offsets.shape[0], dtype=np.int64)
    cdef int64_t[::1] record_ends = ends
    cdef int64_t[::1] last_seen = np.full(codes, -1, dtype=np.int64)
    cdef vector[int32_t] previous_same
    cdef int64_t record, base, length, position
    cdef Start start
    start.g, start.k = g, k
    with nogil:
        for record in range(offsets.shape[0] - 1):
            base, length = offsets[record], offsets[record + 1] - offsets[record]
            previous_same.resize(length)
            start.run_start = 0
            while start.run_start + g <= length:
                start.symbols, start.previous_same = &symbols[base], previous_same.data()
                position = start.run_start
                while position < length and start.symbols[position] >= 0:
                    previous_same[position] = max(-1, last_seen[start.symbols[position]] - base)
                    last_seen[start.symbols[position]] = base + position
                    position += 1
                start.run_stop = position
                if start.run_stop - start.run_start >= g:
                    for position in range(start.run_start, start.run_stop):
                        start.position = position
                        tally.set_digit(0, start.symbols[position])
                        extend(tally, &start, 1, position)
                start.run_start = start.run_stop + 1
            record_ends[record + 1] = tally.end_record()
    return tally.result(ends)


cdef struct Sample:
    const int32_t* symbols
    int64_t length, position
    int k, t, d


cdef int probe_at(Tally tally, const Sample* sample, int probe, int64_t position) except -1 nogil:
    cdef int i, digit = probe * (sample.k + 1)
    cdef int64_t gap, after = position + sample.k
    cdef int64_t slack = sample.length - position - (sample.t - probe) * sample.k
    if slack < 0:
        return 0
    for i in range(sample.k):
        if sample.symbols[position + i] < 0:
            return 0
        tally.set_digit(digit + i, sample.symbols[position + i])
    if probe + 1 == sample.t:
        return tally.add(sample.position, sample.position)
    for gap in range(min(sample.d, slack + 1)):
        tally.set_digit(digit + sample.k, gap)
        probe_at(tally, sample, probe + 1, after + gap)
    return 0


def count_spatial(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int k, int t, int d,
    int bits, int64_t capacity, int64_t most_features,
):
    cdef Tally tally = Tally(t * (k + 1) - 1, bits, capacity, most_features)
    ends = np.zeros(offsets.shape[0], dtype=np.int64)
    cdef int64_t[::1] record_ends = ends
    cdef int64_t record, position
    cdef Sample sample
    sample.k, sample.t, sample.d = k, t, d
    with nogil:
        for record in range(offsets.shape[0] - 1):
            sample.length = offsets[record + 1] - offsets[record]
            for position in range(sample.length):
                sample.symbols, sample.position = &symbols[offsets[record]], position
                probe_at(tally, &sample, 0, position)
            record_ends[record + 1] = tally.end_record()
    return tally.result(ends)
