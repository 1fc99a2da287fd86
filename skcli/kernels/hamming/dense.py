"""The method `dense`: tables of all windows, and W_d between two windows at distance d."""

from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.table_gram import Operator
from skcli.kernels.unit_costs import DenseTableCost
from skcli.records.window_tables import COUNTING_BYTES, MAX_CELLS, WindowTabulator
from skcli.runtime.arrays import Int64s
from skcli_ext.kmer.tables import weigh_neighbours

# The time of the other methods is only a guess from the records' sizes, and a low one.
_BENEFIT_OF_DOUBT = 3


class HammingOperator(Operator):
    def __init__(self, weights: Weights, radix: int, both_strands: bool) -> None:
        super().__init__(WindowTabulator(radix, weights.window))
        self.weights, self.radix, self.both_strands = weights, radix, both_strands
        self.is_identity = weights.by_distance == (1,) and not both_strands
        self.scale_exponent = weights.scale_exponent

    @property
    def working_bytes(self) -> int:
        applying = 0 if self.is_identity else 12 + 4 * max(1, self.weights.max_distance)
        return self.cells * (applying + 12 * self.both_strands)

    @property
    def record_seconds(self) -> float:
        passes = self.weights.window * self.weights.max_distance + 4 * self.both_strands
        return super().record_seconds + self.cells * DenseTableCost.PASS * passes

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

    @property
    def least_memory(self) -> float:
        """For `auto` to choose it: one table, the work on it, and a margin."""
        return 1.25 * (self.cells + max(COUNTING_BYTES * self.cells, self.working_bytes))

    def serves(self, settings: Settings) -> bool:
        """Whether it may be used, whatever the records."""
        if settings.method == "dense":
            return self.cells <= MAX_CELLS
        fits = self.cells <= MAX_CELLS and self.least_memory <= settings.memory
        return settings.method == "auto" and fits

    def is_chosen(self, rows: Int64s | None, columns: Int64s, settings: Settings) -> bool:
        """From the records' sizes alone, so that their symbols need not be kept to decide."""
        if settings.method == "dense" or not self.serves(settings):
            return settings.method == "dense"
        sizes = columns if rows is None else np.concatenate([columns, rows])
        if sizes.max(initial=0) < self.tabulator.long:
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
