"""The method `sort`: K = Σ_i w_i F_i, by counting sort (Algorithm 2 of Kuksa et al. 2008).

Long projections are sorted one symbol at a time down a tree of masks, which drops a window as soon
as it stands alone. Short ones, whose buckets hold most records, go to dense tables of counts.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from operator import methodcaller

import numpy as np
from numpy.typing import NDArray

from skcli.errors import UsageError
from skcli.kernels import vector_trials
from skcli.kernels.base import Prepared, RowFiller, RowWise
from skcli.kernels.checkpoint import Checkpoint
from skcli.kernels.hamming import scan
from skcli.kernels.hamming.pair_counter import STEP_SECONDS
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.sort_costs import LARGEST_SIDE, Cells, Costs, least_seconds
from skcli.kernels.hamming.sort_levels import (
    Level,
    Term,
    effective_windows,
    exact_recipe,
    exact_terms,
    most_windows,
    shape_tree,
    split_by_shape,
    tile_of,
)
from skcli.runtime.arrays import Floats
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.projections import (
    MAX_INDEXED_WINDOWS,
    BitIndex,
    BitTables,
    Refinement,
    ShapeTree,
    Tables,
    Tile,
    to_floats,
)

Sums = NDArray[np.uint64]

MAX_MASKS = 2**23
_MASK_BYTES = 160
_PROBE_SHARE = 0.03
# With fewer masks, a step would be too much of a long block, whose tile is cut instead.
_LEAST_STEPS = 15
_MOST_STEPS = 64
_BUFFER_BYTES = 2**24
# A symbol's copy, its places in the first partitions, and its keys.
_SYMBOL_BYTES = 48
# A window's key under one mask, with its count or its share of the repeats.
_KEY_BYTES = {"bits": 3, "counts": 2, "counted": 6}
# A record's sums with a panel.
_RECORD_BYTES = 1536


def estimate_seconds(problem: Problem, within: float = math.inf) -> float:
    """A closer look is saved if the answer is surely above `within`, and is brief beside it."""
    counts = _masks_by_term(problem)
    if _refusal(problem, counts):
        return math.inf
    least = least_seconds(problem, counts)
    return least if least > within else _planned(problem, within).seconds(problem.settings.memory)


def prepare(problem: Problem) -> "Sorted":
    if refusal := _refusal(problem, _masks_by_term(problem)):
        raise UsageError(refusal)
    return _planned(problem, math.inf)


def _planned(problem: Problem, within: float) -> "Sorted":
    # Kept with the problem, as its cached properties are, so that an estimate's probes run once.
    remembered = vars(problem)
    if "sorted" not in remembered:
        terms = exact_terms(problem.weights, effective_windows(problem))
        remembered["sorted"] = Sorted(problem, terms, within, may_scan_selves=True)
    return remembered["sorted"]


def _masks_by_term(problem: Problem) -> list[dict[int, int]]:
    recipe = exact_recipe(problem.weights, effective_windows(problem))
    return [{length: math.comb(problem.window, length) for length in term} for _, term in recipe]


def _refusal(problem: Problem, counts: list[dict[int, int]]) -> str | None:
    masks = sum(sum(term.values()) for term in counts)
    if masks > MAX_MASKS:
        return (
            f"--method sort would need {masks:,} sets of positions, and its limit is "
            f"{MAX_MASKS:,}. Use --method auto."
        )
    if masks * _MASK_BYTES > max(problem.settings.memory, 2**24):
        return (
            f"--method sort needs {masks * _MASK_BYTES >> 20:,} MB for its {masks:,} sets of "
            "positions. Raise --memory, or use --method auto."
        )
    return None


@dataclass(frozen=True)
class _Schedule:
    """A term's levels, each given to a kind of table or to refinement."""

    term: Term
    tables: list[tuple[Level, Cells]]
    #: The levels that are left, and their tree.
    others: list[Level]
    refined: ShapeTree | None


class Sorted(RowWise):
    """The sum of some terms."""

    method = "sort"

    def __init__(
        self,
        problem: Problem,
        terms: Sequence[Term],
        rival_seconds: float = math.inf,
        may_scan_selves: bool = False,
    ) -> None:
        self._problem, self._may_scan_selves = problem, may_scan_selves
        self._costs = Costs(problem, _PROBE_SHARE * rival_seconds / len(terms))
        self._level = vector_level(vector_trials.hamming_sort)
        self._buffer_bytes = min(_BUFFER_BYTES, problem.settings.memory // 16)
        self._entry_bytes = 8 if len(terms) == 1 else 16
        self._rates = self._costs.of_terms(len(terms))
        self._schedules = [self._schedule(term) for term in terms]
        self.costs = problem.costs
        self.scale_exponents = problem.scale_exponents()
        _, side = self._costs.best_side(self._rates, LARGEST_SIDE)
        # The driver's halves have equal work, and so only roughly equal numbers of records.
        self.tile_side = side * 5 // 4
        # Smaller tiles would sort each window more often, so a few large ones share the threads.
        self.cooperative = problem.entries < 2 * problem.settings.threads * side**2
        self._only_level = self._level_for_an_index()
        self.in_one_pass = self._only_level is not None
        self._masks = sum(len(level.masks) for term in terms for level in term.levels)
        self.in_steps = self._masks >= _LEAST_STEPS

    def _level_for_an_index(self) -> Level | None:
        """The single mask of a spectrum, if its entries cost less to compute than to mirror."""
        problem, (one, *others) = self._problem, self._schedules
        if others or one.refined or len(one.tables) != 1 or self.scale_exponents is not None:
            return None
        level, _ = one.tables[0]
        plain = len(level.masks) == level.weight == one.term.factor == 1
        small = most_windows(problem) <= MAX_INDEXED_WINDOWS
        return level if plain and small and self._costs.index_pays(level) else None

    def _schedule(self, term: Term) -> _Schedule:
        tables, others = [], []
        for level in term.levels:
            if choice := self._costs.as_table(level):
                tables.append((level, choice[0]))
                self._rates += choice[1]
            else:
                others.append(level)
        refined = shape_tree(others)
        if refined:
            masks = sum(len(level.masks) for level in others)
            self._rates += self._costs.of_refinement(refined, masks)
        return _Schedule(term, tables, others, refined)

    @cached_property
    def _selves(self) -> tuple[float, Prepared | None]:
        """The seconds for all self-similarities, and the scan if that is quicker, as it is for
        short records: they have fewer pairs of windows than keys."""
        sorting = sum(
            self._costs.own_seconds(sum(len(level.masks) for level, _ in one.tables), one.refined)
            for one in self._schedules
        )
        scanning = self._costs.own_scan_seconds()
        if self._may_scan_selves and scanning < sorting:
            return scanning, scan.prepare(self._problem)
        return sorting, None

    def seconds(self, memory: int) -> float:
        """The estimated one-thread time of the whole matrix, with tiles that fit the memory."""
        largest = math.isqrt(memory // (2 * self._entry_bytes))
        blocks, _ = self._costs.best_side(self._rates, max(1, largest))
        return blocks + self._selves[0]

    def block_seconds(self, rows: range, columns: range) -> float:
        count = self._problem.windows.count
        return self._rates.seconds(
            len(rows), count(rows), len(columns), count(columns), rows == columns
        )

    def block_bytes(self, rows: range, columns: range) -> int:
        count, records = self._problem.windows.count, len(rows) + len(columns)
        windows = count(rows) + (rows != columns) * count(columns)
        symbols = windows + self._problem.window * records
        buffers = 3 * min(self._buffer_bytes, 64 * symbols)
        inputs = _SYMBOL_BYTES * symbols + _RECORD_BYTES * records
        if self._only_level:
            buffers = self._problem.codes**self._only_level.length * (len(columns) // 8 + 64)
        return self._entry_bytes * len(rows) * len(columns) + inputs + buffers

    def self_similarities(self, records: range) -> Floats:
        if self._may_scan_selves and (scanner := self._selves[1]):
            return scanner.self_similarities(records)
        tile = tile_of(self._problem, records)
        values = np.zeros(len(records))
        for one in self._schedules:
            parts = [tile.key_self_sums(level.masks, level.weight) for level, _ in one.tables]
            sums = np.sum([*parts, tile.self_sums(one.refined)] if one.refined else parts, axis=0)
            values += one.term.factor * sums.astype(np.float64)
        return values

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        return self._block(rows, columns, thread_pool, Checkpoint(), 1)

    def block_in_steps(
        self, rows: range, columns: range, thread_pool: ThreadPool, checkpoint: Checkpoint
    ) -> Floats:
        seconds = self.block_seconds(rows, columns) / thread_pool.size
        steps = min(int(seconds / STEP_SECONDS), _MOST_STEPS) if seconds > 4 * STEP_SECONDS else 1
        return self._block(rows, columns, thread_pool, checkpoint, steps)

    def _block(
        self,
        rows: range,
        columns: range,
        thread_pool: ThreadPool,
        checkpoint: Checkpoint,
        cuts: int,
    ) -> Floats:
        """No step has more than about one in `cuts` of the masks."""
        if not rows or not columns:
            return np.zeros((len(rows), len(columns)))
        square, most = rows == columns, math.ceil(self._masks / cuts)
        tile = tile_of(self._problem, rows, range(0) if square else columns)
        count = self._problem.windows.count
        windows = count(rows) + (not square) * count(columns)
        sums = np.zeros(tile.shape, dtype=np.uint64)
        total = np.zeros(tile.shape) if len(self._schedules) > 1 else None
        steps: list[Callable[[], None]] = []
        recipe = []
        for one in self._schedules:
            for level, cells in one.tables:
                mask_bytes = _KEY_BYTES[cells] * windows + 16 * sum(tile.shape)
                size = max(1, min(most, 2 * self._buffer_bytes // mask_bytes))
                for masks in np.array_split(level.masks, -(-len(level.masks) // size)):
                    part = Level(level.length, masks, level.weight)
                    steps.append(partial(self._add_tables, part, cells, tile, sums, thread_pool))
                recipe.append((level.length, level.weight, len(steps)))
            if one.refined:
                trees = [one.refined] if cuts == 1 else split_by_shape(one.others, most)
                steps += [partial(self._refine, tree, tile, sums, thread_pool) for tree in trees]
                recipe.append((-1, most, len(steps)))
            if total is not None:
                steps.append(partial(_to_floats, sums, one.term.factor, square, thread_pool, total))
        running = [sums] if total is None else [sums, total]
        for number in checkpoint.steps(recipe, len(steps), running, square):
            steps[number]()
        if total is not None:
            return total
        _to_floats(sums, self._schedules[0].term.factor, square, thread_pool, None)
        return sums.view(np.float64)

    def row_filler(self, columns: range, inverse_norms: Floats | None) -> RowFiller:
        assert self._only_level is not None
        mask = int(self._only_level.masks[0])
        index = BitIndex(tile_of(self._problem, columns), mask, self._level)

        def scales(records: range) -> Floats | None:
            return None if inverse_norms is None else inverse_norms[records.start : records.stop]

        def fill(rows: range, values: Floats) -> None:
            index.fill(tile_of(self._problem, rows), scales(rows), scales(columns), values)

        return fill

    def _add_tables(
        self, level: Level, cells: Cells, tile: Tile, sums: Sums, thread_pool: ThreadPool
    ) -> None:
        tables = (
            BitTables(tile, level.masks, level.weight, self._level, sums)
            if cells == "bits"
            else Tables(tile, level.masks, level.weight, cells == "counted", self._level, sums)
        )
        thread_pool.map(methodcaller("project"), [tables] * thread_pool.size)
        thread_pool.map(tables.multiply, [thread_pool.size] * thread_pool.size)

    def _refine(self, tree: ShapeTree, tile: Tile, sums: Sums, thread_pool: ThreadPool) -> None:
        buffers = [self._buffer_bytes // thread_pool.size] * thread_pool.size
        thread_pool.map(Refinement(tile, tree, sums).work, buffers)


def _to_floats(
    sums: Sums, factor: float, square: bool, thread_pool: ThreadPool, total: Floats | None
) -> None:
    """Put factor × sums in the place of the integers, or move it to the total if there is one."""
    values = sums.view(np.float64)
    step = max(1, 2**16 // sums.shape[1])

    def convert(start: int) -> None:
        to_floats(sums, start, start + step, square)
        band = slice(start, start + step), slice(start * square, None)
        if factor != 1:
            values[band] *= factor
        if total is not None:
            total[band] += values[band]
            sums[band] = 0

    thread_pool.map(convert, range(0, len(sums), step))
