// Doubles side by side, on the vector extensions of GCC and Clang.
#pragma once

#include <cstdint>

#include "simd/levels.h"

template <int Width>
struct DoubleVector;
#define SKCLI_DOUBLE_VECTOR(width)                                          \
    template <>                                                             \
    struct DoubleVector<width> {                                            \
        typedef double Values __attribute__((vector_size(8 * width)));      \
        typedef int64_t Bits __attribute__((vector_size(8 * width)));       \
    };
SKCLI_DOUBLE_VECTOR(2)
SKCLI_DOUBLE_VECTOR(4)
SKCLI_DOUBLE_VECTOR(8)
#undef SKCLI_DOUBLE_VECTOR

// The struct fixes the alignment, which for a bare vector depends on the function's target.
template <int Width>
struct alignas(8 * Width) Doubles {
    typedef typename DoubleVector<Width>::Values Values;
    Values values = {};

    SKCLI_INLINE double get(int lane) const { return values[lane]; }
    SKCLI_INLINE void set(int lane, double value) { values[lane] = value; }
    SKCLI_INLINE Doubles operator+(const Doubles& other) const { return {values + other.values}; }
    SKCLI_INLINE Doubles operator*(const Doubles& other) const { return {values * other.values}; }
    SKCLI_INLINE Doubles operator*(double factor) const { return {values * factor}; }
};

// The two steps that an instruction set does its own way. Results go through references, since a
// vector passed by value has no agreed place between functions with different targets.
template <int Width>
struct PlainSteps {
    typedef Doubles<Width> D;
    typedef typename DoubleVector<Width>::Bits Bits;

    static SKCLI_INLINE void multiply_add(D& result, const D& a, const D& b, const D& c) {
        result = a * b + c;
    }
    // `value` in the lanes where a equals b, and zero in the others.
    static SKCLI_INLINE void where_equal(D& result, const D& a, const D& b, const D& value) {
        result.values = (typename D::Values)((Bits)(a.values == b.values) & (Bits)value.values);
    }
};

// Eight lanes on any CPU. Inlined, each step would be cut into pieces that are slow to compile.
struct EmulatedSteps : PlainSteps<8> {
    __attribute__((noinline)) static void multiply_add(D& result, const D& a, const D& b, const D& c) {
        PlainSteps::multiply_add(result, a, b, c);
    }
    __attribute__((noinline)) static void where_equal(D& result, const D& a, const D& b,
                                                      const D& value) {
        PlainSteps::where_equal(result, a, b, value);
    }
};

template <class Level>
struct Steps : PlainSteps<Level::BYTES / 8> {};

#if SKCLI_X86
template <>
struct Steps<simd::Avx2> : PlainSteps<4> {
    SKCLI_TARGET_AVX2 static inline void multiply_add(D& result, const D& a, const D& b, const D& c) {
        result.values = _mm256_fmadd_pd(a.values, b.values, c.values);
    }
    SKCLI_TARGET_AVX2 static inline void where_equal(D& result, const D& a, const D& b,
                                                     const D& value) {
        result.values = _mm256_and_pd(_mm256_cmp_pd(a.values, b.values, _CMP_EQ_OQ), value.values);
    }
};

template <>
struct Steps<simd::Avx512> : PlainSteps<8> {
    SKCLI_TARGET_AVX512 static inline void multiply_add(D& result, const D& a, const D& b,
                                                        const D& c) {
        result.values = _mm512_fmadd_pd(a.values, b.values, c.values);
    }
    SKCLI_TARGET_AVX512 static inline void where_equal(D& result, const D& a, const D& b,
                                                       const D& value) {
        result.values =
            _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(a.values, b.values, _CMP_EQ_OQ), value.values);
    }
};
#elif SKCLI_ARM
template <>
struct Steps<simd::Neon> : PlainSteps<2> {
    static SKCLI_INLINE void multiply_add(D& result, const D& a, const D& b, const D& c) {
        result.values = vfmaq_f64(c.values, a.values, b.values);
    }
};
#endif
