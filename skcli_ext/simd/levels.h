// The vector levels, and the one way to choose among them without -march:
//
//     simd::at_level(level, SKCLI_FOR_LEVEL(Level) { loop<Level::BYTES>(arguments); });
//
// The body is compiled once for each level, with that level's instructions. So is all that it calls,
// provided that is SKCLI_INLINE.
#pragma once

#if defined(__x86_64__) && !defined(SKCLI_PORTABLE)
#include <immintrin.h>
#define SKCLI_X86 1
#define SKCLI_TARGET_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#define SKCLI_TARGET_AVX512 \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx2,fma,bmi,bmi2,popcnt")))
#else
#define SKCLI_X86 0
#endif

#if defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__) && !defined(SKCLI_PORTABLE)
#include <arm_neon.h>
#define SKCLI_ARM 1
#else
#define SKCLI_ARM 0
#endif

#define SKCLI_INLINE inline __attribute__((always_inline))
#define SKCLI_FOR_LEVEL(Level) [&]<class Level>(Level) __attribute__((always_inline))

enum { SKCLI_SCALAR = 0, SKCLI_AVX2 = 1, SKCLI_AVX512 = 2, SKCLI_NEON = 3 };

namespace simd {

// `apart` makes a piece of work a function of its own, so that its loops have the registers to
// themselves.
#define SKCLI_LEVEL(NAME, TARGET, WIDTH)                                           \
    struct NAME {                                                                  \
        static constexpr int BYTES = WIDTH;                                        \
        template <class Work>                                                      \
        TARGET static auto run(Work& work) {                                       \
            return work(NAME{});                                                   \
        }                                                                          \
        template <class Work>                                                      \
        TARGET __attribute__((noinline, flatten)) static void apart(Work&& work) { \
            work();                                                                \
        }                                                                          \
    };

// The compiler's generic vectors, which it maps to whatever every CPU of the platform has.
SKCLI_LEVEL(Portable, , 16)
#if SKCLI_X86
SKCLI_LEVEL(Avx2, SKCLI_TARGET_AVX2, 32)
SKCLI_LEVEL(Avx512, SKCLI_TARGET_AVX512, 64)
#elif SKCLI_ARM
SKCLI_LEVEL(Neon, , 16)
#endif
#undef SKCLI_LEVEL

// Whether this CPU and this build have the level.
inline bool has_level(int level) {
#if SKCLI_X86
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi2");
    if (level == SKCLI_AVX2) return avx2;
    if (level == SKCLI_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    return level == SKCLI_SCALAR || (SKCLI_ARM && level == SKCLI_NEON);
}

// The first level whose vectors have so many bytes.
inline int level_of_width(int bytes) {
    return bytes == 64 ? SKCLI_AVX512 : bytes == 32 ? SKCLI_AVX2 : SKCLI_SCALAR;
}

// The caller has checked that the CPU has the level. A loop that gains nothing from vectors of more
// than 32 bytes says so, and is compiled once less.
template <int MostBytes = 64, class Work>
SKCLI_INLINE auto at_level([[maybe_unused]] int level, Work&& work) {
#if SKCLI_X86
    if constexpr (MostBytes >= 64)
        if (level == SKCLI_AVX512) return Avx512::run(work);
    if (level != SKCLI_SCALAR) return Avx2::run(work);
#elif SKCLI_ARM
    if (level == SKCLI_NEON) return Neon::run(work);
#endif
    return Portable::run(work);
}

}  // namespace simd
