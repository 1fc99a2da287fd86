"""A stored matrix as distances, or centred, a band at a time."""

from collections.abc import Iterator

import numpy as np

from skcli.engine.gram import Values
from skcli.errors import InputError, UsageError, counted, suggestion, warn
from skcli.files.formats import GRAM, NOUNS
from skcli.results.reading.stored import COMBINED, StoredResult
from skcli.runtime.arrays import Floats

VIEWS = ("distance", "centered")
#: Rows, with the number of the first.
Bands = Iterator[tuple[int, Values]]

SAME_KERNEL = ("algo", "params", "normalized", "degree", "alphabet", "alphabet_size")


def viewed(stored: StoredResult, as_: str | None, center_on: StoredResult | None = None) -> Bands:
    """The stored values without `as_`. What cannot be done is refused before any band is made."""
    name = stored.file.name
    if center_on is not None and as_ != "centered":
        raise UsageError("--center-on applies only to --as centered.")
    if as_ is None:
        return stored.bands()
    if as_ not in VIEWS:
        raise UsageError(f"--as must be {' or '.join(VIEWS)}.{suggestion(str(as_), VIEWS)}")
    if stored.format != GRAM:
        raise UsageError(f"{name} is {NOUNS[stored.format]}, but --as needs a matrix.")
    if as_ == "distance":
        return _distances(stored)
    if center_on is None and not stored.square:
        raise UsageError(
            f"{name} was computed with --against, and must be centred as its training matrix is. "
            "Give that with --center-on."
        )
    if center_on is not None:
        check_training(stored, center_on)
    return _centered(stored, center_on or stored)


def check_training(test: StoredResult, training: StoredResult) -> None:
    """Refuse unless `training` is the same kernel's matrix of `test`'s columns."""
    for name in SAME_KERNEL:
        if getattr(test, name) != getattr(training, name):
            found = f"{getattr(test, name)}, not {getattr(training, name)}"
            cause = f"differs from the training matrix in its {name}: {found}."
            raise InputError(test.file.name, cause)
    if training.format != GRAM or not training.square:
        raise InputError(training.file.name, "is not a square matrix, as that of training is.")
    same = test.col_ids == training.row_ids
    if not same or not np.allclose(test.col_self, training.row_self, atol=0):
        cause = "its columns are not the training records. Compute it --against them."
        raise InputError(test.file.name, cause)


def diagonals(stored: StoredResult) -> tuple[Floats, Floats]:
    """K(x, x) on the scale of the stored values, for the rows and for the columns."""
    if stored.square:
        parts = [values.diagonal(start).astype(np.float64) for start, values in stored.bands()]
        return (diagonal := np.concatenate(parts)), diagonal

    def finished(selves: Values) -> Floats:
        if stored.algo != COMBINED:
            selves = (selves > 0) * 1.0 if stored.normalized else selves**stored.degree
        # Rounded as the values are, so that a record is at no distance from its copy.
        return selves.astype(stored.dtype).astype(np.float64)

    return finished(stored.row_self), finished(stored.col_self)


def _distances(stored: StoredResult) -> Bands:
    # In quarters, which is exact, so that the largest values do not overflow.
    rows, columns = (diagonal / 4 for diagonal in diagonals(stored))
    rounding, negative = max(1e-11, 8 * float(np.finfo(stored.dtype).eps)), 0
    for start, values in stored.bands():
        own = rows[start : start + len(values), None] + columns
        squares = own - values.astype(np.float64, copy=False) / 2
        negative += int(np.count_nonzero(squares < -rounding * own))
        yield start, (2 * np.sqrt(np.maximum(squares, 0))).astype(stored.dtype, copy=False)
    if negative:
        warn(
            f"{stored.file.name} is not positive semi-definite: the square of "
            f"{counted(negative, 'distance')} is negative, and 0 stands in for each."
        )


def _means(values: Values) -> Floats:
    """Of each row. Dividing first keeps the largest values from overflowing."""
    means: Floats = np.divide(values, values.shape[1], dtype=np.float64).sum(axis=1)
    return means


def _centered(stored: StoredResult, training: StoredResult) -> Bands:
    columns = np.concatenate([_means(values) for _, values in training.bands()])
    half = _means(columns[None])[0] / 2
    for start, values in stored.bands():
        # The two means are added first, so that a symmetric matrix stays so bit for bit.
        means = (_means(values)[:, None] - half) + (columns - half)
        yield start, (values - means).astype(stored.dtype, copy=False)
