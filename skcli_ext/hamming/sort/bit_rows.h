// Sums of the lines of a table of bits, whose lanes are records. The sums are bit-sliced: plane p
// is a line that holds bit p of every lane's sum.
#pragma once

#include "hamming/sort/count_rows.h"

namespace bit_rows {

using count_rows::KeyLists;

// Lane i is bit i / LINE of byte i % LINE. Eight planes make a digit: one byte of each sum.
constexpr size_t LINE = 64, LANES = 8 * LINE, DIGIT = 8 * LINE;
// So many lines stay in the first cache, and cannot wrap a digit twice.
constexpr size_t STRETCH = 128;

// Adds 2^LOG lines by carry-save adders (Harley and Seal), and leaves what plane LOG must take.
template <size_t LOG, bool FETCH, class Bits>
SKCLI_INLINE void add_tree(const uint8_t* table, const uint16_t* keys, const uint16_t* later,
                           Bits* planes, Bits& carry) {
    if constexpr (LOG == 0) {
        if (FETCH) __builtin_prefetch(table + *later * LINE);
        carry = *(const Bits*)(table + *keys * LINE);
    } else {
        constexpr size_t HALF = 1 << (LOG - 1);
        Bits first, second;
        add_tree<LOG - 1, FETCH>(table, keys, later, planes, first);
        add_tree<LOG - 1, FETCH>(table, keys + HALF, later + HALF, planes, second);
        const Bits odd = first ^ planes[LOG - 1];
        carry = (first & planes[LOG - 1]) | (odd & second);
        planes[LOG - 1] = odd ^ second;
    }
}

template <size_t LOG, bool FETCH, class Bits>
SKCLI_INLINE void add_block(const uint8_t* table, const uint16_t*& key, size_t ahead, Bits* planes,
                            Bits& wrapped) {
    Bits carry;
    add_tree<LOG, FETCH>(table, key, key + ahead, planes, carry);
    key += 1 << LOG;
#pragma GCC unroll 8
    for (size_t p = LOG; p < 8; p++) {
        const Bits before = planes[p];
        planes[p] = before ^ carry;
        carry &= before;
    }
    wrapped |= carry;
}

// Adds one vector's part of a stretch of lines to a digit, and marks the lanes that wrap round.
template <bool FETCH, class Bits>
SKCLI_INLINE void add_stretch(const uint8_t* table, const uint16_t* key, const uint16_t* stop,
                              size_t ahead, uint8_t* digit, Bits& wrapped) {
    static_assert(count_rows::UNROLL == 4);
    Bits planes[8];
#pragma GCC unroll 8
    for (size_t p = 0; p < 8; p++) planes[p] = *(Bits*)(digit + p * LINE);
    while (stop - key >= 16) add_block<4, FETCH>(table, key, ahead, planes, wrapped);
    if (stop - key >= 8) add_block<3, FETCH>(table, key, ahead, planes, wrapped);
    if (key != stop) add_block<2, FETCH>(table, key, ahead, planes, wrapped);
#pragma GCC unroll 8
    for (size_t p = 0; p < 8; p++) *(Bits*)(digit + p * LINE) = planes[p];
}

template <class Bits, size_t PARTS>
SKCLI_INLINE bool any(const Bits (&line)[PARTS]) {
    Bits merged = line[0];
    for (size_t i = 1; i < PARTS; i++) merged |= line[i];
    uint64_t word = 0;
    for (size_t i = 0; i < sizeof(Bits) / 8; i++) word |= merged[i];
    return word;
}

template <class Bits>
SKCLI_INLINE void add_lines(const uint8_t* table, KeyLists lists, uint8_t* sums) {
    constexpr size_t WIDTH = sizeof(Bits), PARTS = LINE / WIDTH, LAST = LINE - WIDTH;
    const uint16_t* last = lists.keys + lists.offsets[lists.records];
    const size_t next_digit = lists.records * DIGIT;
    for (size_t record = 0; record < lists.records; record++, sums += DIGIT) {
        const uint16_t* key = lists.keys + lists.offsets[record];
        const uint16_t* end = lists.keys + lists.offsets[record + 1];
        if (end - key >= 16)
            for (size_t p = 0; p < 3; p++) __builtin_prefetch(sums + next_digit + p * LINE);
        for (const uint16_t* stop; key != end; key = stop) {
            stop = key + std::min<size_t>(end - key, STRETCH);
            Bits carry[PARTS] = {};
            for (size_t at = 0; at < LAST; at += WIDTH)
                add_stretch<false>(table + at, key, stop, 0, sums + at, carry[at / WIDTH]);
            // The last part finds its lines in cache, and has time to fetch the next ones.
            const size_t ahead = std::min<size_t>(last - stop, STRETCH);
            add_stretch<true>(table + LAST, key, stop, ahead, sums + LAST, carry[PARTS - 1]);
            for (size_t p = 8; any(carry); p++) {
                Bits* plane = (Bits*)(sums + p / 8 * next_digit + p % 8 * LINE);
                for (size_t i = 0; i < PARTS; i++) carry[i] &= ~(plane[i] ^= carry[i]);
            }
        }
    }
}

// Exchanges the bits outside `mask` of each plane for those inside it of the plane STEP further on.
template <size_t STEP, class Bits>
SKCLI_INLINE void exchange(Bits* planes, uint64_t mask) {
#pragma GCC unroll 8
    for (size_t p = 0; p < 8; p++) {
        if (p & STEP) continue;
        const Bits differing = (planes[p] >> STEP ^ planes[p | STEP]) & mask;
        planes[p] ^= differing << STEP;
        planes[p | STEP] ^= differing;
    }
}

template <class Bits>
SKCLI_INLINE bool unslice(uint8_t* digit) {
    constexpr size_t WIDTH = sizeof(Bits);
    if (!any(*(Bits(*)[DIGIT / WIDTH])digit)) return false;
    for (size_t at = 0; at < LINE; at += WIDTH) {
        Bits planes[8];
#pragma GCC unroll 8
        for (size_t p = 0; p < 8; p++) planes[p] = *(Bits*)(digit + at + p * LINE);
        exchange<1>(planes, 0x5555555555555555);
        exchange<2>(planes, 0x3333333333333333);
        exchange<4>(planes, 0x0f0f0f0f0f0f0f0f);
#pragma GCC unroll 8
        for (size_t p = 0; p < 8; p++) *(Bits*)(digit + at + p * LINE) = planes[p];
    }
    return true;
}

template <class Bits>
SKCLI_INLINE void take_sums(uint8_t* __restrict low, uint8_t* __restrict high,
                            int32_t* __restrict totals) {
    unslice<Bits>(low);
    for (size_t i = 0; i < LANES; i++) totals[i] = low[i];
    for (size_t i = 0; i < DIGIT / sizeof(Bits); i++) ((Bits*)low)[i] = Bits{};
    if (!unslice<Bits>(high)) return;
    for (size_t i = 0; i < LANES; i++) totals[i] += high[i] << 8, high[i] = 0;
}

template <int WIDTH>
struct Vector {
    typedef uint64_t Bits __attribute__((vector_size(WIDTH), may_alias));
};

// All memory but `totals` starts at a cache line.
struct Routines {
    int level;

    // Adds to each record's sums the table's lines for its keys. Sums are laid out as
    // [digit][record][plane], with at least two digits, and enough that none overflows.
    void add_lines(const uint8_t* table, KeyLists lists, uint8_t* sums) const {
        simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
            bit_rows::add_lines<typename Vector<Level::BYTES>::Bits>(table, lists, sums);
        });
    }

    // Transposes the bits of a digit, so that byte i belongs to lane i. False if all are zero.
    bool unslice(uint8_t* digit) const {
        return simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
            return bit_rows::unslice<typename Vector<Level::BYTES>::Bits>(digit);
        });
    }

    void add_weighted(const uint8_t* bytes, size_t count, uint64_t weight, uint64_t* totals) const {
        simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
            count_rows::add_weighted(bytes, count, weight, totals);
        });
    }

    // Moves the sums of two digits to `totals`, and leaves zeros.
    void take_sums(uint8_t* low, uint8_t* high, int32_t* totals) const {
        simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
            bit_rows::take_sums<typename Vector<Level::BYTES>::Bits>(low, high, totals);
        });
    }
};

}  // namespace bit_rows
