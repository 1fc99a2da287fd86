// Finds the pairs of windows within some Hamming distance, with a diagonal in each byte lane.
//
// A lane counts its pair's matches from 128 - least, so its top bit says that the pair is close.
// Vectors with such a lane are set aside, and looked at a batch at a time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "simd/levels.h"

namespace weight_tables {

constexpr int MOST_CODES = 254;

// Symbols as bytes, with room for a vector to overhang each end.
class Text {
   public:
    static constexpr int64_t MARGIN = 128;
    static constexpr uint8_t UNKNOWN = 255;
    int64_t length = 0;

    void resize(int64_t symbols) {
        length = symbols;
        all_codes.assign(length + 2 * MARGIN, UNKNOWN);
        all_starts.assign(length + 2 * MARGIN, 0);
    }

    // Copies in one record, or its reverse complement. Returns how many windows it has.
    SKCLI_INLINE int64_t put(int64_t at, const int32_t* __restrict symbols, int64_t count,
                             int window, bool mirrored) {
        uint8_t *__restrict to = &all_codes[MARGIN + at], *starts = &all_starts[MARGIN + at];
        int32_t any = 0;
        for (int64_t i = 0; i < count; ++i) any |= symbols[i];
        for (int64_t i = 0; i < count; ++i)
            to[i] = mirrored ? (3 - symbols[i]) | symbols[i] >> 31 : symbols[i];
        if (mirrored) std::reverse(to, to + count);
        if (count < window) return 0;
        if (any >= 0) return std::memset(starts, 255, count - window + 1), count - window + 1;
        int64_t windows = 0;
        for (int64_t i = count - 1, known = 0; i >= 0; --i) {
            known = to[i] == UNKNOWN ? 0 : known + 1;
            starts[i] = known >= window ? 255 : 0;
            windows += known >= window;
        }
        return windows;
    }

    const uint8_t* codes() const { return all_codes.data() + MARGIN; }
    // 255 where a window starts, else 0.
    const uint8_t* starts() const { return all_starts.data() + MARGIN; }

   private:
    std::vector<uint8_t> all_codes, all_starts;
};

template <int Lanes>
struct ByteVectors;

template <>
struct ByteVectors<16> {
    typedef uint8_t Bytes __attribute__((vector_size(16), aligned(1), may_alias));
    typedef uint32_t Words __attribute__((vector_size(16)));

    static inline uint32_t top_bits(const Bytes& bytes) {
#if SKCLI_X86
        return _mm_movemask_epi8((__m128i)bytes);
#else
        uint64_t halves[2];
        std::memcpy(halves, &bytes, 16);
        uint32_t bits = 0;
        for (int half = 0; half < 2; ++half) {
            uint64_t word = halves[half];
            if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) word = __builtin_bswap64(word);
            bits |= uint32_t((word & 0x8080808080808080) * 0x0002040810204081 >> 56) << 8 * half;
        }
        return bits;
#endif
    }
};

#if SKCLI_X86
template <>
struct ByteVectors<32> {
    typedef uint8_t Bytes __attribute__((vector_size(32), aligned(1), may_alias));
    typedef uint32_t Words __attribute__((vector_size(32)));

    SKCLI_TARGET_AVX2 static inline uint32_t top_bits(const Bytes& bytes) {
        return _mm256_movemask_epi8((__m256i)bytes);
    }
};
#endif

// Window i of the one text meets the other's from `from + slope × i` to before `to + slope × i`.
struct Region {
    int slope;
    int64_t from, to;
};

template <int Lanes>
class ClosePairs {
    typedef ByteVectors<Lanes> Vectors;
    typedef typename Vectors::Bytes Bytes;
    typedef typename Vectors::Words Words;

   public:
    // Pairs are close if they are at most `reach` apart.
    ClosePairs(int window, int reach) : window(window), reach(reach) {
        for (int at = 0; at < 2 * Lanes; ++at) ramp[at] = at < Lanes ? 255 : 0;
    }

    // The text whose windows are the rows of every later search.
    SKCLI_INLINE void set_rows(const Text& text) {
        x = &text;
        spread.resize(text.length);
        const uint8_t* __restrict codes = text.codes();
        uint32_t* __restrict to = spread.data();
        // Unknown symbols must not match each other, or a long gap would be full of close pairs.
        for (int64_t i = 0, count = text.length; i < count; ++i)
            to[i] = 0x01010101u * std::min<uint8_t>(codes[i], MOST_CODES);
    }

    // Adds to `counts[m]` the number of pairs m apart.
    SKCLI_INLINE void count(const Text& y, const Region& region, int64_t* counts) {
        search(y, region, [&](int size) __attribute__((always_inline)) {
            for (int distance = 0; distance <= reach; ++distance) {
                const uint8_t wanted = 128 + reach - distance;
                Bytes hits{};
                for (int at = 0; at < size; ++at) hits -= (Bytes)(kept_at(at) == wanted);
                Words sums = ((Words)hits & 0x00FF00FF) + ((Words)hits >> 8 & 0x00FF00FF);
                uint32_t sum = 0;
                for (int lane = 0; lane < Lanes / 4; ++lane) sum += sums[lane];
                counts[distance] += (sum & 0xFFFF) + (sum >> 16);
            }
        });
    }

    // Calls `found(i, j, distance)` for each pair.
    template <class Found>
    SKCLI_INLINE void each(const Text& y, const Region& region, Found found) {
        search(y, region, [&](int size) __attribute__((always_inline)) {
            // Most vectors hold one pair. Taking one from each in turn leaves nothing to predict.
            uint32_t left[BATCH];
            uint8_t which[BATCH];
            int waiting = 0;
            for (int at = 0; at < size; ++at) {
                left[waiting] = Vectors::top_bits(kept_at(at)), which[waiting] = at;
                waiting += left[waiting] != 0;
            }
            while (waiting) {
                const int turn = waiting;
                waiting = 0;
                for (int place = 0; place < turn; ++place) {
                    const uint32_t bits = left[place], rest = bits & (bits - 1);
                    const int at = which[place], lane = __builtin_ctz(bits);
                    found(rows[at], columns[at] + lane, 128 + reach - kept[at * Lanes + lane]);
                    left[waiting] = rest, which[waiting] = at;
                    waiting += rest != 0;
                }
            }
        });
    }

   private:
    // Byte lanes overflow after 255 hits.
    static constexpr int BATCH = 255, RUN = 64;

    const int window, reach;
    const Text* x = nullptr;
    // Each symbol of the rows, four times over: a broadcast of that is a plain load.
    std::vector<uint32_t> spread;
    uint8_t ramp[2 * Lanes];
    alignas(Lanes) uint8_t kept[BATCH * Lanes];
    int64_t rows[BATCH], columns[BATCH];

    SKCLI_INLINE Bytes& kept_at(int at) { return *(Bytes*)(kept + at * Lanes); }

    SKCLI_INLINE const Bytes& first_lanes(int64_t count) const {
        return *(const Bytes*)(ramp + Lanes - std::clamp<int64_t>(count, 0, Lanes));
    }

    template <class Use>
    SKCLI_INLINE void search(const Text& y, const Region& region, Use use) {
        const int64_t height = x->length - window + 1, width = y.length - window + 1;
        if (height <= 0 || width <= 0 || region.from >= region.to) return;
        const uint32_t* ours = spread.data();
        const int last = window - 1;
        int size = 0;
        alignas(Lanes) Bytes run[RUN];
        const auto flush = [&]() __attribute__((always_inline)) {
            const uint8_t *row_starts = x->starts(), *column_starts = y.starts();
            for (int at = 0; at < size; ++at) {
                const int64_t i = rows[at], j = columns[at], moved = region.slope * i - j;
                kept_at(at) &= *(const Bytes*)(column_starts + j) & row_starts[i] &
                               first_lanes(region.to + moved) & ~first_lanes(region.from + moved);
            }
            use(size);
            size = 0;
        };
        // A diagonal is j - i. It crosses a region of slope s at a pace of 1 - s.
        const int pace = 1 - region.slope;
        const int64_t lowest = std::max(1 - height, region.from - pace * (height - 1));
        for (int64_t diagonal = lowest; diagonal < std::min(width, region.to); diagonal += Lanes) {
            int64_t i = std::max<int64_t>(0, -diagonal - (Lanes - 1));
            int64_t stop = std::min(height, width - diagonal);
            if (pace) {
                i = std::max(i, (region.from - diagonal - (Lanes - 1)) >> (pace - 1));
                stop = std::min(stop, (region.to - diagonal + pace - 1) >> (pace - 1));
            }
            if (i >= stop) continue;
            const uint8_t* theirs = y.codes();
#define SKCLI_EQUAL(at) (Bytes)(*(const Bytes*)(theirs + (diagonal + (at))) == (Bytes)(Words{} + ours[at]))
            Bytes matches = Bytes{} + uint8_t(128 - (window - reach));
            for (int offset = 0; offset < last; ++offset) matches -= SKCLI_EQUAL(i + offset);
            while (i < stop) {
                // No store's address may depend on a comparison, or the next loads would wait for it.
                const int64_t steps = std::min<int64_t>(RUN, stop - i);
                uint64_t close = 0;
#pragma GCC unroll 4
                for (int64_t step = 0; step < steps; ++step, ++i) {
                    matches -= SKCLI_EQUAL(i + last);
                    run[step] = matches;
                    close = 2 * close + (Vectors::top_bits(matches) != 0);
                    matches += SKCLI_EQUAL(i);
                }
                if (size > BATCH - RUN) flush();
                for (; close; close &= close - 1, ++size) {
                    const int back = 1 + __builtin_ctzll(close);
                    kept_at(size) = run[steps - back];
                    rows[size] = i - back, columns[size] = i - back + diagonal;
                }
            }
#undef SKCLI_EQUAL
        }
        flush();
    }
};

}  // namespace weight_tables
