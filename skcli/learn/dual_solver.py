"""LIBSVM's dual problems, solved from products with the kernel matrix alone.

Both are: minimise ½ βᵀKβ + pᵀz, with each z in a box and Σz = 0. For classes β = z, which is α with
its label's sign. Regression has two variables a record, and β is their sum.

The method is gradient projection with the alternating Barzilai-Borwein steps of Frassoldati, Zanni
and Zanghirati (2008), taken over the free variables as by Crisci et al. (2020).
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skcli.errors import SkcliError
from skcli.kernels.scoring import Operator
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.progress import Progress

#: LIBSVM's.
TOLERANCE = 1e-3
MAX_PRODUCTS = 20_000

# The objective may rise above its latest value, but not above all of this many.
_REMEMBERED_VALUES = 10
_REMEMBERED_STEPS = 3
_LONGEST_STEP = 1e10
# How often variables that rest on a bound are set aside, and how often all are looked at again.
_SHRINK_EVERY, _RESTORE_EVERY = 5, 100


class NotConverged(SkcliError):
    """The solver ran out of products. There is no model."""


@dataclass(frozen=True)
class Solution:
    #: One for each record of the operator: 0 for those that were not trained on.
    coefficients: Floats
    bias: float
    products: int


def solve_classes(
    operator: Operator,
    positive: NDArray[np.bool_],
    penalties: float | Floats,
    *,
    tolerance: float = TOLERANCE,
    max_products: int = MAX_PRODUCTS,
) -> Solution:
    """C-SVC. `penalties` is C, or each record's: a record with 0 is left out, as in a fold."""
    bounds = np.broadcast_to(np.asarray(penalties, np.float64), positive.shape)
    owners = np.flatnonzero(bounds > 0)
    signs = np.where(positive[owners], 1.0, -1.0)
    if not (signs > 0).any() or not (signs < 0).any():
        raise SkcliError("training needs records of both classes.")
    return _Dual(operator, owners, -signs, signs * bounds[owners]).solve(tolerance, max_products)


def solve_regression(
    operator: Operator,
    targets: Floats,
    penalties: float | Floats,
    tube: float,
    *,
    tolerance: float = TOLERANCE,
    max_products: int = MAX_PRODUCTS,
) -> Solution:
    """ε-SVR, with `penalties` as above."""
    bounds = np.broadcast_to(np.asarray(penalties, np.float64), targets.shape)
    chosen = np.flatnonzero(bounds > 0)
    linear = np.concatenate([tube - targets[chosen], -tube - targets[chosen]])
    limits = np.concatenate([bounds[chosen], -bounds[chosen]])
    return _Dual(operator, np.tile(chosen, 2), linear, limits).solve(tolerance, max_products)


class _Dual:
    """Variable i belongs to record `owners[i]`, and lies between 0 and `limits[i]`."""

    def __init__(self, operator: Operator, owners: Int64s, linear: Floats, limits: Floats) -> None:
        self.operator, self.owners, self.linear = operator, owners, linear
        self.low, self.high = np.minimum(limits, 0), np.maximum(limits, 0)
        self.z, self.products = np.zeros(len(owners)), 0
        # Lengths are on the scale of 1 / K.
        self.unit = 1 / (float(np.abs(operator.diagonal[owners]).mean()) or 1.0)
        self.length = self.unit

    def by_record(self, values: Floats, owners: Int64s) -> Floats:
        return np.bincount(owners, values, len(self.operator.diagonal)).astype(np.float64)

    def product(self, values: Floats, owners: Int64s) -> Floats:
        self.products += 1
        needed = np.zeros(len(self.operator.diagonal), bool)
        needed[owners] = True
        found = np.zeros(len(needed))
        found[needed] = self.operator.product(
            self.by_record(values, owners), np.flatnonzero(needed)
        )
        return found[owners]

    def solve(self, tolerance: float, max_products: int) -> Solution:
        gradient = self.linear.copy()
        first = best = _violation(self.z, gradient, self.low, self.high)
        total = math.log(max(first / tolerance, math.e))
        with Progress("fitting", total) as progress:
            # The test is always on a gradient taken afresh, for all the variables.
            while not (violation := _violation(self.z, gradient, self.low, self.high)) < tolerance:
                if self.products >= max_products or not math.isfinite(violation):
                    raise NotConverged(
                        f"the SVM solver did not converge: after {self.products:,} steps its "
                        f"optimality conditions are off by {violation:.2g}, and the tolerance is "
                        f"{tolerance:g}. Normalise the kernel or lower C."
                    )
                last = min(max_products, self.products + _RESTORE_EVERY)
                for reached in self.descend(gradient, tolerance, last):
                    if reached < best:
                        progress.advance(math.log(best / max(reached, tolerance)))
                        best = max(reached, tolerance)
                gradient = self.linear + self.product(self.z, self.owners)
        free = (self.z > self.low) & (self.z < self.high)
        edges = _edges(self.z, gradient, self.low, self.high)
        rho = gradient[free].mean() if free.any() else np.mean([e for e in edges if np.isfinite(e)])
        return Solution(self.by_record(self.z, self.owners), -float(rho) + 0.0, self.products)

    def descend(self, gradient: Floats, tolerance: float, last: int) -> Iterator[float]:
        """Steps until the variables still in play meet the tolerance. Yields each violation."""
        active = np.arange(len(self.z))
        z, low, high, owners = self.z.copy(), self.low, self.high, self.owners
        value, values = 0.0, deque([0.0], _REMEMBERED_VALUES)
        short_steps: deque[float] = deque(maxlen=_REMEMBERED_STEPS)
        threshold = 0.5
        while self.products < last:
            rising, falling = _edges(z, gradient, low, high)
            yield falling - rising
            if not falling - rising >= 0.9 * tolerance:
                return
            if self.products % _SHRINK_EVERY == 0:
                # LIBSVM's rule: on a bound, and pressed against it harder than any violator.
                kept = ~(((z <= low) & (gradient > falling)) | ((z >= high) & (gradient < rising)))
                active, z, gradient = active[kept], z[kept], gradient[kept]
                low, high, owners = low[kept], high[kept], owners[kept]
            # A constant in the gradient does not move the projection, but would round the slope.
            centered = gradient - (rising + falling) / 2
            target = _project(z - self.length * centered, low, high, z.sum())
            move = target - z
            change = self.product(move, owners)
            slope, curvature = _dot(centered, move), _dot(move, change)
            # Weights that are cut off make K indefinite. Then the whole move only gains.
            if curvature > 0 and value + slope + curvature / 2 > max(values) + 1e-4 * slope:
                share = min(1.0, max(0.0, -slope / curvature))
                target = np.clip(z + share * move, low, high)
            else:
                share = 1.0
            value += share * slope + share**2 * curvature / 2
            values.append(value)
            self.z[active], z, gradient = target, target, gradient + share * change
            if not curvature > 0:
                self.length = min(10 * self.length, _LONGEST_STEP * self.unit)
                continue
            felt = change[move != 0]
            felt = felt - felt.mean()
            long = _dot(move, move) / curvature
            short_steps.append(curvature / (_dot(felt, felt) or curvature / long))
            if short_steps[-1] < threshold * long:
                self.length, threshold = min(short_steps), threshold / 1.1
            else:
                self.length, threshold = long, threshold * 1.1
            self.length = min(self.length, _LONGEST_STEP * self.unit)


def _dot(a: Floats, b: Floats) -> float:
    """Not by BLAS, whose threads would spin, and whose rounding depends on their number."""
    return float((a * b).sum())


def _edges(z: Floats, gradient: Floats, low: Floats, high: Floats) -> tuple[float, float]:
    """The least gradient of a variable that can rise, and the greatest of one that can fall."""
    return (
        float(np.where(z < high, gradient, np.inf).min(initial=np.inf)),
        float(np.where(z > low, gradient, -np.inf).max(initial=-np.inf)),
    )


def _violation(z: Floats, gradient: Floats, low: Floats, high: Floats) -> float:
    """What LIBSVM compares with its tolerance."""
    rising, falling = _edges(z, gradient, low, high)
    return falling - rising


def _project(point: Floats, low: Floats, high: Floats, total: float) -> Floats:
    """The nearest point in the box with that sum: clip(point - shift), by Newton's method."""
    least, most, shift = float((point - high).min()), float((point - low).max()), 0.0
    for turn in range(200):
        clipped = np.minimum(np.maximum(point - shift, low), high)
        excess = float(clipped.sum()) - total
        if abs(excess) <= 1e-15 * float(np.abs(clipped).sum()):
            break
        least, most = (shift, most) if excess > 0 else (least, shift)
        free = np.count_nonzero((clipped > low) & (clipped < high))
        guess = shift + excess / free if free and turn % 8 != 7 else math.nan
        guess = guess if least <= guess <= most else (least + most) / 2
        if guess == shift:
            break
        shift = guess
    return clipped
