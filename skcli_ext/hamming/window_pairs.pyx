"""What each position of a window owes to the similar windows of a weighted text."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    # This many reference windows keep their counts and symbols in the first cache.
    BLOCK = 2048


cdef inline uint8_t matches(const int32_t* x, const int32_t* y, int k) noexcept nogil:
    cdef int p, count = 0
    for p in range(k):
        count += x[p] == y[p]
    return count


cdef inline uint8_t slide(
    const int32_t* x, const int32_t* y, int k, int count, const uint8_t* before, uint8_t* after
) noexcept nogil:
    """Match counts of x against each window of y, from those one step back; and the largest."""
    cdef int32_t leaving = (x - 1)[0], entering = x[k - 1]
    cdef uint8_t most = matches(x, y, k), value
    cdef Py_ssize_t j
    after[0] = most
    for j in range(1, count):
        value = before[j - 1] + <uint8_t>(y[j + k - 1] == entering) - <uint8_t>(y[j - 1] == leaving)
        after[j] = value
        most = max(most, value)
    return most


def matching_shares(
    const int32_t[::1] text not None,
    const uint8_t[::1] wanted not None,
    const int32_t[::1] reference not None,
    const int32_t[::1] owners not None,
    const double[:, ::1] coefficients not None,
    const double[::1] by_matches not None,
):
    """Windows × k × outputs: at each position, the sum over the reference windows that match there.

    A reference window with m matches adds by_matches[m] times its owner's coefficients. There is
    a flag in `wanted` for each window of the text, and an owner or -1 for each of the reference.
    """
    cdef int k = by_matches.shape[0] - 1, outputs = coefficients.shape[1]
    if not (
        1 <= k <= 255
        and wanted.shape[0] == text.shape[0] - k + 1 > 0
        and owners.shape[0] == reference.shape[0] - k + 1 > 0
        and np.max(owners) < coefficients.shape[0]
    ):
        raise ValueError("the windows do not fit the texts")
    result = np.zeros((wanted.shape[0], k, outputs))
    cdef double[:, :, ::1] shares = result
    cdef int least = np.argmax(np.append(by_matches, 1) != 0), count, j, p, output
    cdef vector[uint8_t] before, after
    cdef int64_t first = 0, i
    cdef const int32_t* y
    cdef uint8_t most
    with nogil:
        before.resize(BLOCK)
        after.resize(BLOCK)
        while first < owners.shape[0]:
            count, y = min(<int64_t>BLOCK, owners.shape[0] - first), &reference[first]
            for i in range(wanted.shape[0]):
                before.swap(after)
                if i:
                    most = slide(&text[i], y, k, count, before.data(), after.data())
                else:
                    most = k
                    for j in range(count):
                        after[j] = matches(&text[0], y + j, k)
                if most < least or not wanted[i]:
                    continue
                for j in range(count):
                    if after[j] < least or owners[first + j] < 0:
                        continue
                    for p in range(k):
                        if text[i + p] == y[j + p]:
                            for output in range(outputs):
                                shares[i, p, output] += (
                                    by_matches[after[j]] * coefficients[owners[first + j], output]
                                )
            first += count
    return result
