"""Keeping values inside float64, within one dynamic programme and in the result.

The loops run on doubles, scaled from an upper bound so that they cannot overflow. The same bound
limits what underflow can have lost. Where that might show, the pair is done again on wide numbers.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.subsequence.problem import Problem
from skcli.runtime.arrays import Floats, Int32s, Int64s

#: The loops rescale once for this many lengths; see skcli_ext/subsequence/problem.h.
GROUP = 4
# All of these are powers of two.
_HIGHEST, _LOWEST = 1016, -1022
_NEGLIGIBLE = -52
# A record that needs more headroom than this is left to wide numbers from the start.
_MOST_HEADROOM = 500
# Values of 1 - z to try: 2^-40 is as good as z = 1, and below z = 1/2 nothing grows.
_TILTS = 2.0 ** -np.arange(1, 40.5, 0.5)


def scale_exponents(self_exponents: Int64s) -> Int64s:
    """Powers e that put each K(x, x) / 4^e, given its exponent from frexp, between 1 and 2^900.

    Scaled entries are then no smaller than normalised ones, so they do not underflow first.
    """
    return np.maximum((self_exponents - 899) // 2, np.minimum((self_exponents - 1) // 2, 0))


@dataclass(frozen=True)
class Bounds:
    """Powers of two, one for each record. Those of a pair are the sums of its records'."""

    #: What the values of one group of lengths can reach, in units of a single match.
    headroom: Int32s
    #: How much they can grow from one group to the next.
    step: Int32s
    #: The most that underflow can take from the kernel's value.
    loss: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Bounds":
        distinct, inverse = np.unique(np.maximum(problem.sizes, 1), return_inverse=True)
        longest = np.minimum(problem.longest, distinct)
        head, growth = _weight_bound(problem, distinct, longest)
        step = np.ceil(GROUP * growth)
        # A sum adds at most one value for each cell.
        reach = head + np.log2(distinct)
        headroom = np.ceil(reach + step)
        # A value flushed in any cell, for any length, may have gone on to any later cell.
        spread = reach + np.log2(distinct) + np.log2(16 * longest**2) / 2
        per_symbol = 0.0 if problem.by_gaps else np.log2(problem.decay)
        unit = np.maximum(
            *(q * per_symbol + step * (q / GROUP + 1) for q in (problem.shortest, longest))
        )
        loss = (_LOWEST - _HIGHEST) / 2 + headroom + spread + unit
        headroom = np.minimum(headroom, _MOST_HEADROOM + 1)
        return cls(
            headroom.astype(np.int32)[inverse], step.astype(np.int32)[inverse], loss[inverse]
        )

    def scaling(self, first: Int64s, second: Int64s) -> tuple[Int32s, Int32s]:
        """Each pair's value for a single match, and how much it shrinks between groups."""
        return _HIGHEST - self.headroom[first] - self.headroom[second], self.step[
            first
        ] + self.step[second]

    @property
    def too_wide(self) -> NDArray[np.bool_]:
        return self.headroom > _MOST_HEADROOM

    def in_doubt(
        self, first: Int64s, second: Int64s, fractions: Floats, exponents: Int64s
    ) -> NDArray[np.bool_]:
        """Where the loss is not negligible beside the value."""
        return (fractions == 0) | (self.loss[first] + self.loss[second] > exponents + _NEGLIGIBLE)

    def loss_can_show(self, first: Int64s, second: Int64s, scales: Int64s) -> NDArray[np.bool_]:
        """Where the loss is not negligible beside the smallest normal scaled entry."""
        margins = self.loss - scales
        return margins[first] + margins[second] > _LOWEST + _NEGLIGIBLE


def _weight_bound(problem: Problem, sizes: Floats, longest: Floats) -> tuple[Floats, Floats]:
    """The choices of q + 1 positions that share one end weigh at most 2^(head + q · growth).

    With W(z) = Σ_d w_d z^d over the weights w_d of a step of d positions, they weigh at most
    W(z)^q / z^n in a string of n symbols, for any z in (0, 1]. The best z of a few is taken.
    """
    z, decay = 1 - _TILTS, problem.decay
    series = z + decay * z * z / _TILTS if problem.by_gaps else z / (1 - decay * z)
    growth = np.maximum(np.log2(series), 0)
    heads = -np.log2(z) * sizes[:, None]
    best = np.argmin(2 * heads + (longest[:, None] + GROUP) * growth, axis=1)
    return heads[np.arange(len(sizes)), best], growth[best]
