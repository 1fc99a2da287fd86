"""How long sorting takes, and so which levels go to tables and how large tiles should be.

Work is counted on the data and never timed, so every machine comes to the same plan.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import comb
from typing import Literal

import numpy as np

from skcli.kernels.hamming.problem import PORTABLE_LANES, Problem
from skcli.kernels.hamming.sort_levels import Level, tile_of
from skcli.kernels.unit_costs import SortCost
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, offsets_of
from skcli_ext.hamming.projections import ShapeTree, Tile

LARGEST_SIDE = 8192
_SIDES = (1024, 2048, 4096, LARGEST_SIDE)
_LONGEST_PROBED = 2**18
_MAX_KEYS = 2**16 - 1
_CACHED_ENTRIES = 2048**2
_LANES, _BIT_LANES = 64, 512


#: What a table's cell holds: whether a record has a key, how often, or that for rows whose keys
#: are counted too.
Cells = Literal["bits", "counts", "counted"]


def _uncached_share(entries: float) -> float:
    return 1 - _CACHED_ENTRIES / max(entries, _CACHED_ENTRIES)


@dataclass(frozen=True)
class Rates:
    """Nanoseconds for each thing that a block has."""

    window: float = 0
    window_pair: float = 0
    #: A window of a row with 64 columns.
    line: float = 0
    entry: float = 0
    block: float = 0

    def __add__(self, other: "Rates") -> "Rates":
        return Rates(**{name: rate + getattr(other, name) for name, rate in vars(self).items()})

    def seconds(
        self, rows: float, row_windows: float, columns: float, column_windows: float, square: bool
    ) -> float:
        panels: float = math.ceil(columns / _LANES)
        if square:
            windows, share, panels = row_windows, (1 - 1 / max(rows, 1)) / 2, (panels + 1) / 2
        else:
            windows, share = row_windows + column_windows, 1.0
        uncached = _uncached_share(rows * columns)
        return 1e-9 * (
            self.block
            + self.window * windows
            + self.window_pair * (1 + uncached) * row_windows * column_windows * share
            + self.line * row_windows * panels
            + (self.entry * share + SortCost.UNCACHED_ENTRY * uncached) * rows * columns
        )


class Costs:
    def __init__(self, problem: Problem, probe_seconds: float) -> None:
        """No probe of the data takes much longer than `probe_seconds`."""
        self._problem = problem
        self._probe_windows = 1e9 * probe_seconds / SortCost.PROBED_WINDOW
        self._per_record = problem.windows.per_record
        self._windows = int(self._per_record.sum())
        self._mean = max(1.0, self._windows / max(1, len(self._per_record)))

    def _some_records(self, windows: float, fewest: int) -> tuple[Tile, Floats]:
        """Evenly spaced records with about that many windows, and how many each has."""
        problem, total = self._problem, len(self._per_record)
        count = min(total, LARGEST_SIDE, max(fewest, round(windows / self._mean)))
        records = np.arange(count) * total // max(count, 1)
        if self._per_record[records].max(initial=0) > _LONGEST_PROBED:
            # The middle, because a chromosome may begin with a long gap.
            whole = (problem.sequences[record] for record in records.tolist())
            parts = [
                one[max(0, len(one) - _LONGEST_PROBED) // 2 :][:_LONGEST_PROBED] for one in whole
            ]
            middles = Sequences(
                np.concatenate(parts), offsets_of(list(map(len, parts))), problem.sequences.alphabet
            )
            problem = replace(problem, dataset=Dataset(middles, [""] * count, count, True))
            records = np.arange(count)
        return tile_of(problem, records), problem.windows.per_record[records].astype(np.float64)

    def as_table(self, level: Level) -> tuple[Cells, Rates] | None:
        """The quickest kind of table and its cost, if that beats refinement."""
        problem = self._problem
        if problem.codes**level.length > _MAX_KEYS:
            return None
        columns = min(len(problem.dataset.columns), LARGEST_SIDE)
        distinct_share, options = self._table_rates(level, columns)
        windows = columns * self._mean
        seconds, cells = min(
            (rates.seconds(columns, windows, columns, windows, True), cells)
            for cells, rates in options.items()
        )
        # All kinds and refinement alike must pass over the entries once.
        seconds -= Rates().seconds(columns, windows, columns, windows, True)

        meets = 1 - math.exp(-self._mean * distinct_share * problem.agreement[level.length])
        update = SortCost.UPDATE * (1 + _uncached_share(columns**2))
        listed = SortCost.LISTED_PLACE + distinct_share * (
            SortCost.PRODUCT + update * meets * columns / 2
        )
        shifts = problem.window / max(1, level.length)
        refined = (SortCost.SORTED_PLACE * min(2, level.length) + listed) / shifts**0.5
        if level.length and 1e-9 * refined * windows * len(level.masks) < seconds:
            return None
        passes = 1 + len(level.masks) * windows / 2**24
        fixed = Rates(
            entry=SortCost.PASS * passes, block=2 * SortCost.CALL + 50 * problem.codes**level.length
        )
        return cells, options[cells] + fixed

    def _table_rates(self, level: Level, columns: int) -> tuple[float, dict[Cells, Rates]]:
        """The share of windows whose key is new to its record, and each kind of table's work."""
        problem, masks = self._problem, len(level.masks)
        tile, counts = self._some_records(10_000, 2)
        distinct, crowded, shared = tile.survey_keys(int(level.masks[0]))
        distinct_share = distinct / max(1, counts.sum())
        shared_share = shared / max(1, (counts.sum() ** 2 - counts @ counts) / 2)

        # Larger tables lie further out in the caches. One crowded record widens its whole panel.
        depth = math.sqrt(problem.codes**level.length)
        narrow = 1.6 if problem.lanes <= PORTABLE_LANES else 1.0
        bits_line = narrow * max(1.2, 0.038 * depth) * (2 - distinct_share)
        bytes_line = narrow * (0.7 + 0.009 * depth)
        words_line = narrow**2 * (3.1 + 0.02 * depth)
        widened = min(1, crowded * min(columns, _LANES) / max(1, len(counts)))
        # On average, half of the last panel of bits is empty.
        marked = SortCost.MARKED_KEY + SortCost.REPEAT * (1 - distinct_share) + bits_line / 2
        return distinct_share, {
            "bits": Rates(
                window=masks * (SortCost.KEY + SortCost.TABLE_CELL + marked),
                window_pair=masks * SortCost.SHARED_REPEAT * shared_share,
                line=masks * bits_line * _LANES / _BIT_LANES,
                entry=SortCost.PASS,
            ),
            "counts": Rates(
                window=masks * (SortCost.KEY + SortCost.TABLE_CELL),
                line=masks * (bytes_line + widened * (words_line - bytes_line)),
            ),
            "counted": Rates(
                window=masks
                * (SortCost.KEY + SortCost.COUNTED_KEY + SortCost.TABLE_CELL * distinct_share),
                line=masks * words_line * distinct_share,
            ),
        }

    def index_pays(self, level: Level) -> bool:
        """Whether to take each entry twice from a table of all columns, instead of mirroring it."""
        distinct_share, options = self._table_rates(level, LARGEST_SIDE)
        repeats = self._mean**2 * (1 - distinct_share) * self._problem.agreement[level.length]
        return (
            self._mean * options["bits"].line / _LANES + SortCost.UPDATE * repeats < SortCost.FINISH
        )

    def of_refinement(self, shapes: ShapeTree, masks: int) -> Rates:
        # A probe costs about as much as one mask does.
        windows = min(3e6, self._windows * masks / 64, self._probe_windows)
        tile, counts = self._some_records(max(2e4, windows), 2)
        work = tile.probe(shapes, False).sum(axis=0)
        linear = work @ [
            SortCost.SPLIT,
            SortCost.SORTED_PLACE,
            SortCost.COMPARED_PAIR,
            SortCost.STEP,
            0,
            SortCost.LISTED_PLACE,
            SortCost.PRODUCT,
            0,
        ]
        quadratic = work @ [0, 0, 0, 0, SortCost.PAIR, 0, 0, SortCost.UPDATE]
        pairs = (counts.sum() ** 2 - counts @ counts) / 2
        return Rates(linear / max(1, counts.sum()), quadratic / max(1, pairs), block=SortCost.CALL)

    def of_terms(self, count: int) -> Rates:
        return Rates(
            window=1,
            entry=SortCost.ENTRY + 4 * SortCost.PASS * (count - 1),
            block=SortCost.CALL * count,
        )

    def own_seconds(self, table_masks: int, shapes: ShapeTree | None) -> float:
        """One term's time for all self-similarities."""
        per_window = SortCost.OWN_KEY * table_masks
        if shapes:
            tile, counts = self._some_records(5_000, 1)
            work = tile.probe(shapes, True).sum(axis=0)
            nanoseconds = work[:4] @ [
                SortCost.SPLIT,
                SortCost.SORTED_PLACE,
                SortCost.COMPARED_PAIR,
                SortCost.STEP,
            ]
            per_window += nanoseconds / max(1, counts.sum())
        return 1e-9 * per_window * self._windows

    def own_scan_seconds(self) -> float:
        """The time for all self-similarities if each record is scanned instead."""
        sizes = self._problem.costs
        return 1e-9 * float(
            SortCost.OWN_PAIR * sizes @ sizes
            + SortCost.OWN_WINDOW * sizes.sum()
            + 5 * SortCost.CALL
        )

    def best_side(self, rates: Rates, largest: int) -> tuple[float, int]:
        """The seconds for all blocks, and the side of tile that makes them fewest."""
        return min((self._matrix_seconds(rates, min(s, largest)), min(s, largest)) for s in _SIDES)

    def _matrix_seconds(self, rates: Rates, side: int) -> float:
        problem = self._problem
        rows, columns = len(problem.dataset.rows), len(problem.dataset.columns)
        # The driver halves tiles until they fit.
        down, across = (2 ** math.ceil(math.log2(max(1, n / side))) for n in (rows, columns))
        sizes = (
            rows / down,
            problem.row_windows / down,
            columns / across,
            problem.column_windows / across,
        )
        diagonal = down if problem.dataset.square else 0
        others = (down * across - diagonal) / (2 if problem.dataset.square else 1)
        blocks = diagonal * rates.seconds(*sizes, True) + others * rates.seconds(*sizes, False)
        return blocks + 1e-9 * SortCost.FINISH * problem.entries


def least_seconds(problem: Problem, terms: Iterable[dict[int, int]]) -> float:
    """A quick bound below the time of terms that have so many masks of each length."""
    window = problem.window
    windows = problem.windows.count(range(len(problem.dataset)))
    in_tile = windows * min(1, LARGEST_SIDE / max(1, len(problem.dataset)))
    nanoseconds = 0.0
    for counts in terms:
        long = [length for length in counts if problem.codes**length > _MAX_KEYS]
        shapes = {length: count * max(1, length) / window for length, count in counts.items()}
        per_window = SortCost.KEY * sum(shapes[length] for length in counts if length not in long)
        # While its bucket is large, a place is sorted once for each prefix of a shape.
        for depth in range(1, max(long, default=0) + 1):
            if in_tile * problem.agreement[1] ** (depth - 1) > 8:
                length = min(length for length in long if length >= depth)
                prefixes = comb(window - 1 - length + depth, depth - 1)
                per_window += SortCost.SORTED_PLACE / 2 * min(prefixes, shapes[length] / 2)
        nanoseconds += per_window * windows + SortCost.MASK * sum(counts.values())
    return 1e-9 * nanoseconds
