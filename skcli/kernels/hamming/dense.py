"""The method `dense`: K = T W Tᵀ, where T has each record's count of every possible window.

W, which holds W_d for two windows at distance d, is applied to one table at a time and never
written out. No term is negative, so sums of whole numbers are exact below 2^53, in any order.
"""

from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.unit_costs import DenseTableCost
from skcli.records.sequences import Sequences
from skcli.records.window_tables import MAX_CELLS, TabledSequences, long_record
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.kmer.tables import weigh_neighbours

# The cells of a tile's tables that are multiplied at once.
_STRIP_CELLS = 4096
# The time of the other methods is only a guess from the records' sizes, and a low one.
_BENEFIT_OF_DOUBT = 3


@dataclass(frozen=True)
class Operator:
    """W, over an alphabet of `radix` codes."""

    weights: Weights
    radix: int
    both_strands: bool

    @property
    def cells(self) -> int:
        return self.radix**self.weights.window

    @property
    def is_identity(self) -> bool:
        return self.weights.by_distance == (1,) and not self.both_strands

    @property
    def working_bytes(self) -> int:
        """For one table: to count it, and to apply W to it."""
        applying = 0 if self.is_identity else 12 + 4 * max(1, self.weights.max_distance)
        return self.cells * (6 + applying + 12 * self.both_strands)

    @property
    def record_seconds(self) -> float:
        passes = self.weights.window * self.weights.max_distance + 4 * self.both_strands
        return self.cells * (DenseTableCost.CELL + DenseTableCost.PASS * passes)

    def apply(self, table: NDArray[Any]) -> NDArray[Any]:
        if self.is_identity:
            return table
        counts, by_distance = table.astype(np.uint32, copy=False), self.weights.floats
        if self.both_strands:
            # W commutes with the reverse complement, so one side can carry both strands of both.
            counts, by_distance = counts + counts[self._other_strand], 2 * by_distance
        return weigh_neighbours(counts, self.radix, self.weights.window, by_distance)

    @cached_property
    def _other_strand(self) -> NDArray[np.int32]:
        cells = np.zeros(1, np.int32)
        for position in range(self.weights.window):
            cells = (cells[:, None] + np.arange(3, -1, -1, dtype=np.int32) * 4**position).ravel()
        return cells

    def serves(self, settings: Settings) -> bool:
        """Whether it may be used, whatever the records."""
        if settings.method == "dense":
            return self.cells <= MAX_CELLS
        fits = self.cells <= MAX_CELLS and self.working_bytes <= settings.memory // 2
        return settings.method == "auto" and fits

    def is_chosen(self, rows: Int64s | None, columns: Int64s, settings: Settings) -> bool:
        """From the records' sizes alone, so that their symbols need not be kept to decide."""
        if settings.method == "dense" or not self.serves(settings):
            return settings.method == "dense"
        sizes = columns if rows is None else np.concatenate([columns, rows])
        if sizes.max(initial=0) < long_record(self.cells):
            return False
        ours, share = (columns, 0.5) if rows is None else (rows, 1.0)
        dense = 2 * len(sizes) * self.record_seconds
        dense += DenseTableCost.PRODUCT * share * len(ours) * len(columns) * self.cells
        filled = [float(np.minimum(side, self.cells).sum()) for side in (ours, columns)]
        others = DenseTableCost.SORTED_WINDOW * float(sizes.sum())
        others += DenseTableCost.SORTED_PAIR * share * filled[0] * filled[1] / self.cells
        return dense < _BENEFIT_OF_DOUBT * others * comb(
            self.weights.window, min(self.weights.max_distance, self.weights.window // 2)
        )

    def check_size(self) -> None:
        if self.cells > MAX_CELLS:
            raise UsageError(
                f"--method dense has a cell for each of the {self.radix:,}^{self.weights.window} "
                f"possible windows, and its limit is {MAX_CELLS:,}. Use --method auto."
            )


class DenseGram(Prepared):
    method = "dense"
    # Each tile converts its tables again.
    tile_side = 2048

    def __init__(self, sequences: Sequences, operator: Operator, settings: Settings) -> None:
        operator.check_size()
        self._operator = operator
        self._records = TabledSequences.of(sequences, operator.weights.window, settings.threads)
        self.costs = np.ones(len(sequences))
        self.unit_seconds = DenseTableCost.PRODUCT * operator.cells
        # Short records are counted anew for each tile.
        self._short = offsets_of([one is None for one in self._records.counted])
        if exponent := operator.weights.scale_exponent:
            self.scale_exponents = np.full(len(sequences), exponent, dtype=np.int64)

    def self_similarities(self, records: range) -> Floats:
        selves = np.zeros(len(records))
        for place, record in enumerate(records):
            table = self._records.table(record)
            weighed = self._operator.apply(table)
            for start in range(0, len(table), 16 * _STRIP_CELLS):
                strip = slice(start, start + 16 * _STRIP_CELLS)
                selves[place] += np.multiply(table[strip], weighed[strip], dtype=np.float64).sum()
        return selves

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        theirs = [self._records.table(record) for record in columns]
        tables = theirs if rows == columns else map(self._records.table, rows)
        ours = [self._operator.apply(table) for table in tables]
        same = rows == columns and self._operator.is_identity
        block = np.zeros((len(rows), len(columns)))
        for start in range(0, self._operator.cells if block.size else 0, _STRIP_CELLS):
            strip = slice(start, start + _STRIP_CELLS)
            right = np.array([table[strip] for table in theirs], np.float64)
            left = right if same else np.array([table[strip] for table in ours], np.float64)
            block += left @ right.T
        return block

    def block_bytes(self, rows: range, columns: range) -> int:
        operator = self._operator
        short = sum(int(self._short[one.stop] - self._short[one.start]) for one in {rows, columns})
        tables = operator.cells * (4 * short + 8 * (len(rows) - 1) * (not operator.is_identity))
        strips = 16 * min(_STRIP_CELLS, operator.cells) * (len(rows) + len(columns))
        return 16 * len(rows) * len(columns) + tables + strips + operator.working_bytes

    def block_seconds(self, rows: range, columns: range) -> float:
        converting = DenseTableCost.CELL * self._operator.cells * len(columns)
        applying = self._operator.record_seconds * len(rows)
        return super().block_seconds(rows, columns) + converting + applying
