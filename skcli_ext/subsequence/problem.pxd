# The C++ description of a subsequence kernel, and how it is filled from the Python one.

from libc.stdint cimport int32_t, int64_t
from libcpp cimport bool


cdef extern from "subsequence/problem.h" namespace "subsequence" nogil:
    cdef struct Problem:
        const int32_t* symbols
        const int64_t* offsets
        int32_t alphabet
        int64_t shortest, longest
        double decay
        bool by_gaps


cdef inline Problem unpack(object problem) except *:
    """The pointers are good for as long as `problem` lives."""
    cdef const int32_t[::1] symbols = problem.sequences.symbols
    cdef const int64_t[::1] offsets = problem.sequences.offsets
    cdef Problem unpacked
    unpacked.symbols, unpacked.offsets = &symbols[0], &offsets[0]
    unpacked.alphabet = len(problem.sequences.alphabet.symbols)
    unpacked.shortest, unpacked.longest = problem.shortest, problem.longest
    unpacked.decay, unpacked.by_gaps = problem.decay, problem.by_gaps
    return unpacked
