"""Sequential minimal optimisation over the variables whose rows of the kernel are at hand.

Pairs are chosen with second-order information (Fan, Chen and Lin 2005), as in LIBSVM.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t


def optimize(
    const float[:, ::1] rows,
    const int64_t[::1] slots,
    const int64_t[::1] records,
    const double[::1] diagonal,
    const double[::1] low,
    const double[::1] high,
    double[::1] z,
    double[::1] gradient,
    double tolerance,
    int64_t most_steps,
):
    """Update `z` and `gradient` until no pair violates by `tolerance`. Returns the steps taken.

    Variable t belongs to the record `records[t]`, whose row is `rows[slots[t]]`.
    """
    cdef Py_ssize_t count = z.shape[0], t, i = -1, j
    cdef int64_t steps = 0
    cdef double least = INFINITY, gap, widest, curvature, gain, best, move, room_i, room_j
    cdef const float* row_i
    cdef const float* row_j
    with nogil:
        for t in range(count):
            if z[t] < high[t] and gradient[t] < least:
                least, i = gradient[t], t
        while i >= 0 and steps < most_steps:
            row_i = &rows[slots[i], 0]
            j, widest, best, move = -1, 0, -1, 0
            for t in range(count):
                gap = gradient[t] - least
                if z[t] > low[t] and gap > 0:
                    widest = max(widest, gap)
                    curvature = diagonal[i] + diagonal[t] - 2.0 * row_i[records[t]]
                    if curvature <= 0:
                        # Twins: the step goes as far as the bounds let it.
                        curvature = 1e-12 * diagonal[i] if diagonal[i] > 0 else 1e-12
                    gain = gap * gap
                    if gain > best * curvature:
                        j, best, move = t, gain / curvature, gap / curvature
            if j < 0 or widest < tolerance:
                break
            room_i, room_j = high[i] - z[i], z[j] - low[j]
            move = min(move, room_i, room_j)
            z[i] = high[i] if move == room_i else z[i] + move
            z[j] = low[j] if move == room_j else z[j] - move
            row_j = &rows[slots[j], 0]
            least, i = INFINITY, -1
            for t in range(count):
                gradient[t] += move * (<double>row_i[records[t]] - row_j[records[t]])
                if z[t] < high[t] and gradient[t] < least:
                    least, i = gradient[t], t
            steps += 1
    return steps


def add_rows(
    const float[:, ::1] rows, const int64_t[::1] slots, const double[::1] weights, double[::1] sums
):
    """Add weights @ rows[slots] to `sums`, in double precision and with no copy of the rows."""
    cdef Py_ssize_t t, column
    cdef const float* row
    cdef double weight
    with nogil:
        for t in range(slots.shape[0]):
            row, weight = &rows[slots[t], 0], weights[t]
            for column in range(sums.shape[0]):
                sums[column] += weight * row[column]
