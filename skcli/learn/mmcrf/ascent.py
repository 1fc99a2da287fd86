"""Ascent in the marginal dual, until the duality gap is small."""

from dataclasses import dataclass

import numpy as np

from skcli.kernels.vector_trials import scrambled
from skcli.learn.mmcrf.hierarchy import Hierarchy
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.simd import VectorLevel, vector_level
from skcli_ext.mmcrf.solver import MarginalDual

# Records at least this alike are optimised together, in groups of up to so many.
_LEAST_COSINE, _LARGEST_GROUP = 0.5, 128
# A group has another pass while a visit gains this share of what one record did in the last epoch.
_WORTHWHILE_SHARE, _MOST_PASSES = 0.05, 50
# Steps that are flatter than this share of the mean violation are not worth their cost.
_SLOPE_SHARE = 0.03
# All records' outputs are brought up to date after about so many.
_BATCH = 384
# The last epoch's weight in the running average.
_RECENT_WEIGHT = 0.4


@dataclass(frozen=True)
class Solution:
    #: Records × features.
    coefficients: Floats
    #: The objective at these coefficients, and a lower bound on the least one.
    primal: float
    dual: float

    @property
    def gap(self) -> float:
        return (self.primal - self.dual) / max(abs(self.primal), abs(self.dual))


def solve(
    matrix: Floats,
    hierarchy: Hierarchy,
    codes: Int64s,
    costs: Floats,
    tolerance: float,
    most_epochs: int,
) -> Solution:
    level = vector_level(ascent_trial)
    state = MarginalDual(matrix, hierarchy.children, hierarchy.signs, codes, costs, level)
    latest = state.coefficients, state.outputs
    average = np.zeros_like(state.coefficients), np.zeros_like(state.outputs)
    random, rise, violation = np.random.default_rng(0), np.inf, 1.0

    def half_norm(coefficients: Floats, outputs: Floats) -> float:
        return float(np.einsum("ij,ij->j", coefficients, outputs) @ hierarchy.weights / 2)

    for _ in range(most_epochs):
        rise = _epoch(state, random.permutation(len(codes)), _SLOPE_SHARE * violation, rise)
        for mean, last in zip(average, latest, strict=True):
            mean -= last
            mean *= 1 - _RECENT_WEIGHT
            mean += last
        norm = half_norm(*latest)
        dual = float(np.abs(state.coefficients[:, ::2]).sum()) - norm
        primal = norm + float(costs @ state.slacks(state.outputs, 1))
        best = Solution(state.coefficients, primal, dual)
        violation = max(best.primal - dual, 0) / costs.sum()
        # The latest weights miss many margins by a little. Their average, lengthened, misses fewer.
        norm, best_scale = half_norm(*average), 1.0
        for scale in (1 + best.gap / 12, 1 + best.gap / 4):
            primal = scale**2 * norm + float(costs @ state.slacks(average[1], scale))
            # Only an indefinite matrix can put it below the dual.
            if dual <= primal < best.primal:
                best, best_scale = Solution(average[0], primal, dual), scale
        if best.gap <= tolerance:
            break
    return Solution(best_scale * best.coefficients, best.primal, dual)


def _epoch(state: MarginalDual, order: Int64s, least_slope: float, last_rise: float) -> float:
    """Visits every record, and returns the dual's rise."""
    ends = state.group_alike(order, _LEAST_COSINE, _LARGEST_GROUP)
    least_rise, rise, start = _WORTHWHILE_SHARE * last_rise / len(order), 0.0, 0
    for batch in np.split(ends, np.flatnonzero(np.diff(ends // _BATCH)) + 1):
        members = order[start : batch[-1]]
        rise += state.ascend(members, batch - start, least_slope, least_rise, _MOST_PASSES)
        start = batch[-1]
    return rise


def ascent_trial(level: VectorLevel) -> Floats:
    points, codes = scrambled(37 * 4, 5).reshape(37, 4) + 1.0, np.arange(37) % 3
    tree = Hierarchy.of([("a", "a"), ("a", "b"), ("b",)])
    state = MarginalDual(points @ points.T, tree.children, tree.signs, codes, np.ones(37), level)
    state.ascend(np.arange(9), np.array([4, 9]), 0, 0, 2)
    return state.outputs
