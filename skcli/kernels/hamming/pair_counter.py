"""What the methods that look at pairs of windows share: the scans and the filter."""

import mmap
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skcli.kernels.base import Prepared
from skcli.kernels.checkpoint import Checkpoint
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import Weights
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.scan import scan_selves

#: About how long a step should take.
STEP_SECONDS = 0.5


@dataclass(frozen=True)
class Block:
    """The runs of some rows and columns, as `Windows.table` gives them, and the sums to add to."""

    rows: Int64s
    columns: Int64s
    #: The rows are the columns. Only entries above the diagonal are needed, or the only entry.
    symmetric: bool
    sums: Floats
    #: Takes what rounding drops from each sum, unless no sum can round.
    residuals: Floats | None


@dataclass(frozen=True)
class Step:
    """A part of a block's work. Steps with equal names add the same values."""

    name: object
    add: Callable[[], object]


def cut_runs(runs: Int64s, longest: int) -> Int64s:
    """Cut each run into equal pieces of at most `longest` windows."""
    counts = -(-runs[1] // longest)
    starts, windows, records = np.repeat(runs, counts, axis=1)
    number = np.arange(len(starts)) - np.repeat(offsets_of(counts)[:-1], counts)
    counts = np.repeat(counts, counts)
    first, stop = windows * number // counts, windows * (number + 1) // counts
    return np.stack([starts + first, stop - first, records])


class PairCounter(Prepared):
    #: A record with more windows than this is compared with itself as a block.
    long_record: int
    #: The weight that the steps leave out of every pair of windows.
    floor: float = 0.0

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs = problem.costs
        self.scale_exponents = problem.scale_exponents()
        self.by_matches = problem.weights.scaled_array(problem.weights.by_matches)
        self._rounds = self._can_round(problem.weights)

    def _can_round(self, weights: Weights) -> bool:
        whole = all(weight.denominator == 1 for weight in weights.by_distance)
        return not whole or weights.by_distance[0] * int(self.costs.max(initial=0)) ** 2 >= 2**53

    @abstractmethod
    def steps(self, block: Block, thread_pool: ThreadPool) -> list[Step]:
        """What adds the weights of a block's pairs of windows. Neither side is empty."""

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        return self.block_in_steps(rows, columns, thread_pool, Checkpoint())

    def block_in_steps(
        self, rows: range, columns: range, thread_pool: ThreadPool, checkpoint: Checkpoint
    ) -> Floats:
        windows = self.problem.windows
        sums = np.zeros((len(rows), len(columns)))
        if not windows.count(rows) or not windows.count(columns):
            return sums
        if self.floor:
            ours, theirs = (windows.per_record[span.start : span.stop] for span in (rows, columns))
            np.outer(self.floor * ours, theirs, out=sums)
        elif thread_pool.size > 1:
            # Fresh pages are cleared when first written, which could happen under a lock.
            pages = sums.reshape(-1)[:: mmap.PAGESIZE // 8]
            thread_pool.map(lambda share: share.fill(0), np.array_split(pages, thread_pool.size))
        residuals = np.zeros(sums.shape) if self._rounds else None
        block = Block(windows.table(rows), windows.table(columns), rows == columns, sums, residuals)
        steps = self.steps(block, thread_pool)
        running = [sums] if residuals is None else [sums, residuals]
        for number in checkpoint.steps(
            [s.name for s in steps], len(steps), running, rows == columns
        ):
            steps[number].add()
        if residuals is not None:
            sums += residuals
        return sums

    def block_bytes(self, rows: range, columns: range) -> int:
        return super().block_bytes(rows, columns) * (2 if self._rounds else 1)

    def self_similarities(self, records: range) -> Floats:
        windows = self.problem.windows
        counts = windows.per_record[records.start : records.stop]
        values = np.zeros(len(records))
        short = np.flatnonzero((counts > 0) & (counts <= self.long_record))
        values[short] = scan_selves(
            self.problem.sequences.symbols,
            self.problem.codes,
            self.by_matches,
            windows.run_starts,
            windows.run_stops,
            windows.run_offsets,
            short + records.start,
        )
        for i in np.flatnonzero(counts > self.long_record):
            values[i] = self.block(records[i : i + 1], records[i : i + 1], ThreadPool())[0, 0]
        return values

    def whole_seconds(self) -> float:
        return self.block_seconds(self.problem.dataset.rows, self.problem.dataset.columns)


class Scan(PairCounter):
    """Small blocks cost it no more than large ones, so a block is a single step."""

    method = "scan"

    @abstractmethod
    def add_pairs(self, block: Block, thread_pool: ThreadPool) -> None: ...

    def steps(self, block: Block, thread_pool: ThreadPool) -> list[Step]:
        return [Step(type(self).__name__, partial(self.add_pairs, block, thread_pool))]


class CountingScan(Scan):
    """It counts pairs by their matches before it weighs them, so one pass serves any weights."""

    @abstractmethod
    def add_weighted(self, blocks: list[Block], weights: Floats) -> None:
        """Add to blocks of the same runs, each under its row of weights by matches."""

    def add_pairs(self, block: Block, thread_pool: ThreadPool) -> None:
        self.add_weighted([block], self.by_matches[None])

    def blocks(
        self, rows: range, columns: range, weights: Sequence[Weights], zeros: Sequence[Floats] = ()
    ) -> list[Floats]:
        """No weights reach further than the problem's own, and some as far.

        The last blocks take the place of the `zeros`.
        """
        windows, shape = self.problem.windows, (len(rows), len(columns))
        runs = windows.table(rows), windows.table(columns), rows == columns
        arrays = [*(np.zeros(shape) for _ in weights[len(zeros) :]), *zeros]
        blocks = [
            Block(*runs, sums, np.zeros(shape) if self._can_round(one) else None)
            for one, sums in zip(weights, arrays, strict=True)
        ]
        if windows.count(rows) and windows.count(columns):
            self.add_weighted(blocks, np.array([w.scaled_array(w.by_matches) for w in weights]))
        for block in blocks:
            if block.residuals is not None:
                np.add(block.sums, block.residuals, out=block.sums)
        return [block.sums for block in blocks]
