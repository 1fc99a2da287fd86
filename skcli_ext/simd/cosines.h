// Cosine normalisation of one row, at each vector level. All levels round alike.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "simd/levels.h"

// A value times two inverse norms is off by up to 6 × 2^-53, yet equal records must give exactly 1.
SKCLI_INLINE double at_most_one(double size) { return size < 1 - 0x1p-50 ? size : 1.0; }

// An inverse norm is scale × factor, with a power of two as the factor so that nothing overflows.
// Returns non-zero if a value is not finite.
SKCLI_INLINE uint64_t cosines_loop(double* __restrict values, int64_t count, double scale,
                                   double factor, const double* __restrict scales,
                                   const double* __restrict factors) {
    uint64_t broken = 0;
    for (int64_t i = 0; i < count; i++) {
        const double cosine = values[i] * factor * factors[i] * (scale * scales[i]);
        const double zero_if_finite = cosine - cosine;
        uint64_t bits;
        std::memcpy(&bits, &zero_if_finite, sizeof bits);
        broken |= bits;
        values[i] = std::copysign(at_most_one(std::fabs(cosine)), cosine);
    }
    return broken;
}

// Memory sets the pace, so AVX-512 would gain nothing.
static inline uint64_t cosines(int level, double* values, int64_t count, double scale,
                               double factor, const double* scales, const double* factors) {
    return simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) {
        return cosines_loop(values, count, scale, factor, scales, factors);
    });
}
