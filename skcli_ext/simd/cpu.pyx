"""What this CPU and this build can run."""

cdef extern from "simd/levels.h":
    bint simd_has_level "simd::has_level"(int level)


def has_level(int level):
    return simd_has_level(level)
