"""Training past the memory for the matrix, with any kernel.

Kernels are far quicker on many rows than on one. So each round loads the rows of the records that
violate the optimality conditions most, and SMO then runs over all the rows at hand, much as in
ThunderSVM (Wen et al. 2018). Classes, folds and values of C advance together and share the rows.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from skcli.engine.computation import Computation
from skcli.learn.dual_solver import NotConverged
from skcli.learn.solvers.problem import Problem, Solved, Solver
from skcli.learn.solvers.row_cache import RowCache
from skcli.learn.svm import MAX_ITERATIONS, unconverged
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix import smo

_LEAST_ROWS, _LEAST_ENGINE_BYTES = 32, 1 << 24
# Of the memory. The rest is for computing the rows.
_CACHE_SHARE, _PROBLEMS_SHARE = 0.65, 0.1
# What a regression, with its two variables, holds for each record.
_PROBLEM_BYTES = 128
# Each batch prepares the kernel again, so a pass over the records should not take many.
_LEAST_BATCH, _BATCHES_A_PASS = 512, 16
# While rows are missing, a round only cuts the violation to this share.
_ROUND_SHARE = 0.1
_STEPS_A_ROUND = 200_000
# Giving up after computing the matrix so many times over is kinder than running for days.
_MAX_PASSES = 500


@dataclass(frozen=True)
class Shares:
    """How the memory is divided."""

    rows: int
    problems: int
    engine_bytes: int

    @classmethod
    def of(cls, records: int, memory: int) -> "Shares":
        rows = min(records, max(_LEAST_ROWS, int(_CACHE_SHARE * memory) // (4 * records)))
        # Every problem's worst pair must fit in one batch, which is half the cache.
        problems = min(rows // 4, int(_PROBLEMS_SHARE * memory) // (_PROBLEM_BYTES * records))
        engine = int((1 - _PROBLEMS_SHARE) * memory) - 4 * rows * records
        return cls(rows, max(1, problems), max(engine, _LEAST_ENGINE_BYTES))


class RowSolver(Solver):
    name = "rows"

    def __init__(self, square: Computation, method: str, exact: bool) -> None:
        """`square` must give the same values for a record whatever other rows it is among."""
        self.method, self.exact, self.estimate_fit = method, exact, square.settings.estimate_fit
        settings, count = square.settings, len(square.dataset)
        shares = Shares.of(count, settings.memory_left())
        settings.require_memory((4 * _LEAST_ROWS + _PROBLEM_BYTES) * count, "training")
        self.together, self._thread_pool = shares.problems, ThreadPool(settings.threads)
        # The budget would count the cache against the engine's share a second time.
        settings = replace(settings, memory=shares.engine_bytes, budget=None)
        self.cache = RowCache(replace(square, settings=settings), shares.rows)
        self._batch = max(_LEAST_BATCH, count // _BATCHES_A_PASS)
        if shares.rows < count:
            self._batch = min(self._batch, shares.rows // 2)
        # Breaks ties, so that a sorted input does not fill a batch with relatives.
        self._shuffled = np.random.default_rng(0).permutation(count)

    def solve(self, problems: Iterable[Problem]) -> Iterator[Solved]:
        pending = iter(problems)
        while duals := [_Dual(one, self._shuffled) for one in islice(pending, self.together)]:
            self._converge(duals)
            yield from (dual.solved() for dual in duals)

    def _converge(self, duals: list["_Dual"]) -> None:
        cache = self.cache
        last = cache.computed + _MAX_PASSES * len(cache.slots)
        with Progress("fitting", sum(dual.distance for dual in duals)) as progress:
            while left := [dual for dual in duals if dual.distance > 0]:
                if cache.computed > last:
                    raise NotConverged(
                        f"the SVM solver did not converge with {len(cache.rows):,} rows of the "
                        "matrix at hand. Raise --memory, normalise the kernel or lower C."
                    )
                complete = not self._load_violators(left)
                tasks = [(dual, complete) for dual in left]
                for _ in self._thread_pool.finishing(lambda t: t[0].improve(cache, t[1]), tasks):
                    pass
                remaining = sum(dual.distance for dual in left)
                progress.advance(max(0.0, (progress.total or 0) - remaining - progress.done))

    def _load_violators(self, duals: list["_Dual"]) -> int:
        """Returns how many rows it computed."""
        cache, count = self.cache, len(self.cache.slots)
        ranks, free = np.full(count, count), np.zeros(count, bool)
        for dual in duals:
            for violators in dual.violators():
                np.minimum.at(ranks, violators, np.arange(len(violators)))
            free[dual.free_records()] = True
        worst = np.argsort(ranks, kind="stable")
        missing = worst[(ranks[worst] < count) & (cache.slots[worst] < 0)][: self._batch]
        if len(missing):
            # First go empty slots, then records that rest on a bound, then the oldest. The worst
            # violators stay, which assures progress.
            worth = np.where(free, 2, ranks < count)
            worth[worst[: len(cache.rows) // 2]] += 3 * (
                ranks[worst[: len(cache.rows) // 2]] < count
            )
            kept = np.where(cache.records < 0, -1, worth[cache.records])
            cache.load(np.sort(missing), np.lexsort((cache.filled_at, kept))[: len(missing)])
        return len(missing)


class _Dual:
    """Minimise ½ βᵀKβ + linear · z with Σz = 0, where β sums each record's variables z."""

    def __init__(self, problem: Problem, shuffled: Int64s) -> None:
        self.problem, self.steps, self.shuffled = problem, 0, shuffled
        targets, penalties = problem.targets, problem.penalties
        if problem.tube is None:
            signs = np.where(targets, 1.0, -1.0)
            self.owners, self.linear, limits = problem.train, -signs, signs * penalties
        else:
            self.owners = np.repeat(problem.train, 2)
            self.linear = np.column_stack([problem.tube - targets, -problem.tube - targets]).ravel()
            limits = np.column_stack([penalties, -penalties]).ravel()
        self.low, self.high = np.minimum(limits, 0), np.maximum(limits, 0)
        self.z = np.zeros(len(limits))
        #: Kβ for all the records, held-out ones too.
        self.sums = np.zeros(len(shuffled))
        self._measure()

    @property
    def gradient(self) -> Floats:
        return self.linear + self.sums[self.owners]

    def _measure(self) -> None:
        gradient, tolerance = self.gradient, self.problem.tolerance
        # The least gradient of a variable that can rise, and the greatest of one that can fall.
        self.rising = float(gradient.min(where=self.z < self.high, initial=np.inf))
        self.falling = float(gradient.max(where=self.z > self.low, initial=-np.inf))
        violation = self.falling - self.rising
        if not np.isfinite(gradient).all():
            raise NotConverged(unconverged(self.steps))
        #: 0 once LIBSVM would stop.
        self.distance = 0.0 if violation < tolerance else 1 + math.log(violation / tolerance)

    def violators(self) -> Iterator[Int64s]:
        """The records that should rise and those that should fall, each with the worst first."""
        gradient, margin = self.gradient, self.problem.tolerance / 2
        for movable, excess in [
            (self.z < self.high, self.falling - gradient),
            (self.z > self.low, gradient - self.rising),
        ]:
            chosen = np.flatnonzero(movable & (excess > margin))
            owners = self.owners[chosen]
            yield owners[np.lexsort((self.shuffled[owners], -excess[chosen]))]

    def free_records(self) -> Int64s:
        return self.owners[(self.z > self.low) & (self.z < self.high)]

    def improve(self, cache: RowCache, complete: bool) -> None:
        """`complete` says that no violator's row is missing."""
        chosen = np.flatnonzero(cache.slots[self.owners] >= 0)
        records, z = self.owners[chosen], self.z[chosen]
        slots, share = cache.slots[records], 0 if complete else _ROUND_SHARE
        steps = smo.optimize(
            cache.rows,
            slots,
            records,
            cache.rows[slots, records].astype(np.float64),
            self.low[chosen],
            self.high[chosen],
            z,
            self.gradient[chosen],
            max(0.5 * self.problem.tolerance, share * (self.falling - self.rising)),
            _STEPS_A_ROUND,
        )
        moved = np.flatnonzero(change := z - self.z[chosen])
        smo.add_rows(cache.rows, slots[moved], change[moved], self.sums)
        self.z[chosen], self.steps = z, self.steps + steps
        self._measure()
        stuck = complete and not len(moved)
        if self.distance and (stuck or self.steps >= max(MAX_ITERATIONS, 100 * len(self.z))):
            raise NotConverged(unconverged(self.steps))

    def solved(self) -> Solved:
        free = (self.z > self.low) & (self.z < self.high)
        edges = [edge for edge in (self.rising, self.falling) if math.isfinite(edge)]
        bias = -float(np.mean(self.gradient[free] if free.any() else edges)) + 0.0
        coefficients = self.z.reshape(len(self.problem.train), -1).sum(axis=1)
        return Solved(coefficients, bias, self.sums[self.problem.test] + bias)
