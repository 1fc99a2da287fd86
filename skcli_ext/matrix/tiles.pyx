"""What happens to a block after its kernel: normalising, mirroring and checksumming.

Blocks may be views of some of a matrix's rows and columns; only their rows must be contiguous.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t


cdef extern from "simd/cosines.h" nogil:
    uint64_t cosines(int, double*, int64_t, double, double, const double*, const double*)

cdef extern from * nogil:
    """
    static inline uint64_t entry_hash(uint64_t bits, uint64_t position) {
        const unsigned __int128 product =
            (unsigned __int128)(bits ^ position * 0x9E3779B97F4A7C15) * 0xE7037ED1A0B428DB;
        return uint64_t(product) ^ uint64_t(product >> 64);
    }
    """
    uint64_t entry_hash(uint64_t bits, uint64_t position)

ctypedef fused word:
    uint32_t
    uint64_t

cdef enum:
    # Rows that are transposed together: few enough that all their cache lines stay at hand.
    TOGETHER = 8


def normalize(
    double[:, ::1] block, const double[::1] row_scales, const double[::1] row_factors,
    const double[::1] column_scales, const double[::1] column_factors, int64_t diagonal,
    int level,
):
    """Cosines, from inverse norms split as scale × factor. Returns whether all are finite.

    If `diagonal` is not negative, row i is left alone up to and including column `diagonal` + i.
    """
    cdef int64_t row, first, width = block.shape[1]
    cdef uint64_t broken = 0
    with nogil:
        for row in range(block.shape[0]):
            first = diagonal + row + 1 if diagonal >= 0 else 0
            if first < width:
                broken |= cosines(
                    level, &block[row, first], width - first, row_scales[row], row_factors[row],
                    &column_scales[first], &column_factors[first],
                )
    return broken == 0


cdef void turn(
    const word* source, int64_t source_step, word* target, int64_t target_step, int64_t height,
    int64_t width,
) noexcept nogil:
    cdef int64_t top = 0, row, column
    while top + TOGETHER <= height:
        for column in range(width):
            for row in range(TOGETHER):
                target[column * target_step + top + row] = (
                    source[(top + row) * source_step + column]
                )
        top += TOGETHER
    for row in range(top, height):
        for column in range(width):
            target[column * target_step + row] = source[row * source_step + column]


def transpose(const word[:, :] source, word[:, :] target):
    """Fill `target` with the transpose of `source`. It is quickest for a narrow source."""
    cdef int64_t size = sizeof(word)
    if source.shape[0] and source.shape[1]:
        with nogil:
            turn(
                &source[0, 0], source.strides[0] // size, &target[0, 0], target.strides[0] // size,
                source.shape[0], source.shape[1],
            )


def mirror(uint64_t[:, ::1] block, int64_t start, int64_t stop):
    """Fill the given rows, left of the diagonal, from the columns above it."""
    cdef int64_t row, column, side = block.shape[0]
    with nogil:
        turn(&block[0, start], side, &block[start, 0], side, start, stop - start)
        for row in range(start, stop):
            for column in range(start, row):
                block[row, column] = block[column, row]


def add_checksums(
    const word[:, :] block, int64_t corner, uint64_t[::1] row_sums, uint64_t[::1] column_sums
):
    """Add each entry's hash to its row's sum and, unless those are None, to its column's.

    `corner` is the row plus the column of the block's first entry in its matrix. A sum is the same
    however the matrix is cut, and an entry has the same hash as its mirror image.
    """
    cdef int64_t row, column, width = block.shape[1]
    cdef uint64_t hashed, total
    cdef const word* entries
    cdef uint64_t* sums = <uint64_t*>NULL if column_sums is None else &column_sums[0]
    with nogil:
        for row in range(block.shape[0]):
            entries, total = &block[row, 0], 0
            for column in range(width):
                hashed = entry_hash(entries[column], corner + row + column + 1)
                total += hashed
                if sums:
                    sums[column] += hashed
            row_sums[row] += total
