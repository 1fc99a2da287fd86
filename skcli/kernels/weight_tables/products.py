"""K·v for training: deposit v in a table, weigh it, and read each record's total back."""

import threading

import numpy as np

from skcli.kernels.scoring import Operator, inverse_norms
from skcli.kernels.unit_costs import WeightTableCost
from skcli.kernels.weight_tables.table import Tables, zeros
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int64s
from skcli_ext.weight_tables.tables import SortedWindows

# A part of the table should stay in the second-level cache. Tiny parts gain nothing.
_MOST_PART_BITS, _LEAST_PART_BITS = 14, 8
_CACHED_CELLS = 1 << 17
# A cell outside the caches costs as much as this many within them.
_VISITS_A_MISS = 6


class TableOperator(Operator):
    def __init__(
        self, tables: Tables, records: Sequences, selves: Floats, normalize: bool, memory: int
    ) -> None:
        self._tables, self._records, self._sizes = tables, records, records.sizes()
        self._factors = inverse_norms(selves) if normalize else np.ones(len(selves))
        self.diagonal = (selves > 0).astype(np.float64) if normalize else selves
        similarity, symbols = tables.similarity, len(records.symbols)
        self._bits = min(_MOST_PART_BITS, 32 - len(records).bit_length())
        sorted_bytes = (4 + 2 * similarity.is_centered) * similarity.strands * symbols
        fits = sorted_bytes + 8 * tables.cells <= memory // 2
        cached = tables.cells <= _CACHED_CELLS
        self._sorts = fits and not cached and self._bits >= _LEAST_PART_BITS
        visit = WeightTableCost.VISIT * (1 if self._sorts or cached else _VISITS_A_MISS)
        self.product_seconds = tables.build_seconds + visit * (1 + similarity.strands) * symbols
        self.product_bytes = 8 * tables.cells
        self.held_bytes = sorted_bytes * self._sorts
        self._own, self._lock = threading.local(), threading.Lock()
        self._sorted: SortedWindows | None = None

    def _sorted_for(self, records: Int64s) -> SortedWindows | None:
        """None if these records are so few that visiting just their cells is sooner."""
        direct = _VISITS_A_MISS * self._sizes[records].sum()
        if not self._sorts or direct < len(self._records.symbols):
            return None
        with self._lock:
            if self._sorted is None:
                tables, both = self._tables, self._tables.similarity.both_strands
                given = *tables.records(self._records), tables.radix, both
                self._sorted = SortedWindows(*given, tables.cells, self._bits)
        return self._sorted

    def product(self, vector: Floats, rows: Int64s | None = None) -> Floats:
        chosen = np.arange(len(self._factors))[slice(None) if rows is None else rows]
        tables, coefficients = self._tables, vector * self._factors
        if (table := getattr(self._own, "table", None)) is None:
            table = self._own.table = zeros(tables.cells)
        if windows := self._sorted_for(np.flatnonzero(coefficients)):
            windows.fill(coefficients, table)
        else:
            table.fill(0)
            tables.deposit(self._records, coefficients, table)
        tables.weigh(table)
        if windows := self._sorted_for(chosen):
            return (self._factors * windows.totals(table))[chosen]
        return self._factors[chosen] * tables.totals(table, self._records, chosen)
