// Finds the close windows of a long DNA text through an index on each half of a window.
//
// Two windows at most d apart differ in at most d / 2 places of their first halves, or else in at
// most (d - 1) / 2 of their second halves. Only those buckets are read, and there the other half
// is compared in byte lanes.
#pragma once

#include <bit>

#include "weight_tables/close_pairs.h"

namespace weight_tables {

class HalfIndex {
   public:
    // A window has 2 to 16 bases, and the text fewer than 2^32.
    HalfIndex(const Text& text, int window) : window(window), sizes{(window + 1) / 2, window / 2} {
        for (int half = 0; half < 2; ++half) {
            Side& side = sides[half];
            side.starts.assign((size_t(1) << 2 * sizes[half]) + 1, 0);
            each_window(text, [&](int64_t, Planes planes) { ++side.starts[key(planes, half) + 1]; });
            for (size_t at = 1; at < side.starts.size(); ++at) side.starts[at] += side.starts[at - 1];
            side.places.resize(side.starts.back());
            side.high.resize(side.starts.back() + Text::MARGIN), side.low.resize(side.high.size());
            std::vector<uint32_t> next(side.starts);
            each_window(text, [&](int64_t place, Planes planes) {
                const uint32_t at = next[key(planes, half)]++;
                side.places[at] = place;
                side.high[at] = part(planes.high, 1 - half), side.low[at] = part(planes.low, 1 - half);
            });
            const uint32_t letters = (uint32_t(1) << sizes[half]) - 1;
            side.changes.resize(sizes[half] + 1);
            for (uint32_t change = 0; change + 1 < side.starts.size(); ++change)
                side.changes[std::popcount((change | change >> sizes[half]) & letters)].push_back(change);
        }
    }

    // Calls `found(i, j, distance)` for each window i of `rows` and each j within `reach` of it.
    template <int Lanes, class Found>
    SKCLI_INLINE void each(const Text& rows, int reach, Found found) const {
        std::vector<uint64_t> hits(1024);
        each_window(rows, [&](int64_t i, Planes planes) __attribute__((always_inline)) {
            size_t count = 0;
            for (int half = 0; half < 2; ++half)
                for (int here = 0; 2 * here + half <= reach && here <= sizes[half]; ++here)
                    for (const uint32_t change : sides[half].changes[here])
                        compare<Lanes>(planes, half, change, here, reach, hits, count);
            // Apart from the search, so that their visits to memory overlap.
            for (size_t at = 0; at < count; ++at) found(i, hits[at] >> 8, hits[at] & 255);
        });
    }

   private:
    // The two bits of each base of a window, the last base lowest.
    struct Planes {
        uint32_t high, low;
    };

    struct Side {
        // The windows by the key of this half, with the planes of their other half.
        std::vector<uint32_t> starts, places;
        std::vector<uint8_t> high, low;
        // What turns a key into those that differ from it in 0, 1, 2... bases.
        std::vector<std::vector<uint32_t>> changes;
    };

    const int window, sizes[2];
    Side sides[2];

    SKCLI_INLINE uint32_t part(uint32_t plane, int half) const {
        return plane >> (half ? 0 : sizes[1]) & ((uint32_t(1) << sizes[half]) - 1);
    }

    SKCLI_INLINE uint32_t key(Planes planes, int half) const {
        return part(planes.high, half) << sizes[half] | part(planes.low, half);
    }

    template <class Use>
    SKCLI_INLINE void each_window(const Text& text, Use use) const {
        Planes planes{0, 0};
        for (int64_t end = 0; end < text.length; ++end) {
            const uint32_t code = text.codes()[end];
            planes = {2 * planes.high + (code >> 1 & 1), 2 * planes.low + (code & 1)};
            if (text.starts()[end - window + 1]) use(end - window + 1, planes);
        }
    }

    template <int Lanes>
    SKCLI_INLINE void compare(Planes planes, int half, uint32_t change, int here, int reach,
                              std::vector<uint64_t>& hits, size_t& count) const {
        typedef ByteVectors<Lanes> Vectors;
        typedef typename Vectors::Bytes Bytes;
        typedef typename Vectors::Words Words;
        const Side& side = sides[half];
        const uint32_t bucket = key(planes, half) ^ change;
        const int64_t first = side.starts[bucket], stop = side.starts[bucket + 1];
        if (hits.size() < count + (stop - first)) hits.resize(2 * (count + (stop - first)));
        // The second half leaves out the pairs that the first has found.
        const uint8_t least = half ? reach / 2 + 1 : 0, most = reach - here;
        const uint8_t high = part(planes.high, 1 - half), low = part(planes.low, 1 - half);
        const uint8_t *highs = side.high.data(), *lows = side.low.data();
        const uint32_t* places = side.places.data();
        uint64_t* hit = hits.data() + count;
        for (int64_t at = first; at < stop; at += 64) {
            alignas(Lanes) uint8_t distances[64];
            uint64_t close = 0;
            for (int lane = 0; lane < 64; lane += Lanes) {
                Words bits = (Words)((*(const Bytes*)(highs + at + lane) ^ high) |
                                     (*(const Bytes*)(lows + at + lane) ^ low));
                bits -= bits >> 1 & 0x55555555;
                bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
                const Bytes there = (Bytes)((bits + (bits >> 4)) & 0x0F0F0F0F);
                *(Bytes*)(distances + lane) = there;
                const Bytes within = (there - uint8_t(most + 1)) & ~(there - least);
                close |= uint64_t(Vectors::top_bits(within)) << lane;
            }
            if (stop - at < 64) close &= (uint64_t(1) << (stop - at)) - 1;
            for (; close; close &= close - 1) {
                const int lane = __builtin_ctzll(close);
                *hit++ = uint64_t(places[at + lane]) << 8 | (here + distances[lane]);
            }
        }
        count = hit - hits.data();
    }
};

}  // namespace weight_tables
