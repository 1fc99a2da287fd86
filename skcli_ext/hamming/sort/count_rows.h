// Sums of the lines of a count table, whose lanes are records.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "simd/levels.h"

namespace count_rows {

constexpr size_t LANES = 64;
// Lists of keys are padded to a multiple of this with the key of a line of zeros.
constexpr size_t UNROLL = 4;
// UNROLL lines are added before bytes widen.
constexpr uint32_t MAX_BYTE_COUNT = 255 / UNROLL;

// Record r has `keys[offsets[r]:offsets[r + 1]]`, each `counts` times, or once if that is null.
struct KeyLists {
    const uint16_t* keys;
    const uint32_t* counts;
    const size_t* offsets;
    size_t records;
};

// Bytes widen by mask and shift, which needs no shuffle but reorders them. This undoes it.
constexpr size_t byte_of_lane(size_t lane) {
    return lane % 16 * 4 + (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? lane / 16 : 3 - lane / 16);
}

template <size_t WIDTH>
SKCLI_INLINE void add_bytes(const uint8_t* table, uint32_t largest, KeyLists lists, uint32_t* sums) {
    // No lane overflows, so adding them a word at a time is the same as one by one.
    typedef uint32_t Words __attribute__((vector_size(WIDTH), aligned(1), may_alias));
    constexpr size_t PARTS = LANES / WIDTH;
    const size_t per_byte = 255 / largest / UNROLL * UNROLL, per_short = 256 * per_byte;
    for (size_t record = 0; record < lists.records; record++, sums += LANES) {
        const uint16_t* key = lists.keys + lists.offsets[record];
        const uint16_t* end = lists.keys + lists.offsets[record + 1];
        while (key != end) {
            const uint16_t* short_end = key + std::min<size_t>(end - key, per_short);
            Words even[PARTS] = {}, odd[PARTS] = {};
            while (key != short_end) {
                const uint16_t* byte_end = key + std::min<size_t>(short_end - key, per_byte);
                Words bytes[PARTS] = {};
                do {
                    for (size_t step = 0; step < UNROLL; step++) {
                        const Words* line = (const Words*)(table + key[step] * LANES);
                        for (size_t i = 0; i < PARTS; i++) bytes[i] += line[i];
                    }
                } while ((key += UNROLL) != byte_end);
                for (size_t i = 0; i < PARTS; i++) {
                    even[i] += bytes[i] & 0x00ff00ff;
                    odd[i] += bytes[i] >> 8 & 0x00ff00ff;
                }
            }
            for (size_t i = 0; i < PARTS; i++) {
                Words* total = (Words*)sums + i;
                total[0] += even[i] & 0xffff;
                total[PARTS] += odd[i] & 0xffff;
                total[2 * PARTS] += even[i] >> 16;
                total[3 * PARTS] += odd[i] >> 16;
            }
        }
    }
}

template <size_t WIDTH, class Sum>
SKCLI_INLINE void add_words(const Sum* table, KeyLists lists, Sum* sums) {
    typedef Sum Words __attribute__((vector_size(WIDTH), aligned(1), may_alias));
    constexpr size_t PARTS = LANES * sizeof(Sum) / WIDTH;
    for (size_t record = 0; record < lists.records; record++, sums += LANES) {
        Words total[PARTS] = {};
        for (size_t at = lists.offsets[record]; at < lists.offsets[record + 1]; at++) {
            const Words* row = (const Words*)(table + lists.keys[at] * LANES);
            const Sum count = lists.counts ? lists.counts[at] : 1;
            for (size_t i = 0; i < PARTS; i++) total[i] += count * row[i];
        }
        for (size_t i = 0; i < PARTS; i++) ((Words*)sums)[i] += total[i];
    }
}

// Vectors multiply 32 bits by 32 in one step, and 64 by 64 in several.
template <class Sum>
SKCLI_INLINE void add_weighted(const Sum* __restrict sums, size_t count, uint64_t weight,
                               uint64_t* __restrict totals) {
    if (weight <= UINT32_MAX)
        for (size_t i = 0; i < count; i++) totals[i] += uint64_t(uint32_t(weight)) * sums[i];
    else
        for (size_t i = 0; i < count; i++) totals[i] += weight * sums[i];
}

// Each adds to `sums[record][lane]` the table's lines for the keys of that record.
struct Routines {
    int level;

    // No count in the table is above `largest`, which is 1 to MAX_BYTE_COUNT.
    void bytes(const uint8_t* table, uint32_t largest, KeyLists lists, uint32_t* sums) const {
        simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
            add_bytes<Level::BYTES>(table, largest, lists, sums);
        });
    }

    template <class Sum>
    void words(const Sum* table, KeyLists lists, Sum* sums) const {
        simd::at_level(level, SKCLI_FOR_LEVEL(Level) { add_words<Level::BYTES>(table, lists, sums); });
    }
};

}  // namespace count_rows
