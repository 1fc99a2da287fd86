"""One scan for several matrices over the same windows, such as those of a grid of m.

The first matrix that is worth it weighs each tile's pairs for the later ones too, and keeps their
blocks in files without names, which no kill can leave behind. A block that is missing is computed.
"""

import contextlib
import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from math import comb, prod
from pathlib import Path

import numpy as np

from skcli.kernels.base import Prepared, Settings
from skcli.kernels.hamming import scan
from skcli.kernels.hamming.pair_counter import CountingScan
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.unit_costs import SharedScanCost
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool


class KeptBlocks:
    """Disjoint blocks of one matrix."""

    def __init__(self, folder: Path) -> None:
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._places: dict[tuple[range, range], int] = {}
        self._size, self._lock = 0, threading.Lock()

    def close(self) -> None:
        self._file.close()

    def keep(self, rows: range, columns: range, block: Floats) -> None:
        with self._lock:
            place, self._size = self._size, self._size + block.nbytes
        with contextlib.suppress(OSError):
            if os.pwrite(self._file.fileno(), block.data, place) == block.nbytes:
                self._places[rows, columns] = place

    def _parts(self, rows: range, columns: range) -> list[tuple[range, range, range, int]]:
        """Each overlap's rows and columns, its block's columns, and where its first row is."""
        parts = []
        for (down, across), place in list(self._places.items()):
            ours, theirs = _overlap(rows, down), _overlap(columns, across)
            if ours and theirs:
                parts.append((ours, theirs, across, place + 8 * len(across) * (ours[0] - down[0])))
        return parts

    def covers(self, rows: range, columns: range) -> bool:
        """Of a tile on the diagonal, only the entries above it are needed."""
        parts = self._parts(rows, columns)
        if rows != columns:
            return sum(len(a) * len(b) for a, b, _, _ in parts) == len(rows) * len(columns)
        held = sum(comb(len(a), 2) if a == b else len(a) * len(b) for a, b, _, _ in parts)
        return held == comb(len(rows), 2)

    def block(self, rows: range, columns: range) -> Floats | None:
        if not self.covers(rows, columns):
            return None
        block = np.zeros((len(rows), len(columns)))
        for ours, theirs, across, place in self._parts(rows, columns):
            into = block[_within(ours, rows), _within(theirs, columns)]
            read = into if across == columns else np.empty((len(ours), len(across)))
            if os.preadv(self._file.fileno(), [read.data], place) != read.nbytes:
                return None
            if read is not into:
                into[:] = read[:, _within(theirs, across)]
        return block


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))


def _within(part: range, whole: range) -> slice:
    return slice(part.start - whole.start, part.stop - whole.start)


class _Scanned(Prepared):
    method = "scan"

    def __init__(self, problem: Problem) -> None:
        self._own = scan.prepare(problem)
        self.costs, self.tile_side = self._own.costs, self._own.tile_side
        self.scale_exponents = self._own.scale_exponents

    def self_similarities(self, records: range) -> Floats:
        return self._own.self_similarities(records)


class Keeping(_Scanned):
    """The matrix whose scan serves the others."""

    def __init__(
        self, problem: Problem, scanner: CountingScan, kept: dict[Weights, KeptBlocks]
    ) -> None:
        super().__init__(problem)
        self._scanner, self._kept = scanner, kept
        self._weights = list(dict.fromkeys([problem.weights, *kept]))
        self.tile_side = scanner.tile_side
        # Fresh memory for each tile would take longer to touch than to fill.
        self._spare = threading.local()

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        shape = len(self._weights) - 1, len(rows), len(columns)
        if len(getattr(self._spare, "values", ())) <= prod(shape):
            self._spare.values = ()
            self._spare.values = np.empty(prod(shape) * 9 // 8)
        zeros = self._spare.values[: prod(shape)].reshape(shape)
        zeros.fill(0)
        blocks = self._scanner.blocks(rows, columns, self._weights, list(zeros))
        for weights, block in zip(self._weights, blocks, strict=True):
            if weights in self._kept:
                self._kept[weights].keep(rows, columns, block)
        return blocks[0]

    def block_bytes(self, rows: range, columns: range) -> int:
        others = 17 * len(rows) * len(columns) * len(self._weights)
        return self._scanner.block_bytes(rows, columns) + others

    def block_seconds(self, rows: range, columns: range) -> float:
        keeping = SharedScanCost.ENTRY * len(rows) * len(columns) * len(self._kept) / 2
        return self._scanner.block_seconds(rows, columns) + keeping


class Reading(_Scanned):
    """A matrix that an earlier one has scanned."""

    def __init__(self, problem: Problem, kept: KeptBlocks) -> None:
        super().__init__(problem)
        self._kept = kept

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        block = self._kept.block(rows, columns)
        return self._own.block(rows, columns, thread_pool) if block is None else block

    def block_bytes(self, rows: range, columns: range) -> int:
        return self._own.block_bytes(rows, columns) + 8 * len(rows) * self.tile_side

    def block_seconds(self, rows: range, columns: range) -> float:
        if self._kept.covers(rows, columns):
            return SharedScanCost.ENTRY * len(rows) * len(columns) / 2
        return self._own.block_seconds(rows, columns)


class SharedScan:
    def __init__(self, folder: Path) -> None:
        self._folder, self._content = folder, ""
        self._kept: dict[Weights, KeptBlocks] = {}
        #: For each matrix still to come, its weights by the size of the alphabet.
        self.later: list[Callable[[int], Weights]] = []

    def close(self) -> None:
        while self._kept:
            self._kept.popitem()[1].close()

    def prepare(
        self, problem: Problem, fastest: Callable[[Problem], tuple[str, float]]
    ) -> Prepared | None:
        """None if the matrix is best computed alone."""
        later = list(dict.fromkeys(of(problem.sequences.alphabet.size) for of in self.later))
        for weights in self._kept.keys() - {problem.weights, *later}:
            self._kept.pop(weights).close()
        if self._kept:
            same = problem.weights in self._kept and problem.content_key == self._content
            return Reading(problem, self._kept[problem.weights]) if same else None

        keeping = SharedScanCost.ENTRY * problem.entries
        if not later or (saved := fastest(problem)[1]) <= keeping:
            return None
        # Each kept matrix needs room twice: now, and when it is written.
        room = shutil.disk_usage(self._folder).free // max(1, 32 * int(problem.entries)) - 1
        sharers: list[Weights] = []
        # Planning takes time too, and matrices that reach equally far take about equally long.
        by_reach = {problem.weights.max_distance: saved}
        for weights in later:
            if weights.max_distance not in by_reach:
                by_reach[weights.max_distance] = fastest(problem.with_weights(weights))[1]
            alone = by_reach[weights.max_distance]
            if alone > keeping and len(sharers) < room:
                sharers.append(weights)
                saved += alone - keeping
        farthest = max([problem.weights, *sharers], key=lambda one: one.max_distance)
        scanner = scan.counting_scan(problem.with_weights(farthest))
        if not sharers or scanner is None or scanner.whole_seconds() >= saved:
            return None
        self._content = problem.content_key
        self._kept = {weights: KeptBlocks(self._folder) for weights in sharers}
        return Keeping(problem, scanner, self._kept)


@dataclass(frozen=True)
class GridSettings(Settings):
    scan: SharedScan = field(kw_only=True)
