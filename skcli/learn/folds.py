"""Folds for cross-validation, inner and outer alike."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Int64s
from skcli.runtime.extras import require

#: Each record's class as an integer from 0, or its measured value as a float.
Truth = NDArray[Any]


def is_measured(truth: Truth) -> bool:
    return truth.dtype.kind == "f"


def most_folds(truth: Truth, groups: Int64s | None = None) -> int:
    """Into how many folds these records can be divided."""
    records = len(truth) if is_measured(truth) else int(np.bincount(truth).max())
    return records if groups is None else min(records, len(np.unique(groups)))


def make_folds(
    truth: Truth, folds: int, seed: int, groups: Int64s | None = None
) -> list[tuple[Int64s, Int64s]]:
    """Shuffled (train, test) positions. Classes are stratified, and no group is split."""
    selection = require("sklearn.model_selection", "learn", "Cross-validation")
    if groups is None:
        kind = selection.KFold if is_measured(truth) else selection.StratifiedKFold
        splitter = kind(folds, shuffle=True, random_state=seed)
    else:
        # These splitters' own shuffling unbalances the folds. New numbers only break their ties.
        names, groups = np.unique(groups, return_inverse=True)
        groups = np.random.default_rng(seed).permutation(len(names))[groups]
        kind = selection.GroupKFold if is_measured(truth) else selection.StratifiedGroupKFold
        splitter = kind(folds)
    # Callers have their own words for this. Not `catch_warnings`, which is not thread-safe.
    warnings.filterwarnings("ignore", "The least populated class|The number of unique classes")
    return list(splitter.split(truth, truth, groups))
