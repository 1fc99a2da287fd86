// The vector loops of a sparse Gram matrix. AVX-512 uses those of AVX2: the cache sets their pace.
//
// A panel holds the common features of some columns: for each feature, one line of their counts.
#pragma once

#include <cstdint>
#include <cstring>

#include "simd/cosines.h"
#include "simd/levels.h"

enum { PANEL_BYTES = 256 };

namespace panel_sums {

// Some records' common features, and where their sums with one panel go.
template <typename Count>
struct Rows {
    const int64_t* offsets;
    int64_t count;
    const int32_t* features;
    const Count* counts;
    bool adding;
    Count* sums;
    int64_t step;
};

// Eight vectors of sums stay in registers while a row's features pass.
template <typename Count, int Bytes, bool Minimum>
SKCLI_INLINE void sum_rows(const Rows<Count> rows, const Count* panel) {
    typedef Count Vector __attribute__((vector_size(Bytes)));
    constexpr int64_t lanes = Bytes / sizeof(Count), width = PANEL_BYTES / sizeof(Count);
    for (int64_t row = 0; row < rows.count; row++)
        for (int64_t left = 0; left < width; left += 8 * lanes) {
            Count* totals = rows.sums + row * rows.step + left;
            Vector sums[8] = {};
            for (int64_t at = rows.offsets[row]; at < rows.offsets[row + 1]; at++) {
                const Count* line = panel + rows.features[at] * width + left;
                const Vector own = rows.counts[at] - Vector{};
#pragma GCC unroll 8
                for (int i = 0; i < 8; i++) {
                    Vector others;
                    std::memcpy(&others, line + i * lanes, Bytes);
                    if constexpr (Minimum)
                        sums[i] += others < own ? others : own;
                    else
                        sums[i] += others * own;
                }
            }
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++) {
                Vector total = {};
                if (rows.adding) std::memcpy(&total, totals + i * lanes, Bytes);
                total += sums[i];
                std::memcpy(totals + i * lanes, &total, Bytes);
            }
        }
}

template <typename Count>
SKCLI_INLINE void widen_row(const Count* __restrict sums, int64_t count, double scale,
                            const double* __restrict scales, double* __restrict values) {
    if (scales)
        for (int64_t i = 0; i < count; i++) values[i] = at_most_one(sums[i] * (scale * scales[i]));
    else
        for (int64_t i = 0; i < count; i++) values[i] = sums[i];
}

// Sets each row's sums with the panel's columns, or adds to them.
template <typename Count>
void sum(int level, const int64_t* offsets, int64_t count, const int32_t* features,
         const Count* counts, const Count* panel, bool minimum, bool adding, Count* sums,
         int64_t step) {
    const Rows<Count> rows{offsets, count, features, counts, adding, sums, step};
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) {
        if (minimum) return sum_rows<Count, Level::BYTES, true>(rows, panel);
        sum_rows<Count, Level::BYTES, false>(rows, panel);
    });
}

// Writes sums as doubles: as cosines if there are scales, which are the inverse norms.
template <typename Count>
void widen(int level, const Count* sums, int64_t count, double scale,
           const double* scales, double* values) {
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { widen_row(sums, count, scale, scales, values); });
}

}  // namespace panel_sums
