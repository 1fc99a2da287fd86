// Which of 32 bytes are equal, as bits, at each vector level.
#pragma once

#include <cstdint>

#include "simd/levels.h"

template <class Level>
struct Bytes32 {
    static uint32_t equal_bits(const uint8_t* a, const uint8_t* b) {
        constexpr uint64_t LOW = 0x7F7F7F7F7F7F7F7F;
        uint32_t equal = 0;
        for (int at = 0; at < 32; at += 8) {
            const uint64_t differ = word(a + at) ^ word(b + at);
            const uint64_t zero_tops = ~(((differ & LOW) + LOW) | differ | LOW);
            equal |= uint32_t(zero_tops * 0x0002040810204081 >> 56) << at;
        }
        return equal;
    }

    static void copy(uint8_t* to, const uint8_t* from) { __builtin_memcpy(to, from, 32); }

   private:
    static uint64_t word(const uint8_t* bytes) {
        uint64_t value;
        __builtin_memcpy(&value, bytes, 8);
        return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(value) : value;
    }
};

#if SKCLI_X86
template <>
struct Bytes32<simd::Avx2> {
    SKCLI_TARGET_AVX2 static uint32_t equal_bits(const uint8_t* a, const uint8_t* b) {
        return _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i*)a),
                                                      _mm256_loadu_si256((const __m256i*)b)));
    }

    SKCLI_TARGET_AVX2 static void copy(uint8_t* to, const uint8_t* from) {
        _mm256_storeu_si256((__m256i*)to, _mm256_loadu_si256((const __m256i*)from));
    }
};
#elif SKCLI_ARM
template <>
struct Bytes32<simd::Neon> : Bytes32<simd::Portable> {
    // NEON has no movemask, so each equal byte keeps its own bit and neighbours are added up.
    static uint32_t equal_bits(const uint8_t* a, const uint8_t* b) {
        const uint8x16_t bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
        const uint8x16_t low = vceqq_u8(vld1q_u8(a), vld1q_u8(b)) & bits;
        const uint8x16_t high = vceqq_u8(vld1q_u8(a + 16), vld1q_u8(b + 16)) & bits;
        uint8x16_t sums = vpaddq_u8(low, high);
        sums = vpaddq_u8(sums, sums);
        return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
    }
};
#endif
