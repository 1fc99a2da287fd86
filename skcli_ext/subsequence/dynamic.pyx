"""The dense and sparse dynamic programmes of the gap-weighted subsequence kernel."""

from libc.stdint cimport int32_t, int64_t

from skcli_ext.subsequence.problem cimport Problem, unpack

import numpy as np


cdef extern from "subsequence/problem.h" namespace "subsequence" nogil:
    cdef struct Pairs:
        int64_t count
        const int64_t* first
        const int64_t* second
        const int32_t* starts
        const int32_t* steps
        double* fractions
        int64_t* exponents


cdef extern from "subsequence/dense.h" namespace "subsequence" nogil:
    void dense(const Problem&, const Pairs&, int level) except +


cdef extern from "subsequence/sparse.h" namespace "subsequence" nogil:
    void sparse(const Problem&, const Pairs&, int level) except +


def pair_values(
    problem,
    str method,
    int level,
    const int64_t[::1] first not None,
    const int64_t[::1] second not None,
    const int32_t[::1] starts=None,
    const int32_t[::1] steps=None,
):
    """K(first[i], second[i]) as fractions and powers of two.

    With `starts` and `steps` the loops run on scaled doubles, and without them on wide numbers.
    """
    cdef Problem unpacked = unpack(problem)
    cdef bint is_dense = method == "dense"
    fraction_array, exponent_array = np.empty(len(first)), np.empty(len(first), np.int64)
    cdef double[::1] fractions = fraction_array
    cdef int64_t[::1] exponents = exponent_array
    cdef Pairs pairs = Pairs(
        len(first), &first[0], &second[0], NULL, NULL, &fractions[0], &exponents[0]
    )
    if starts is not None:
        pairs.starts, pairs.steps = &starts[0], &steps[0]
    with nogil:
        if is_dense:
            dense(unpacked, pairs, level)
        else:
            sparse(unpacked, pairs, level)
    return fraction_array, exponent_array
