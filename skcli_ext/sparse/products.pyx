"""The products of sparse rows with a run of columns.

Common features are summed in vectors across dense panels of the columns, and the others through
inverted lists. Counts and sums have one type, the narrowest that is exact.
"""

from libc.stdint cimport int32_t, int64_t, uint16_t

import numpy as np


cdef extern from "simd/panel_sums.h" nogil:
    enum: C_PANEL_BYTES "PANEL_BYTES"

    # Templates, whose types C++ deduces: Cython cannot do so from fused types.
    void sum_panel "panel_sums::sum"(...)
    void widen "panel_sums::widen"(...)

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void*)

cdef enum:
    # Finding a list takes three loads that miss the cache; each is started this many lists ahead.
    AHEAD = 6

ctypedef fused count_t:
    uint16_t
    float
    double

PANEL_BYTES = C_PANEL_BYTES


def spread(
    const int64_t[:, :] offsets, const int32_t[::1] features, const count_t[::1] counts,
    count_t[:, :, ::1] panels,
):
    """Write the records' counts into a zeroed array of panels × features × records."""
    cdef int64_t group, record, at, lanes = panels.shape[2]
    cdef count_t* lane
    with nogil:
        for group in range(offsets.shape[0]):
            for record in range(offsets.shape[1] - 1):
                lane = &panels[record // lanes, 0, record % lanes]
                for at in range(offsets[group, record], offsets[group, record + 1]):
                    lane[features[at] * lanes] = counts[at]


def invert(
    const int64_t[::1] offsets, const int32_t[::1] features, const count_t[::1] counts,
    int64_t feature_count,
):
    """Each feature's list, the lists' offsets, and their records and counts.

    Lists are numbered as they are met, so nothing loops over all features. List 0 is empty, and
    stands for the features that no record has.
    """
    cdef int64_t first = offsets[0], entries = offsets[offsets.shape[0] - 1] - first
    cdef int32_t[::1] list_of = np.zeros(feature_count, np.int32)
    # Shifted by one, each offset is its list's cursor, and ends as the next list's start.
    cdef int64_t[::1] starts = np.zeros(min(entries, feature_count) + 3, np.int64)
    cdef int32_t[::1] holders = np.empty(entries, np.int32)
    cdef count_t[::1] held = np.empty(entries, counts.base.dtype)
    cdef int64_t at, record, which, lists = 0
    with nogil:
        for at in range(first, first + entries):
            if list_of[features[at]] == 0:
                lists += 1
                list_of[features[at]] = <int32_t>lists
            starts[list_of[features[at]] + <int64_t>2] += 1
        for which in range(2, lists + 2):
            starts[which + 1] += starts[which]
        for record in range(offsets.shape[0] - 1):
            for at in range(offsets[record], offsets[record + 1]):
                which = list_of[features[at]] + <int64_t>1
                holders[starts[which]], held[starts[which]] = <int32_t>record, counts[at]
                starts[which] += 1
    return list_of.base, starts.base[:lists + 2], holders.base, held.base


def fill_rows(
    count_t[:, ::1] sums, const count_t[:, :, ::1] panels, common, lists, listed,
    bint minimum, bint triangle, const double[::1] row_scales, const double[::1] column_scales,
    double[:, ::1] values, int level,
):
    """Fill `values`, as many rows at a time as `sums` has room for.

    `common` and `listed` are the rows' offsets, features and counts; the former's offsets have a
    row for each group of features. With `triangle` the rows are the columns, and nothing left of
    the diagonal is written. With scales, the values are cosines.
    """
    cdef const int64_t[:, :] common_offsets = common[0]
    cdef const int64_t[::1] offsets = listed[0], stops = lists[1][1:]
    cdef const int32_t[::1] common_features = common[1], features = listed[1]
    cdef const count_t[::1] common_counts = common[2], counts = listed[2], list_counts = lists[3]
    cdef const int32_t[::1] list_of = lists[0], list_holders = lists[2]
    cdef int64_t[::1] starts = lists[1].copy() if triangle else lists[1]
    cdef const int32_t* holders = &list_holders[0]
    cdef const count_t* held = &list_counts[0]
    cdef int64_t height = values.shape[0], width = values.shape[1], lanes = panels.shape[2]
    cdef int64_t top = 0, together, panel, group, row, at, entry, left
    cdef bint scaled = row_scales is not None
    cdef int32_t which
    cdef count_t count
    cdef count_t* totals
    with nogil:
        while top < height:
            together = min(sums.shape[0], height - top)
            for panel in range(top // lanes if triangle else 0, panels.shape[0]):
                for group in range(common_offsets.shape[0]):
                    sum_panel(
                        level, &common_offsets[group, top], together, &common_features[0],
                        &common_counts[0], &panels[panel, 0, 0], minimum, group > 0,
                        &sums[0, panel * lanes], sums.shape[1],
                    )
            for row in range(top, top + together):
                totals = &sums[row - top, 0]
                for at in range(offsets[row], offsets[row + 1]):
                    if at + 3 * AHEAD < features.shape[0]:
                        prefetch(&list_of[features[at + 3 * AHEAD]])
                        prefetch(&starts[list_of[features[at + 2 * AHEAD]]])
                        entry = starts[list_of[features[at + AHEAD]]]
                        prefetch(holders + entry)
                        prefetch(held + entry)
                    which, count = list_of[features[at]], counts[at]
                    if triangle:
                        # The row itself heads the list; what follows lies above the diagonal.
                        starts[which] += 1
                    if minimum:
                        for entry in range(starts[which], stops[which]):
                            totals[holders[entry]] += min(count, held[entry])
                    else:
                        for entry in range(starts[which], stops[which]):
                            totals[holders[entry]] += count * held[entry]
                left = row + 1 if triangle else 0
                widen(
                    level, totals + left, width - left, row_scales[row] if scaled else 0,
                    &column_scales[left] if scaled else <const double*>NULL, &values[row, left],
                )
            top += together
