from libc.stdint cimport int64_t


cdef extern from "hamming/entry_sums.h" nogil:
    cdef cppclass EntrySums:
        double* sums
        double* residuals
        int64_t row_stride
        int64_t column_stride
        void add(int64_t row, int64_t column, double term)


cdef inline EntrySums entry_sums(double[:, :] sums, double[:, :] residuals):
    """Both arrays have one layout, which may be transposed."""
    cdef EntrySums made
    made.sums = &sums[0, 0]
    made.residuals = <double*>NULL if residuals is None else &residuals[0, 0]
    made.row_stride = sums.strides[0] // <Py_ssize_t>sizeof(double)
    made.column_stride = sums.strides[1] // <Py_ssize_t>sizeof(double)
    return made
