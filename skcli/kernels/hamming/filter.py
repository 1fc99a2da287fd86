"""The method `filter`: spaced seeds find the few pairs of windows close enough to count.

At (16,4), only windows that agree in 8 of 16 places count. However those 8 lie, they include one of
a few seeds, each a fixed shape that may sit anywhere in the window. Positions are sorted by the
symbols under a seed, and only those in one bucket are compared. A pair counts under its first seed
alone, so none is missed or counted twice. Long repeats within a record are merged first. The whole
matrix is one tile if the memory allows, and the threads share the seeds.
"""

import math
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from skcli.errors import UsageError
from skcli.kernels import vector_trials
from skcli.kernels.hamming.pair_counter import STEP_SECONDS, Block, PairCounter, Step
from skcli.kernels.hamming.problem import PORTABLE_LANES, Problem, agreement_chances
from skcli.kernels.hamming.seeds import SeedPlan, choose_seeds, seed_plans
from skcli.kernels.unit_costs import FilterCost
from skcli.runtime.arrays import Floats
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.filter import SeedSearch

#: Positions within a block are 32-bit.
MAX_SYMBOLS = 2**32 - 1024
_MOST_STEPS = 50


class Filter(PairCounter):
    method = "filter"
    # Every tile sorts all its windows once a seed, so there should be just one.
    tile_side = 2**31 - 1
    cooperative = in_steps = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        # If even windows without a match count, only what the others weigh beyond that is sought.
        weights = problem.weights.by_matches
        self.floor = self.by_matches[0]
        self._excess = problem.weights.scaled_array(weight - weights[0] for weight in weights)
        self._least = int(np.argmax(self._excess > 0)) or problem.window
        self._hit_seconds = FilterCost.HIT * float(
            problem.distance_shares[::-1][self._least :].sum()
        )
        # Into how many parts the memory cuts each side of the matrix.
        whole = self.block_bytes(problem.dataset.rows, problem.dataset.columns)
        self._cuts = math.ceil(math.sqrt(whole / problem.settings.memory))
        self._plan = min(seed_plans(problem.window, self._least), key=self._plan_seconds)
        self.long_record = int(1000 + 200 * self._plan.expected_count)

    def steps(self, block: Block, thread_pool: ThreadPool) -> list[Step]:
        seeds, level = choose_seeds(self._plan), vector_level(vector_trials.hamming_filter)
        search = SeedSearch(
            self.problem.sequences.symbols,
            self.problem.codes,
            self._excess,
            self._least,
            seeds,
            block.columns if block.symmetric else np.hstack([block.columns, block.rows]),
            block.columns.shape[1],
            block.sums,
            block.residuals,
        )
        threads, window = thread_pool.size, self.problem.window
        height, width = (int((runs[1] + window - 1).sum()) for runs in (block.rows, block.columns))
        seconds = self._seconds(self._plan, height, width, block.symmetric) / threads
        count = min(math.ceil(seconds / STEP_SECONDS), _MOST_STEPS)
        # Each part of a seed hashes all positions again, which only a seed with many pairs repays.
        repaid = seconds * threads / (4 * FilterCost.POSITION * width * len(seeds))
        together = 1 if threads == 1 else 4 * threads
        parts = math.ceil(max(together / len(seeds), min(count * together / len(seeds), repaid)))
        tasks = [(seed, part) for seed in range(len(seeds)) for part in range(parts)]
        # Whole rounds of the threads, which then finish each step together.
        rounds = math.ceil(len(tasks) / threads)
        count = min(count, rounds)

        def add(first: int, stop: int) -> None:
            thread_pool.map(lambda task: search.search(*task, parts, level), tasks[first:stop])
            if not first and block.symmetric and len(block.sums) == 1:
                block.sums[0, 0] += self._excess[-1] * block.rows[1].sum()

        edges = [threads * (rounds * step // count) for step in range(count + 1)]
        return [Step((self._plan, parts, span), partial(add, *span)) for span in pairwise(edges)]

    def block_seconds(self, rows: range, columns: range) -> float:
        return self._seconds(self._plan, *self._sizes(rows, columns))

    def block_bytes(self, rows: range, columns: range) -> int:
        return super().block_bytes(rows, columns) + self.search_bytes(rows, columns)

    def search_bytes(self, rows: range, columns: range) -> int:
        # Each thread has a key, a position and up to two bucket edges for each symbol.
        per_symbol = 6 + 16 * self.problem.settings.threads
        return per_symbol * self._positions(rows, columns)

    def whole_seconds(self) -> float:
        return self._plan_seconds(self._plan)

    def _plan_seconds(self, plan: SeedPlan) -> float:
        dataset = self.problem.dataset
        return plan.choosing_seconds + self._seconds(
            plan, *self._sizes(dataset.rows, dataset.columns), self._cuts
        )

    def _positions(self, rows: range, columns: range) -> int:
        return sum(map(self.problem.windows.symbol_count, {rows, columns}))

    def _sizes(self, rows: range, columns: range) -> tuple[int, int, bool]:
        count = self.problem.windows.symbol_count
        return count(rows), count(columns), rows == columns

    def _seconds(
        self, plan: SeedPlan, height: int, width: int, symmetric: bool, cuts: int = 1
    ) -> float:
        pairs, positions = height * width / (1 + symmetric), width + (not symmetric) * height
        sorting = cuts * (FilterCost.PASS + FilterCost.POSITION * positions)
        per_seed = sorting + pairs * self._pair_seconds(plan)
        return plan.expected_count * per_seed + self._hit_seconds * pairs

    def _pair_seconds(self, plan: SeedPlan) -> float:
        """What one seed costs for the average pair of positions."""
        window = self.problem.window
        # The context reaches this far beyond one window that holds the seed.
        beyond = window - (plan.weight + plan.stretch) // 2
        by_matches = self.problem.distance_shares[::-1] * agreement_chances(window)[plan.weight]
        suspects = by_matches @ self._chances_of_enough[beyond]
        compare = (
            FilterCost.CANDIDATE
            if self.problem.lanes > PORTABLE_LANES
            else FilterCost.PORTABLE_CANDIDATE
        )
        vectors = 1 if window + beyond <= 32 else 2 if window + beyond <= 64 else 4
        return float(vectors * (compare * by_matches.sum() + FilterCost.SUSPECT * suspects))

    @cached_property
    def _chances_of_enough(self) -> Floats:
        """[n, c]: the chance that n further symbols raise c matches to as many as count."""
        window, match = self.problem.window, self.problem.agreement[1]
        chances = np.ones((window + 1, window + 2))
        chances[0, : self._least] = 0
        for further in range(window):
            before = chances[further]
            chances[further + 1, :-1] = match * before[1:] + (1 - match) * before[:-1]
        return chances[:, :-1]


def prepare(problem: Problem) -> Filter:
    if len(problem.sequences.symbols) > MAX_SYMBOLS:
        raise UsageError(f"--method filter takes at most {MAX_SYMBOLS:,} symbols. Use auto.")
    return Filter(problem)


def estimate_seconds(problem: Problem) -> float:
    if len(problem.sequences.symbols) > MAX_SYMBOLS:
        return math.inf
    return Filter(problem).whole_seconds()
