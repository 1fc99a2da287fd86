"""The scan for proteins: vectors of equal symbols, each with the matches that follow it."""

import math

import numpy as np

from skcli.kernels.hamming.pair_counter import Block, CountingScan, cut_runs
from skcli.kernels.hamming.problem import PORTABLE_LANES, Problem
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.unit_costs import AnchorScanCost
from skcli.kernels.vector_trials import scrambled
from skcli.runtime.arrays import Floats
from skcli.runtime.simd import VectorLevel, vector_level
from skcli_ext.anchors import scan

_MOST_LANES = 256
# An entry is a plain sum over pairs of pieces, whose rounding must stay below 1e-12.
_MOST_PIECES = 64
_TALLIED_LEVELS = (3, 4)


class AnchorScan(CountingScan):
    tile_side = 2048
    long_record = 4096

    def __init__(self, problem: Problem, lanes: int) -> None:
        super().__init__(problem)
        self._lanes = min(lanes, _MOST_LANES)
        self._offsets = scan.compared_offsets(problem.window)
        self._levels = min(_TALLIED_LEVELS, key=self._pair_seconds)
        self.unit_seconds = self._pair_seconds(self._levels)

    @staticmethod
    def serves(problem: Problem) -> bool:
        if problem.window > scan.LONGEST_WINDOW or problem.codes > scan.MOST_CODES:
            return False
        pieces = np.diff(problem.windows.run_offsets) + problem.costs // scan.LONGEST_PIECE
        return bool(pieces.max(initial=0) <= _MOST_PIECES)

    def _can_round(self, weights: Weights) -> bool:
        return False

    def _pair_seconds(self, levels: int) -> float:
        """For the average pair of positions."""
        problem, matches = self.problem, np.arange(self.problem.window + 1)
        step = AnchorScanCost.STEP + AnchorScanCost.OFFSET * self._offsets * (levels + 1)
        rare = problem.distance_shares[::-1] * matches / problem.window * (matches > levels + 1)
        return float(
            problem.agreement[1] * step / self._lanes + AnchorScanCost.RARE_PAIR * rare.sum()
        )

    def block_seconds(self, rows: range, columns: range) -> float:
        windows, match = self.problem.windows, self.problem.agreement[1]
        height, width = windows.symbol_count(rows), windows.symbol_count(columns)
        down, across = (
            max(1, windows.runs(side).stop - windows.runs(side).start) for side in (rows, columns)
        )
        panels = math.ceil(max(across / scan.WIDEST_PANEL, width / scan.LARGEST_PANEL))
        # Each symbol's last vectors are partly idle.
        idle = panels * self.problem.codes * self._lanes
        groups = 2 * panels + max(min(across, match * width), match * width / 32) / self._lanes
        drains = groups * min(down * self.problem.codes, height) * self._lanes / _MOST_LANES
        share = min(1.0, 0.5 + 0.4 * scan.SQUARED_TRIANGLE / down) if rows == columns else 1.0
        return float(
            share * self.unit_seconds * height * (width + idle)
            + share * (AnchorScanCost.DRAIN * drains + AnchorScanCost.ENTRY * down * across)
            + AnchorScanCost.COLUMN_SYMBOL * (width + idle)
        )

    def block_bytes(self, rows: range, columns: range) -> int:
        problem, windows = self.problem, self.problem.windows
        symbols = min(windows.symbol_count(columns), scan.LARGEST_PANEL)
        pieces = min(windows.runs(columns).stop - windows.runs(columns).start, scan.WIDEST_PANEL)
        bits = self._offsets * (problem.codes + 2) + 4 * problem.window
        panel = (symbols * 5 // 4 + problem.codes * self._lanes) * (bits // 8 + 16)
        sums = 4 * pieces * (problem.window + 6) * (2 * problem.codes + scan.TALLEST_STRIP)
        longest = min(self.costs[rows.start : rows.stop].max(initial=0), scan.LONGEST_PIECE)
        strip = 40 * min(windows.symbol_count(rows), scan.TALLEST_STRIP * int(longest))
        return super().block_bytes(rows, columns) + panel + sums + strip

    def add_weighted(self, blocks: list[Block], weights: Floats) -> None:
        block = blocks[0]
        scan.scan_anchors(
            self.problem.sequences.symbols,
            self.problem.codes,
            weights,
            self._levels,
            cut_runs(block.rows, scan.LONGEST_PIECE),
            cut_runs(block.columns, scan.LONGEST_PIECE),
            block.symmetric and len(block.sums) > 1,
            [one.sums for one in blocks],
            vector_level(anchor_trial) if self._lanes > PORTABLE_LANES else VectorLevel.SCALAR,
        )


def anchor_trial(level: VectorLevel) -> Floats:
    symbols, sums, records = scrambled(300 * 16, 5), np.zeros((3, 1, 300)), np.arange(300)
    for window, levels, block in zip((9, 12, 14), (3, 4, 3), sums, strict=True):
        columns = np.stack([16 * records, np.full(300, 17 - window), records])
        rows, weights = columns[:, :1].copy(), np.arange(window + 1.0)[None] ** 3
        scan.scan_anchors(symbols, 5, weights, levels, rows, columns, False, [block], level)
    return sums
