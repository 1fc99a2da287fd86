"""The vector scan: each bit of a vector follows one piece of a column record."""

import math

import numpy as np

from skcli.kernels.hamming.pair_counter import Block, CountingScan, cut_runs
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.unit_costs import LaneScanCost
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli_ext.hamming.scan import LONGEST_PIECE, scan_lanes

#: The scan keeps a mask for each code and position, which must not outgrow the caches.
MAX_CODES = 1024

# The work around each pair of a row piece and a vector of column pieces, in vectors of pairs.
_PIECE_STEPS = 500


class LaneScan(CountingScan):
    tile_side = 2048
    long_record = 4096

    def __init__(self, problem: Problem, lanes: int) -> None:
        super().__init__(problem)
        self._lanes = lanes
        self._lowest = max(1, int(np.argmax(self.by_matches > 0)))
        self._rare = min(range(self._lowest, problem.window + 2), key=self._step_seconds)
        self.unit_seconds = self._step_seconds(self._rare) / lanes

    def _step_seconds(self, rare: int) -> float:
        """The time of one vector of pairs, if those with `rare` matches are counted one by one."""
        window = self.problem.window
        planes = max(4, (max(rare, window + 1 - rare) - 1).bit_length() + 1)
        levels = rare - self._lowest
        hits = self._lanes * self.problem.distance_shares[: window + 1 - rare].sum()
        return (
            planes
            * (
                LaneScanCost.PLANE
                + LaneScanCost.SELECTED_PLANE * (math.ceil(levels / 4) + (levels > 0))
            )
            + LaneScanCost.TALLY * levels
            + LaneScanCost.RARE_STEP * min(hits, 1)
            + LaneScanCost.RARE_PAIR * hits
        )

    def block_seconds(self, rows: range, columns: range) -> float:
        windows, lanes = self.problem.windows, self._lanes
        height, width = sorted(windows.symbol_count(side) for side in (rows, columns))
        # Long runs are cut into pieces that overlap, and the last vector of pieces is partly idle.
        overlap = 1 + self.problem.window / LONGEST_PIECE / 2
        work = height * (width + 48 * lanes) * overlap**2 * (0.5 if rows == columns else 1)
        return (
            self.unit_seconds * work
            + LaneScanCost.COLUMN_SYMBOL * width
            + LaneScanCost.ENTRY * len(rows) * len(columns)
        )

    def block_bytes(self, rows: range, columns: range) -> int:
        masks = self.problem.codes * 2 * (LONGEST_PIECE + self.problem.window) * self._lanes // 8
        return super().block_bytes(rows, columns) + masks

    def add_weighted(self, blocks: list[Block], weights: Floats) -> None:
        block = blocks[0]
        outputs = [(row, one.sums, one.residuals) for row, one in zip(weights, blocks, strict=True)]
        if block.symmetric:
            rows = columns = self._best_pieces(block.columns, None)[1]
        else:
            whole_rows, whole_columns = (cut(r, LONGEST_PIECE) for r in (block.rows, block.columns))
            steps, columns = self._best_pieces(block.columns, whole_rows)
            turned_steps, turned = self._best_pieces(block.rows, whole_columns)
            rows = whole_rows
            if turned_steps < steps:
                rows, columns = whole_columns, turned
                outputs = [(w, sums.T, None if r is None else r.T) for w, sums, r in outputs]
        (first, sums, residuals), *others = outputs
        scan_lanes(
            self.problem.sequences.symbols,
            self.problem.codes,
            first,
            self._rare,
            self._lanes,
            rows,
            columns,
            block.symmetric,
            sums,
            residuals,
            others,
        )

    def _best_pieces(self, runs: Int64s, rows: Int64s | None) -> tuple[float, Int64s]:
        """Short pieces fill the lanes evenly, but overlap more. With None, they are the rows."""
        best = math.inf, runs
        for sixteenths in (16, 12, 8, 6, 4, 3, 2, 1):
            pieces = cut(runs, LONGEST_PIECE * sixteenths // 16)
            steps = self._steps(pieces if rows is None else rows, pieces, rows is None)
            if steps < best[0]:
                best = steps, pieces
            if pieces.shape[1] >= 8 * self._lanes:
                break
        return best

    def _steps(self, rows: Int64s, columns: Int64s, symmetric: bool) -> float:
        overlap = self.problem.window - 1
        periods = columns[1, :: self._lanes] + overlap
        counts = np.full(len(periods), rows.shape[1])
        if symmetric:
            counts = np.minimum(counts, self._lanes * np.arange(1, len(periods) + 1))
        # A diagonal's start costs a few steps, besides those that fill its first window.
        heights = offsets_of(rows[1] + overlap + 8)[counts]
        return float((periods * heights + _PIECE_STEPS * counts).sum(dtype=np.float64))


def cut(runs: Int64s, longest: int) -> Int64s:
    """The pieces of `cut_runs`, the longest first."""
    pieces = cut_runs(runs, longest)
    return pieces.take(np.argsort(-pieces[1].astype(np.int16), kind="stable"), axis=1)
