"""A combination whose weights know the labels, made anew from one training set's labels alone."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import SkcliError
from skcli.learn.combining.alignment import aligned_weights
from skcli.learn.combining.sources import ROLE, reopened
from skcli.results.reading.foreign import AnyMatrix
from skcli.results.reading.matrix import StoredMatrix
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.resources import readable_size, usable_memory


def relearner(stored: AnyMatrix) -> Callable[[Int64s, NDArray[Any]], Floats] | None:
    """Gives the whole matrix from training records and their truth. None if nothing was learnt."""
    if not isinstance(stored, StoredMatrix) or not stored.knows_labels:
        return None
    entries = [entry for entry in stored.inputs if entry.get("role") == ROLE]
    if len(entries) != len(stored.params["parts"]):
        raise stored.file.damaged("it does not name its sources")
    # The sources, the stored matrix, a sum and one of its terms.
    needed = 8 * stored.shape[0] ** 2 * (len(entries) + 3)
    if needed > usable_memory():
        raise SkcliError(
            f"{stored.file.name}: learning its weights again needs {readable_size(needed)} of "
            f"memory, but this process may use {readable_size(usable_memory())}."
        )
    return partial(_relearnt, [reopened(stored, entry) for entry in entries])


def _relearnt(matrices: list[Floats], train: Int64s, truth: NDArray[Any]) -> Floats:
    weights = aligned_weights([matrix.__getitem__ for matrix in matrices], train, truth)
    if weights is None:
        weights = np.full(len(matrices), 1 / len(matrices))
    total = np.zeros_like(matrices[0])
    for weight, matrix in zip(weights, matrices, strict=True):
        if weight:
            total += weight * matrix
    return total
