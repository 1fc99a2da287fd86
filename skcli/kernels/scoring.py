"""What `Kernel.scorer` offers: scores, explanations and sliding windows without the matrix.

`data` is what a Dataset holds. Sequences share the reference's symbol codes, and may have further
ones. Trees and graphs come as they were read, with label codes of their own.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int64s

#: The modes of gkmexplain (Shrikumar et al. 2019) that have names. See docs/gkm-svm.md.
IMPORTANCE, HYPOTHETICAL, MUTATION = 0, 1, 4


def inverse_norms(selves: Floats) -> Floats:
    """1 / √K(x, x), or 0 for a record without features."""
    return np.divide(1, np.sqrt(np.abs(selves)), out=np.zeros(len(selves)), where=selves > 0)


class Expansion(ABC):
    """Weighted sums of the reference records' features. Every method is thread-safe."""

    @abstractmethod
    def sums(self, data: Any) -> Floats:
        """Σ_j coefficients[j, o] · K(x, reference j), unnormalised, as records × outputs."""

    def shares(self, sequences: Sequences) -> Floats | None:
        """`sums` split among the positions, as symbols × outputs; None if it cannot be."""
        return None

    def window_sums(self, record: Sequences, window: int) -> Floats | None:
        """`sums` of every window of one record; None if there is no shorter way than each alone."""
        return None

    def letter_scores(self, sequences: Sequences, output: int, mode: int) -> Floats | None:
        """Of DNA, one output's `shares` by letter, as symbols × 4, in gkmexplain's mode 0 to 4."""
        return None


class Operator(ABC):
    """The matrix of the reference records, known by its products. It is thread-safe."""

    #: K(x, x) of each record: 0 if it has no features.
    diagonal: Floats
    #: The rough time and the memory of one product over all the records.
    product_seconds: float
    product_bytes: int
    #: What it keeps for all products, from the first on.
    held_bytes: int = 0

    @abstractmethod
    def product(self, vector: Floats, rows: Int64s | None = None) -> Floats:
        """(K @ vector)[rows]. Zeros in the vector and rows left out cost nothing."""


class Scorer(ABC):
    """A kernel bound to a model's reference records. The caller normalises and adds the bias."""

    #: For values beyond float64: what this object calls K is K / 4 ** scale_exponent.
    scale_exponent: int = 0
    #: Whether an expansion's cost is free of the reference set's size. If not, blocks give the
    #: scores sooner, and the expansion serves only explanations and windows.
    merges_support: bool = True
    #: If the kernel weighs pairs of windows by their distance, their length. Then the expansion
    #: has `letter_scores`.
    window: int | None = None

    def merges(self, outputs: int) -> bool:
        """`merges_support`, for a model with so many scores."""
        return self.merges_support

    def sliding_cost(self, window: int, mostly_norms: bool) -> float:
        """Sliding costs as much a position as scoring this many symbols of separate windows."""
        return 4

    def operator(self, normalize: bool) -> Operator | None:
        """For training on the reference records with no matrix; None if that is not possible."""
        return None

    @abstractmethod
    def self_similarities(self, data: Any) -> Floats:
        """K(x, x) of each record, the reference's or new. It is thread-safe."""

    def window_self_similarities(self, record: Sequences, window: int) -> Floats | None:
        """K(w, w) of every window of one record; None if there is no shorter way."""
        return None

    def self_changes(self, sequences: Sequences) -> Floats | None:
        """What each substitution of a known base adds to K(x, x), as symbols × 4.

        None unless the mode MUTATION of `letter_scores` is exactly what it adds to the sums.
        """
        return None

    @abstractmethod
    def expansion(self, coefficients: Floats) -> Expansion:
        """Merge the reference records, given reference records × outputs coefficients."""
