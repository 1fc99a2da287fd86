"""What `Kernel.scorer` offers: scores, explanations and sliding windows without the matrix.

`data` is what a Dataset holds. Sequences share the reference's symbol codes, and may have further
ones. Trees and graphs come as they were read, with label codes of their own.
"""

from abc import ABC, abstractmethod
from typing import Any

from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats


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


class Scorer(ABC):
    """A kernel bound to a model's reference records. The caller normalises and adds the bias."""

    #: For values beyond float64: what this object calls K is K / 4 ** scale_exponent.
    scale_exponent: int = 0
    #: Whether an expansion's cost is free of the reference set's size. If not, blocks give the
    #: scores sooner, and the expansion serves only explanations and windows.
    merges_support: bool = True

    @abstractmethod
    def self_similarities(self, data: Any) -> Floats:
        """K(x, x) of each record, the reference's or new. It is thread-safe."""

    def window_self_similarities(self, record: Sequences, window: int) -> Floats | None:
        """K(w, w) of every window of one record; None if there is no shorter way."""
        return None

    @abstractmethod
    def expansion(self, coefficients: Floats) -> Expansion:
        """Merge the reference records, given reference records × outputs coefficients."""
