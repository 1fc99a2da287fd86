// The bit-sliced scan at each vector width.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <numeric>
#include <vector>

#include "hamming/scan_job.h"
#include "simd/levels.h"

// The scanner's methods call each other, so each must carry the target. Hence a copy a level.
namespace portable_scan {
#define SKCLI_SCAN_TARGET
typedef uint64_t Bits __attribute__((vector_size(16), aligned(16)));
SKCLI_INLINE bool meet(const Bits& a, const Bits& b) {
    const Bits both = a & b;
    return both[0] | both[1];
}
#include "hamming/bit_scan_loop.h"
}

template <class Level>
void scan_at(Level, const ScanJob& job) {
    portable_scan::scan(job);
}

#if SKCLI_X86
namespace avx2_scan {
#define SKCLI_SCAN_TARGET SKCLI_TARGET_AVX2
typedef uint64_t Bits __attribute__((vector_size(32), aligned(32)));
SKCLI_SCAN_TARGET SKCLI_INLINE bool meet(const Bits& a, const Bits& b) {
    return !_mm256_testz_si256((__m256i)a, (__m256i)b);
}
#include "hamming/bit_scan_loop.h"
}

namespace avx512_scan {
#define SKCLI_SCAN_TARGET SKCLI_TARGET_AVX512
typedef uint64_t Bits __attribute__((vector_size(64), aligned(64)));
SKCLI_SCAN_TARGET SKCLI_INLINE bool meet(const Bits& a, const Bits& b) {
    return _mm512_test_epi64_mask((__m512i)a, (__m512i)b);
}
#include "hamming/bit_scan_loop.h"
}

inline void scan_at(simd::Avx2, const ScanJob& job) { avx2_scan::scan(job); }
inline void scan_at(simd::Avx512, const ScanJob& job) { avx512_scan::scan(job); }
#endif

// The caller has checked that the CPU has vectors of that many bits.
inline void bit_scan(const ScanJob& job, int lanes) {
    simd::at_level(simd::level_of_width(lanes / 8), SKCLI_FOR_LEVEL(Level) { scan_at(Level{}, job); });
}
