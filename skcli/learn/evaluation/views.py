"""A matrix as it is seen from one training set.

Whatever a matrix learns from records or labels, it learns in `Candidate.seen_from`, which is
called for every training set, inner ones too.
"""

import typing
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.learn.definiteness import shift_diagonal
from skcli.learn.folds import Truth
from skcli.runtime.arrays import Floats, Int64s

_BAND_ENTRIES = 1 << 16

Matrix = NDArray[np.floating]


@dataclass(frozen=True)
class View:
    #: The training records' own matrix, ready for the solver.
    training: Floats
    #: Any other records against training records, both as positions in the whole matrix.
    block: Callable[[Int64s, Int64s], Floats]
    #: JSON values for this split's entry in the summary.
    learnt: dict[str, Any] = field(default_factory=dict)

    def made_definite(self) -> "View":
        added = shift_diagonal(self.training)
        return View(self.training, self.block, self.learnt | {"diagonal_shift": added})


class Candidate(typing.Protocol):
    def seen_from(self, train: Int64s, truth: Truth) -> View:
        """`truth` is of the training records alone."""


@dataclass(frozen=True)
class Fixed:
    """A matrix that learns nothing, unless it needs a correction."""

    matrix: Matrix
    may_be_indefinite: bool = False

    def seen_from(self, train: Int64s, truth: Truth) -> View:
        view = View(gather(self.matrix, train, train), partial(gather, self.matrix))
        return view.made_definite() if self.may_be_indefinite else view


@dataclass(frozen=True)
class Relearnt:
    """A matrix that is made anew, whole, from each training set's labels."""

    learn: Callable[[Int64s, Truth], Matrix]
    may_be_indefinite: bool = False

    def seen_from(self, train: Int64s, truth: Truth) -> View:
        view = Fixed(self.learn(train, truth), self.may_be_indefinite).seen_from(train, truth)
        return View(view.training, view.block, view.learnt | {"relearnt": True})


def gather(matrix: Matrix, rows: Int64s, columns: Int64s) -> Floats:
    """A block as float64. Going band by band keeps the temporaries in the cache."""
    block = np.empty((len(rows), len(columns)))
    height = 1 + _BAND_ENTRIES // matrix.shape[1]
    for start in range(0, len(rows), height):
        band = slice(start, start + height)
        # The columns are in range, and clipping is cheaper than checking.
        block[band] = matrix[rows[band]].take(columns, axis=1, mode="clip")
    return block


def is_semidefinite(matrix: Matrix) -> bool:
    """To within rounding. One factorisation spares every training set its eigenvalues."""
    from scipy.linalg.lapack import dpotrf

    copy = np.array(matrix, np.float64)
    rounding = np.finfo(matrix.dtype).eps * len(copy) * abs(copy.diagonal()).max()
    np.fill_diagonal(copy, copy.diagonal() + rounding)
    return bool(dpotrf(copy.T, clean=False, overwrite_a=True)[1] == 0)
