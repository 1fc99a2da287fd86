"""The restricted gappy kernel of Leslie and Kuang (2004)."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.kmer.tallied import Capacity, Shape, Tallied, TalliedKernel
from skcli.kernels.parameters import parameter
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Int64s
from skcli_ext.kmer.tally import count_gapped

if TYPE_CHECKING:
    from skcli.kernels.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Gapped(TalliedKernel):
    """Shared k-mers whose symbols may lie anywhere, in order, within a window of length g.

    The feature of a k-mer u is the number of windows of length g that have u as a subsequence,
    each window counted once. Unlike in gkm, the places of the gaps need not agree.
    """

    name = "gapped"
    example = "-g 6 -k 4 proteins.fasta"

    g: int = parameter("Length of a window", minimum=1, maximum=1000)
    k: int = parameter("Length of a k-mer", minimum=1, maximum=64)

    def check(self) -> None:
        if self.k > self.g:
            raise UsageError(
                f"-k {self.k} is more than -g {self.g}: a k-mer must fit in its window."
            )

    def shape(self, codes: int) -> Shape:
        per_position = min(math.comb(self.g - 1, self.k - 1), codes ** (self.k - 1))
        return Shape(self.k, codes, per_position, codes**self.k)

    def radices(self, codes: int) -> list[int]:
        return [codes] * self.k

    @property
    def span(self) -> int:
        return self.g

    def tally(self, sequences: Sequences, capacity: Capacity) -> Tallied:
        codes = len(sequences.alphabet.symbols)
        return count_gapped(sequences.symbols, sequences.offsets, codes, self.g, self.k, *capacity)

    def spell(self, digits: Int64s, alphabet: Alphabet) -> list[str]:
        spelling = alphabet.symbols.__getitem__
        return [alphabet.separator.join(map(spelling, kmer)) for kmer in digits.tolist()]

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int]":
        from skcli.kernels.kmer.terms import gapped_terms

        return partial(gapped_terms, g=self.g, k=self.k), 0
