// The weighted-degree kernel of one sequence against many, which stand side by side in lanes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>

#include "simd/levels.h"

// A group holds this many bytes at each position: one symbol from each of its sequences.
enum { DEGREE_GROUP_BYTES = 64 };

// A position that ends a run of r matches ends shared windows of lengths 1 to min(r, d), which gain
// d + (d - 1) + ... So each match adds `step` to `gain`, and `step` counts down from d to 0.
template <typename Lane, int Bytes>
SKCLI_INLINE void degree_lanes(const Lane* row, const Lane* group, int64_t length, int d,
                               uint64_t* totals) {
    typedef Lane Vector __attribute__((vector_size(Bytes)));
    constexpr int width = Bytes / sizeof(Lane), lanes = DEGREE_GROUP_BYTES / sizeof(Lane);
    constexpr int vectors = lanes / width;
    const int64_t steps_before_overflow =
        std::numeric_limits<Lane>::max() / (int64_t(d) * (d + 1) / 2);
    const Vector zero = {}, degree = zero + Lane(d);
    // step = d - run, and run stops at d.
    Vector run[vectors] = {}, gain[vectors] = {};
    std::fill(totals, totals + lanes, 0);
    for (int64_t position = 0; position < length;) {
        const int64_t stop = std::min(length, position + steps_before_overflow);
        Vector sum[vectors] = {};
        for (; position < stop; position++) {
            const Vector symbol = zero + row[position];
#pragma GCC unroll 4
            for (int v = 0; v < vectors; v++) {
                Vector others;
                std::memcpy(&others, group + position * lanes + v * width, Bytes);
                const Vector match = (Vector)(others == symbol), step = degree - run[v];
                gain[v] = (gain[v] + step) & match;
                run[v] = (run[v] + Lane(1) + (Vector)(step == zero)) & match;
                sum[v] += gain[v];
            }
        }
        Lane sums[lanes];
        std::memcpy(sums, sum, sizeof sums);
        for (int lane = 0; lane < lanes; lane++) totals[lane] += sums[lane];
    }
}

template <typename Lane>
void degree_totals(int level, const Lane* row, const Lane* group, int64_t length, int d,
                   uint64_t* totals) {
    simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
        degree_lanes<Lane, Level::BYTES>(row, group, length, d, totals);
    });
}
