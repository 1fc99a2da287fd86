"""From a matrix and labels such as 1.14.13 to a score for each label."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import SkcliError, warn
from skcli.learn.mmcrf.ascent import Solution, solve
from skcli.learn.mmcrf.hierarchy import Branch, Hierarchy, nodes_of
from skcli.runtime.arrays import Floats, Int64s

TOLERANCE = 0.01
MOST_EPOCHS = 300
# Too small to change any score but zero: a record like no other gets the commonest label.
_TIE_BREAK = 1e-30
# The marginals take 4 numbers, the dual's state and its average 8, and a temporary copy 2.
_BYTES_A_RECORD_AND_NODE = 8 * 14


@dataclass(frozen=True)
class Mmcrf:
    """Limited to the training set's branches, the scores have the form of an `Svm`'s."""

    #: The classes that the training set has, ascending.
    known: Int64s
    #: Records × known classes; of two, one column that is positive for the second.
    coefficients: Floats
    biases: Floats
    solution: Solution

    @property
    def gap(self) -> float:
        return self.solution.gap


def fit_mmcrf(
    matrix: NDArray[np.floating],
    truth: NDArray[Any],
    branches: Sequence[Branch],
    C: float = 1.0,
    *,
    balanced: bool = False,
    class_weights: Floats | None = None,
    tolerance: float = TOLERANCE,
) -> Mmcrf:
    """`truth` has each record's place among `branches`. `tolerance` is a relative duality gap."""
    known, codes, counts = np.unique(truth, return_inverse=True, return_counts=True)
    hierarchy = Hierarchy.of([branches[code] for code in known])
    costs = C * (np.ones(len(codes)) if class_weights is None else class_weights[truth])
    if balanced:
        costs *= counts.mean() / counts[codes]
    matrix = np.ascontiguousarray(matrix, dtype=np.float64)
    if not max(matrix.max(), -matrix.min()) < 1e100:
        raise SkcliError("the kernel's values are too large for MMCRF. Normalise them.")
    solution = solve(matrix, hierarchy, codes, costs, tolerance, MOST_EPOCHS)
    if not solution.gap <= tolerance:
        warn(
            f"MMCRF did not converge with C = {C:g}: after {MOST_EPOCHS} epochs the duality gap "
            f"is {100 * solution.gap:.3g}%, above {100 * tolerance:g}%. Lower C, or normalise the "
            "kernel."
        )
    weights, biases = hierarchy.class_weights, _TIE_BREAK * counts / len(codes)
    if len(known) == 2:
        weights, biases = np.diff(weights), np.diff(biases)
    return Mmcrf(known, solution.coefficients @ weights, biases, solution)


def working_bytes(records: int, branches: Sequence[Branch]) -> int:
    """What a fit holds beside the matrix."""
    return _BYTES_A_RECORD_AND_NODE * records * len(nodes_of(branches))
