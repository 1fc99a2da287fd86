"""Loops over records held as sparse counts (offsets, features, counts)."""

from libc.stdint cimport int32_t, int64_t

import numpy as np


def merge_repeats(
    const int64_t[::1] offsets, const int32_t[::1] features, const double[::1] amounts,
    int64_t feature_count,
):
    """Sum each record's repeats of a feature. Negative features are left out."""
    merged_offsets = np.zeros(offsets.shape[0], np.int64)
    merged_features = np.empty(features.shape[0], np.int32)
    merged_counts = np.empty(features.shape[0], np.float64)
    cdef int64_t[::1] out_offsets = merged_offsets
    cdef int32_t[::1] out_features = merged_features
    cdef double[::1] out_counts = merged_counts
    # One past the feature's latest entry; at most the record's start if it is new to the record.
    cdef int64_t[::1] latest = np.zeros(feature_count, np.int64)
    cdef bint weighted = amounts is not None
    cdef int64_t record, at, start, filled = 0
    cdef int32_t feature
    cdef double amount
    with nogil:
        for record in range(offsets.shape[0] - 1):
            start = filled
            for at in range(offsets[record], offsets[record + 1]):
                feature = features[at]
                if feature < 0:
                    continue
                amount = amounts[at] if weighted else 1.0
                if latest[feature] > start:
                    out_counts[latest[feature] - 1] += amount
                else:
                    out_features[filled] = feature
                    out_counts[filled] = amount
                    filled += 1
                    latest[feature] = filled
            out_offsets[record + 1] = filled
    if 2 * filled < features.shape[0]:
        return merged_offsets, merged_features[:filled].copy(), merged_counts[:filled].copy()
    return merged_offsets, merged_features[:filled], merged_counts[:filled]


def count_records(const int32_t[::1] features, int64_t feature_count):
    """How many records have each feature."""
    result = np.zeros(feature_count, np.int32)
    cdef int32_t[::1] records = result
    cdef int64_t at
    with nogil:
        for at in range(features.shape[0]):
            records[features[at]] += 1
    return result


def keep_features(
    const int64_t[::1] offsets, const int32_t[::1] features, const double[::1] counts,
    const int32_t[::1] renumbered, int64_t entries,
):
    """Renumber the features, dropping those whose new number is negative."""
    kept_offsets = np.zeros(offsets.shape[0], np.int64)
    # One spare slot lets the loop store without a branch.
    kept_features = np.empty(entries + 1, np.int32)
    kept_counts = np.empty(entries + 1, np.float64)
    cdef int64_t[::1] out_offsets = kept_offsets
    cdef int32_t[::1] out_features = kept_features
    cdef double[::1] out_counts = kept_counts
    cdef int64_t record, at, filled = 0
    cdef int32_t feature
    with nogil:
        for record in range(offsets.shape[0] - 1 if entries else 0):
            for at in range(offsets[record], offsets[record + 1]):
                feature = renumbered[features[at]]
                out_features[filled] = feature
                out_counts[filled] = counts[at]
                filled += feature >= 0
            out_offsets[record + 1] = filled
    return kept_offsets, kept_features[:entries], kept_counts[:entries]


def group_features(
    const int64_t[::1] offsets, const int32_t[::1] features, const double[::1] counts,
    const int32_t[::1] group_of, int64_t groups,
):
    """Sort the entries by their features' groups. The offsets have a row for each group."""
    cdef int64_t records = offsets.shape[0] - 1, record, at, run
    # Shifted by one, each offset is its run's cursor, and ends as the next run's start.
    cdef int64_t[::1] starts = np.zeros(groups * (records + 1) + 2, np.int64)
    cdef int32_t[::1] out_features = np.empty(features.shape[0], np.int32)
    cdef double[::1] out_counts = np.empty(features.shape[0], np.float64)
    with nogil:
        for record in range(records):
            for at in range(offsets[record], offsets[record + 1]):
                starts[group_of[features[at]] * (records + 1) + record + 2] += 1
        for run in range(1, starts.shape[0]):
            starts[run] += starts[run - 1]
        for record in range(records):
            for at in range(offsets[record], offsets[record + 1]):
                run = group_of[features[at]] * (records + 1) + record + 1
                out_features[starts[run]], out_counts[starts[run]] = features[at], counts[at]
                starts[run] += 1
    grouped = starts.base[:starts.shape[0] - 2].reshape(groups, records + 1)
    return grouped, out_features.base, out_counts.base


def self_products(
    const int64_t[::1] offsets, const int32_t[::1] features, const double[::1] counts,
    const double[::1] weights, bint minimum,
):
    result = np.zeros(offsets.shape[0] - 1)
    cdef double[::1] out = result
    cdef bint weighted = weights is not None
    cdef int64_t record, at
    cdef double term, total, lost, moved
    with nogil:
        for record in range(offsets.shape[0] - 1):
            total = lost = 0
            for at in range(offsets[record], offsets[record + 1]):
                term = counts[at] if minimum else counts[at] * counts[at]
                if weighted:
                    term *= weights[features[at]]
                # Kahan's sum: a record can have millions of tiny terms after a large one.
                term -= lost
                moved = total + term
                lost = (moved - total) - term
                total = moved
            out[record] = total
    return result


def are_whole(const double[::1] values):
    """Whether all are whole numbers from 0 to 2^52."""
    cdef int64_t at = 0
    with nogil:
        while at < values.shape[0] and 0 <= values[at] <= 2.0**52:
            if values[at] != <int64_t>values[at]:
                break
            at += 1
    return at == values.shape[0]
