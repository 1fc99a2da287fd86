"""What a substring weighs, by its length, its start and its rarity."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cached_property
from typing import Any

import numpy as np

from skcli.kernels.text import Text
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int32s
from skcli_ext.substring.joint_tree import record_frequencies
from skcli_ext.substring.suffix_tree import SuffixTree
from skcli_ext.substring.weighted_tree import LengthWeights, Rarity

# Every shared substring brings its shortest prefix that counts. Decayed this far below that
# prefix, all longer ones together are lost in its rounding.
_NEGLIGIBLE = 1e-30
# Weights are rescaled if they start below 2 to this power, well before their products underflow.
_LEAST_EXPONENT = -300


@dataclass(frozen=True)
class Weighting:
    """Weights are given divided by 4 ** scale_exponent."""

    shortest: int
    longest: int
    decay: float
    #: In place of the decay, the weights of the lengths from `shortest` to `longest`.
    listed: Floats | None
    positions: Floats | None
    tfidf: bool

    @cached_property
    def scale_exponent(self) -> int:
        if self.listed is None:
            exponent = self.shortest * math.log2(self.decay)
        else:
            exponent = math.log2(self.listed.max())
        return int(exponent // 2) if exponent < _LEAST_EXPONENT else 0

    @cached_property
    def _first(self) -> float:
        if not self.scale_exponent:
            return self.decay**self.shortest
        wide = Context(prec=40, Emin=MIN_EMIN, Emax=MAX_EMAX)
        weight = wide.power(Decimal(self.decay), self.shortest)
        return float(wide.divide(weight, wide.power(4, self.scale_exponent)))

    def of_lengths(self, lengths: Int32s) -> Floats:
        steps = np.clip(lengths, self.shortest, self.longest) - self.shortest
        if self.listed is None:
            weights = self._first * self.decay ** steps.astype(np.float64)
        else:
            weights = np.ldexp(self.listed[steps], -2 * self.scale_exponent)
        return np.where((self.shortest <= lengths) & (lengths <= self.longest), weights, 0.0)

    @cached_property
    def lengths(self) -> LengthWeights:
        if self.listed is not None:
            scaled = np.ldexp(self.listed, -2 * self.scale_exponent)
            return LengthWeights(self.shortest, self.longest, scaled)
        longest = self.longest
        if self.decay < 1:
            longest = min(longest, self.shortest + math.ceil(math.log(_NEGLIGIBLE, self.decay)))
        return LengthWeights(self.shortest, longest, np.array([self._first]), self.decay)

    def text(self, sequences: Sequences) -> Text:
        return Text.of(sequences, self.positions)

    def rarity(self, tree: SuffixTree, reference: Text) -> Rarity | None:
        """The squared IDF of every string, given the tree of the reference records."""
        if not self.tfidf:
            return None
        count = len(reference)
        factors = squared_idf(record_frequencies(tree, reference.owners, count), count)
        return Rarity(tree, self.lengths, factors, squared_idf(1, count), squared_idf(0, count))


def squared_idf(frequencies: Any, record_count: int) -> Any:
    return (1 + np.log((1 + record_count) / (1 + frequencies))) ** 2
