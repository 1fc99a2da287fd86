"""Explicit, named features of the Hamming kernels."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product
from math import comb

import numpy as np
from numpy.typing import NDArray

from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.feature_counts import FeatureCounts, count_occurrences
from skcli.kernels.hamming.sort_levels import all_masks, mask_counts
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.hamming.windows import Windows, window_starts
from skcli.kernels.projection_ids import projection_ids
from skcli.records.dataset import Dataset
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Int64s, offsets_of

_MAX_OCCURRENCES = 2**31 - 1
_MAX_MASKS = 100_000
_OCCURRENCE_BYTES = 32


def level_features(
    dataset: Dataset[Sequences], weights: Weights, settings: Settings
) -> FeatureCounts:
    """A feature is a window with some positions hidden, written `*`. No w_i may be negative."""
    sequences, window = dataset.data, weights.window
    windows = Windows.of(sequences, window)
    starts = window_starts(windows, range(len(dataset)))
    counts = mask_counts(weights)
    mask_count = sum(counts.values())
    if mask_count > _MAX_MASKS:
        raise UsageError(
            f"each window has {mask_count:,} features, and the limit for explicit ones is "
            f"{_MAX_MASKS:,}. Use skcli kernel, which never lists them."
        )
    _check_size(len(starts), mask_count, _OCCURRENCE_BYTES, settings)

    occurrences = np.empty((len(starts), mask_count), dtype=np.int32)
    groups: list[tuple[list[int], Int64s]] = []
    found = 0
    for length in counts:
        for mask in all_masks(window, length).tolist():
            positions = [position for position in range(window) if mask >> position & 1]
            ids, examples = projection_ids(sequences.symbols, starts, positions)
            occurrences[:, len(groups)] = ids + found
            groups.append((positions, examples))
            found += len(examples)

    def names() -> list[str]:
        spellings = list(sequences.alphabet.symbols)
        if weights.max_distance:
            # A star in the data must not read as a hidden position.
            spellings = [s.replace("\\", "\\\\").replace("*", "\\*") for s in spellings]
        spelt = []
        for positions, examples in groups:
            codes = np.full((len(examples), window), len(spellings))
            for position in positions:
                codes[:, position] = sequences.symbols[examples + position]
            spelt += _spell(codes, [*spellings, "*"], sequences.alphabet)
        return spelt

    offsets = offsets_of(windows.per_record * mask_count)
    features = count_occurrences(offsets, occurrences.ravel(), found)
    by_mask = [float(weights.by_level[window - len(positions)]) for positions, _ in groups]
    by_feature = np.repeat(by_mask, [len(examples) for _, examples in groups])
    return replace(features, weights=None if set(by_mask) == {1} else by_feature, names=names)


def mismatch_features(
    dataset: Dataset[Sequences], k: int, m: int, settings: Settings
) -> FeatureCounts:
    """A feature is a k-mer, and counts the windows within m of it."""
    sequences, alphabet = dataset.data, dataset.data.alphabet
    size = len(alphabet.symbols)
    if m and size != alphabet.size:
        raise UsageError(
            f"mismatch features are the k-mers over the whole alphabet, but its size is "
            f"{alphabet.size:,} and the records spell {size:,} symbols. "
            + (f"Use --alphabet-size {size}, or" if size > 1 else "Use")
            + " skcli kernel."
        )
    windows = Windows.of(sequences, k)
    starts = window_starts(windows, range(len(dataset)))
    neighbours = sum(comb(k, changed) * (size - 1) ** changed for changed in range(m + 1))
    code_type = np.min_scalar_type(2 * size)
    _check_size(
        max(1, len(starts)), neighbours, 2 * _OCCURRENCE_BYTES + k * code_type.itemsize, settings
    )

    kmer_ids, examples = projection_ids(sequences.symbols, starts, range(k))
    kmers = sequences.symbols[examples[:, None] + np.arange(k)].astype(code_type)
    near = kmers[:, None, :] + _changes(k, m, size).astype(code_type)
    near %= code_type.type(max(1, size))
    codes = near.ravel()
    ids, spelt_at = projection_ids(codes, np.arange(0, len(codes), k), range(k))
    occurrences = ids.astype(np.int32).reshape(len(kmers), neighbours)[kmer_ids]
    offsets = offsets_of(windows.per_record * neighbours)
    features = count_occurrences(offsets, occurrences.ravel(), len(spelt_at))
    distinct = codes.reshape(-1, k)[spelt_at // k]
    return replace(features, names=lambda: _spell(distinct, alphabet.symbols, alphabet))


def _changes(k: int, m: int, size: int) -> Int64s:
    """A row for each neighbour of a k-mer: what to add to its codes, modulo the alphabet's size."""
    parts = []
    for changed in range(m + 1):
        steps = np.array(list(product(range(1, size), repeat=changed)), dtype=np.int64)
        for positions in combinations(range(k), changed):
            part = np.zeros((len(steps), k), dtype=np.int64)
            part[:, list(positions)] = steps.reshape(len(steps), changed)
            parts.append(part)
    return np.concatenate(parts)


def _spell(codes: NDArray[np.integer], spellings: Sequence[str], alphabet: Alphabet) -> list[str]:
    return list(map(alphabet.separator.join, np.array(spellings, dtype=object)[codes].tolist()))


def _check_size(windows: int, each: int, occurrence_bytes: int, settings: Settings) -> None:
    occurrences = windows * each
    if occurrences <= _MAX_OCCURRENCES and occurrences * occurrence_bytes <= settings.memory:
        return
    many = f"{each:,}" if each < 10**12 else f"about 1e{len(str(each)) - 1}"
    cause = f"each of the {windows:,} windows has {many} features"
    if occurrences > _MAX_OCCURRENCES:
        raise UsageError(f"{cause}, too many to list. Use skcli kernel, which never lists them.")
    raise UsageError(
        f"{cause}, which takes about {occurrences * occurrence_bytes / 2**20:,.1f} MB. "
        "Raise --memory, or use skcli kernel, which never lists them."
    )
