// Adds up small bit-sliced numbers, one in each bit of a vector, for several levels at once.
#pragma once

#include "anchors/panel.h"
#include "simd/levels.h"

namespace anchors {

constexpr int MAX_LEVELS = 4;
// One column's sum at each level.
typedef uint32_t LevelSums __attribute__((vector_size(4 * MAX_LEVELS)));

template <class Level, int Levels>
class Tallies {
   public:
    typedef uint64_t Bits
        __attribute__((vector_size(Level::BYTES), aligned(Level::BYTES), may_alias));
    static constexpr int WORDS = Level::BYTES / 8, PLANES = 16, BATCH = 64;
    // So many numbers can be added between drains.
    static constexpr int CAPACITY = (1 << (PLANES - COUNT_BITS)) - BATCH - MAX_DEPTH;

    // How many numbers have their carries waiting, and how many came before them.
    int waiting = 0, added = 0;

    // Add a number, given as its Gray code, to the low planes. Its carry waits in `slot`.
    SKCLI_INLINE void add(int level, const Bits* gray, int slot) {
        Bits* low = &planes[level * PLANES];
        Bits bits[COUNT_BITS] = {};
        bits[COUNT_BITS - 1] = gray[COUNT_BITS - 1];
#pragma GCC unroll 4
        for (int p = COUNT_BITS - 2; p >= 0; --p) bits[p] = bits[p + 1] ^ gray[p], keep(bits[p]);
        Bits carry{};
#pragma GCC unroll 4
        for (int p = 0; p < COUNT_BITS; ++p) {
            Bits before = low[p];
            keep(before);
            Bits odd = before ^ bits[p];
            keep(odd);
            low[p] = odd ^ carry;
            carry = p ? (before & bits[p]) | (odd & carry) : before & bits[p];
        }
        carries[slot][level] = carry;
    }

    // By carry-save adders, each of which turns three vectors into two.
    SKCLI_INLINE void add_carries() {
        added += waiting;
        for (int p = COUNT_BITS, count = waiting; added >> (p - COUNT_BITS); ++p) {
            Bits sums[Levels];
            for (int l = 0; l < Levels; ++l)
                sums[l] = planes[l * PLANES + p], carries[count][l] = Bits{};
            count = (count + 1) / 2;
            for (int i = 0; i < count; ++i)
                for (int l = 0; l < Levels; ++l) {
                    const Bits a = carries[2 * i][l], b = carries[2 * i + 1][l], odd = a ^ b;
                    carries[i][l] = (a & b) | (odd & sums[l]);
                    sums[l] ^= odd;
                }
            for (int l = 0; l < Levels; ++l) planes[l * PLANES + p] = sums[l];
        }
        waiting = 0;
    }

    // Has the value computed here. GCC would regroup the logic, and run out of registers.
    static SKCLI_INLINE void keep([[maybe_unused]] Bits& value) {
#if SKCLI_X86 && !defined(__clang__)
        Bits held = value;
        asm volatile("" : "+v"(held));
        value = held;
#endif
    }

    // Add each lane's numbers to the sums of its column, and start again from zero.
    SKCLI_INLINE void drain(const uint32_t* columns, LevelSums* sums) {
        // Each word of the 64 planes is a square of bits. Transposed, a word is a lane's numbers.
        for (int l = 0; l < Levels; ++l) {
            Bits square[PLANES];
            for (int p = 0; p < PLANES; ++p)
                square[p] = planes[l * PLANES + p], planes[l * PLANES + p] = Bits{};
            swap_bits<8, PLANES>(square), swap_bits<4, PLANES>(square);
            swap_bits<2, PLANES>(square), swap_bits<1, PLANES>(square);
            for (int p = 0; p < PLANES; ++p) turned[p][l] = square[p];
        }
        for (int p = 0; p < PLANES; ++p) {
            Bits four[MAX_LEVELS] = {};
            for (int l = 0; l < Levels; ++l) four[l] = turned[p][l];
            swap<32>(four[0], four[2]), swap<32>(four[1], four[3]);
            swap<16>(four[0], four[1]), swap<16>(four[2], four[3]);
            for (int quarter = 0; quarter < MAX_LEVELS; ++quarter)
                turned[p][quarter] = four[quarter];
        }
        const char* numbers = reinterpret_cast<const char*>(turned);
        for (int p = 0; p < PLANES; ++p)
#pragma GCC unroll 4
            for (int quarter = 0; quarter < MAX_LEVELS; ++quarter)
#pragma GCC unroll 8
                for (int word = 0; word < WORDS; ++word, numbers += 8)
                    sums[columns[64 * word + PLANES * quarter + p]] += widened(numbers);
        added = 0;
    }

   private:
    Bits planes[Levels * PLANES] = {};
    Bits carries[BATCH + MAX_DEPTH + 1][Levels];
    Bits turned[PLANES][MAX_LEVELS];

    static SKCLI_INLINE LevelSums widened(const char* numbers) {
#if SKCLI_X86
        const __m128i four = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(numbers));
        return LevelSums(_mm_unpacklo_epi16(four, _mm_setzero_si128()));
#else
        uint64_t word;
        std::memcpy(&word, numbers, 8);
        return LevelSums{uint16_t(word), uint16_t(word >> 16), uint16_t(word >> 32),
                         uint16_t(word >> 48)};
#endif
    }

    // The upper half of every 2 × Width bits of `low` changes places with the lower half of `high`.
    template <int Width>
    static SKCLI_INLINE void swap(Bits& low, Bits& high) {
        const Bits differing =
            ((low >> Width) ^ high) & (~uint64_t(0) / ((uint64_t(1) << Width) + 1));
        high ^= differing;
        low ^= differing << Width;
    }

    template <int Width, int Count>
    static SKCLI_INLINE void swap_bits(Bits* square) {
#pragma GCC unroll 16
        for (int i = 0; i < Count; ++i)
            if (!(i & Width)) swap<Width>(square[i], square[i + Width]);
    }
};

}  // namespace anchors
