"""K = T W Tᵀ, where T has each record's count of every possible feature.

No term is negative, so sums of whole numbers are exact below 2^53, in any order.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.base import Prepared, Settings
from skcli.kernels.unit_costs import DenseTableCost
from skcli.records.sequences import Sequences
from skcli.records.window_tables import TabledSequences, Tabulator
from skcli.runtime.arrays import Floats, offsets_of
from skcli.runtime.thread_pool import ThreadPool

# The cells of a tile's tables that are multiplied at once.
_STRIP_CELLS = 4096


class Operator:
    """W, which is applied to one table at a time and never written out. Here, the identity."""

    is_identity = True
    scale_exponent = 0

    def __init__(self, tabulator: Tabulator) -> None:
        self.tabulator, self.cells = tabulator, tabulator.cells

    @property
    def working_bytes(self) -> int:
        """What it takes to apply W to one table."""
        return 0

    @property
    def record_seconds(self) -> float:
        return DenseTableCost.CELL * self.cells

    def apply(self, table: NDArray[Any]) -> NDArray[Any]:
        return table


class TableGram(Prepared):
    # Each tile converts its tables again.
    tile_side = 2048

    def __init__(
        self, sequences: Sequences, operator: Operator, settings: Settings, method: str
    ) -> None:
        self.method, self._operator = method, operator
        self._records = TabledSequences.of(sequences, operator.tabulator, settings.threads)
        self.costs = np.ones(len(sequences))
        self.unit_seconds = DenseTableCost.PRODUCT * operator.cells
        # Short records are counted anew for each tile.
        self._short = offsets_of([one is None for one in self._records.counted])
        if exponent := operator.scale_exponent:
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
