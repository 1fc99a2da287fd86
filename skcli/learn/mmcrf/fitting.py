"""From a matrix and labels such as 1.14.13 to a score for each label."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skcli.errors import SkcliError, warn
from skcli.learn.labels import ordered_classes
from skcli.learn.mmcrf.ascent import Solution, solve
from skcli.learn.mmcrf.hierarchy import Hierarchy, branches_of, nodes_of
from skcli.learn.svm import Svm

TOLERANCE = 0.01
MOST_EPOCHS = 300
# Too small to change any score but zero: a record like no other gets the commonest label.
_TIE_BREAK = 1e-30
# The marginals take 4 numbers, the dual's state and its average 8, and a temporary copy 2.
_BYTES_A_RECORD_AND_NODE = 8 * 14


@dataclass(frozen=True)
class Mmcrf:
    #: Limited to the training set's branches, the scores have the form of an SVM's.
    machine: Svm
    solution: Solution


def fit_mmcrf(
    matrix: NDArray[np.floating],
    labels: Sequence[str],
    C: float = 1.0,
    *,
    separator: str = ".",
    balanced: bool = False,
    positive: str | None = None,
    tolerance: float = TOLERANCE,
) -> Mmcrf:
    """`balanced` gives every label the same total cost. `tolerance` is a relative duality gap."""
    classes = ordered_classes(labels, positive)
    code_of = {label: code for code, label in enumerate(classes)}
    codes = np.array([code_of[label] for label in labels], np.int64)
    hierarchy, counts = Hierarchy.of(branches_of(classes, separator)), np.bincount(codes)
    costs = C * (counts.mean() / counts[codes] if balanced else np.ones(len(codes)))
    matrix = np.ascontiguousarray(matrix, dtype=np.float64)
    if not max(matrix.max(), -matrix.min()) < 1e100:
        raise SkcliError("the kernel's values are too large for MMCRF. Normalise them.")
    solution = solve(matrix, hierarchy, codes, costs, tolerance, MOST_EPOCHS)
    if not solution.gap <= tolerance:
        warn(
            f"MMCRF did not converge with C = {C:g}: after {MOST_EPOCHS} epochs the duality gap "
            f"is {solution.gap:.1%}, not {tolerance:.1%}. Lower C, or normalise the kernel."
        )
    weights, biases = hierarchy.class_weights, _TIE_BREAK * counts / len(codes)
    if len(classes) == 2:
        weights, biases = np.diff(weights), np.diff(biases)
    return Mmcrf(Svm(classes, solution.coefficients @ weights, biases), solution)


def check_labels(classes: Sequence[str], separator: str) -> None:
    """Refuse labels that make no tree, and say so if the tree is flat."""
    if max(map(len, branches_of(classes, separator))) < 2:
        warn(
            f'no label has several levels divided by "{separator}", so MMCRF has no hierarchy to '
            "use. If something else divides them, give --level-separator."
        )


def working_bytes(records: int, classes: Sequence[str], separator: str) -> int:
    """What a fit holds beside the matrix."""
    return _BYTES_A_RECORD_AND_NODE * records * len(nodes_of(branches_of(classes, separator)))
