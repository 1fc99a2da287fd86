"""The scan for large alphabets, which visits only the pairs of equal symbols."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from skcli.kernels.hamming.pair_counter import Block, Scan
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.unit_costs import MatchScanCost
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.matches import MatchScanner

# The table has 2^(window - 1) entries.
_LONGEST_TABLED_WINDOW = 16

_BLOCK_SYMBOLS = 32768


class MatchScan(Scan):
    tile_side = 1024
    long_record = 1024

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        weights = problem.weights
        self.floor = self.by_matches[0]
        self._gains = weights.scaled_array(b - a for a, b in pairwise(weights.by_matches))
        self._tabled = problem.window <= _LONGEST_TABLED_WINDOW

    @cached_property
    def _table(self) -> Floats | None:
        """For each history of a diagonal, what a match adds to all the windows that hold it."""
        if not self._tabled:
            return None
        table, earlier = self._gains[:1], np.zeros(1, dtype=np.int64)
        for _ in range(self.problem.window - 1):
            earlier = np.concatenate([earlier, earlier + 1])
            table = np.tile(table, 2) + self._gains[earlier]
        return table

    def add_pairs(self, block: Block, thread_pool: ThreadPool) -> None:
        symbols, codes = self.problem.sequences.symbols, self.problem.codes
        MatchScanner(symbols, codes, self._gains, self._table).add(
            block.rows, block.columns, block.symmetric, block.sums, block.residuals
        )

    def block_seconds(self, rows: range, columns: range) -> float:
        windows = self.problem.windows
        height, width = windows.symbol_count(rows), windows.symbol_count(columns)
        inner = max(0, 2 * windows.count(rows) - height) * max(
            0, 2 * windows.count(columns) - width
        )
        inner *= self._tabled
        per_match = MatchScanCost.TABLED_MATCH * inner + MatchScanCost.OTHER_MATCH * (
            height * width - inner
        )
        seconds = (
            self.problem.agreement[1] * per_match
            + MatchScanCost.LOOKUP * height * width / _BLOCK_SYMBOLS
        )
        seconds += MatchScanCost.ENTRY * len(rows) * len(columns)
        return float(
            seconds * (0.5 if rows == columns else 1) + MatchScanCost.LOOKUP * (height + width)
        )

    def block_bytes(self, rows: range, columns: range) -> int:
        longest = sum(int(self.costs[side.start : side.stop].max()) for side in (rows, columns))
        working = 12 * self.problem.codes + 32 * (_BLOCK_SYMBOLS + longest)
        return super().block_bytes(rows, columns) + working
