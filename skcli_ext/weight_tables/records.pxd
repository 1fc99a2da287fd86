from libc.stdint cimport int32_t, int64_t


cdef extern from "weight_tables/records.h" namespace "weight_tables" nogil:
    cdef struct Records:
        const int32_t* symbols
        const int64_t* offsets
        int64_t count
        int window
        const double* center
        int64_t center_size


cdef inline Records records_of(
    const int32_t[::1] symbols, const int64_t[::1] offsets, int window, const double[::1] center
):
    return Records(
        &symbols[0], &offsets[0], offsets.shape[0] - 1, window, &center[0], center.shape[0]
    )
