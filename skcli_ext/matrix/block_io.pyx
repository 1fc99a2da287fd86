"""Moves blocks between memory and a row-major matrix in a file."""

from libc.errno cimport EINTR, errno
from libc.stdint cimport int64_t, uint8_t
from posix.unistd cimport pread, pwrite

import os


cdef extern from * nogil:
    """
    #include <fcntl.h>
    static int allocate_blocks([[maybe_unused]] int descriptor, [[maybe_unused]] int64_t size) {
    #ifdef __linux__
        return fallocate(descriptor, 0, 0, size) ? errno : 0;
    #else
        return EOPNOTSUPP;
    #endif
    }
    """
    int allocate_blocks(int descriptor, int64_t size)

cdef enum:
    ENDED = -1


def allocate(int descriptor, int64_t size):
    """Set a file's first bytes aside, and return 0 or an errno.

    Unlike `os.posix_fallocate`, this never falls back on writing every block.
    """
    cdef int failure
    with nogil:
        failure = allocate_blocks(descriptor, size)
    return failure


cdef int move(int descriptor, uint8_t* data, int64_t size, int64_t at, bint writing) noexcept nogil:
    cdef int64_t moved
    while size > 0:
        moved = pwrite(descriptor, data, size, at) if writing else pread(descriptor, data, size, at)
        if moved > 0:
            data, size, at = data + moved, size - moved, at + moved
        elif moved == 0:
            return ENDED
        elif errno != EINTR:
            return errno
    return 0


cdef move_rows(int descriptor, int64_t at, int64_t step, const uint8_t[:, ::1] block, bint writing):
    cdef int64_t row = 0, height = block.shape[0], size = block.shape[1]
    cdef int failure = 0
    if size == step and height:
        height, size = 1, height * size
    with nogil:
        while size and row < height and not failure:
            failure = move(descriptor, <uint8_t*>&block[row, 0], size, at + row * step, writing)
            row += 1
    if failure == ENDED:
        raise EOFError("the file ends too soon")
    if failure:
        raise OSError(failure, os.strerror(failure))


def write_rows(int descriptor, int64_t at, int64_t step, const uint8_t[:, ::1] block):
    """Write the first row at byte `at`, and each other `step` bytes after the one before."""
    move_rows(descriptor, at, step, block, True)


def read_rows(int descriptor, int64_t at, int64_t step, uint8_t[:, ::1] block):
    move_rows(descriptor, at, step, block, False)
