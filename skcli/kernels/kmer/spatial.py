"""The sparse spatial sample kernel of Kuksa, Huang and Pavlovic (2008)."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from skcli.kernels.base import Settings
from skcli.kernels.kmer.tallied import Capacity, Shape, Tallied, TalliedKernel
from skcli.kernels.parameters import parameter
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Int64s
from skcli_ext.kmer.tally import count_spatial

if TYPE_CHECKING:
    from skcli.kernels.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Spatial(TalliedKernel):
    """Shared arrangements of t short probes at the same distances from each other.

    A feature is t probes of k symbols each, with 0 to d-1 symbols between neighbours. The sizes of
    the gaps are part of the feature. What lies in a gap is not, and may be unknown.
    """

    name = "spatial"
    example = "-k 1 -t 3 -d 3 proteins.fasta"

    k: int = parameter("Length of a probe", minimum=1, maximum=64)
    t: int = parameter("Number of probes", minimum=1, maximum=16)
    d: int = parameter("A gap has fewer symbols than this", minimum=1, maximum=10_000)

    def check(self) -> None:
        self._check_per_position(self.d ** (self.t - 1))

    @property
    def spacer(self) -> int:
        return self.d

    def shape(self, codes: int) -> Shape:
        arrangements = self.d ** (self.t - 1)
        return Shape(
            digits=self.t * (self.k + 1) - 1,
            radix=max(codes, self.d),
            per_position=arrangements,
            possible=arrangements * codes ** (self.k * self.t),
        )

    def radices(self, codes: int) -> list[int]:
        return (([codes] * self.k + [self.d]) * self.t)[:-1]

    @property
    def span(self) -> int:
        return self.t * self.k + (self.t - 1) * (self.d - 1)

    def tally(self, sequences: Sequences, capacity: Capacity) -> Tallied:
        return count_spatial(
            sequences.symbols, sequences.offsets, self.k, self.t, self.d, *capacity
        )

    def spell(self, digits: Int64s, alphabet: Alphabet) -> list[str]:
        """As in "A[2]C": the digits are each probe's symbols, then the size of the gap after it."""
        columns = [
            [f"[{gap}]" for gap in column.tolist()]
            if digit % (self.k + 1) == self.k
            else [alphabet.symbols[code] for code in column.tolist()]
            for digit, column in enumerate(digits.T)
        ]
        return list(map(alphabet.separator.join, zip(*columns, strict=True)))

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int]":
        from skcli.kernels.kmer.terms import spatial_terms

        return partial(spatial_terms, k=self.k, t=self.t, d=self.d), 0
