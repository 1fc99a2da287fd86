"""Rows of the training matrix, computed a batch at a time and kept while there is room."""

import weakref
from dataclasses import replace

import numpy as np

from skcli.engine.computation import Computation
from skcli.engine.driver import on_threads
from skcli.engine.gram import Values
from skcli.engine.tiling import Tile
from skcli.learn.svm import check_single_precision
from skcli.records.dataset import against_reference
from skcli.runtime.allocator import collect_if_alive, return_freed_memory
from skcli.runtime.arrays import Int64s


class RowCache:
    """The values are in single precision, as LIBSVM's."""

    def __init__(self, square: Computation, capacity: int) -> None:
        self._square, count = square, len(square.dataset)
        self.rows = np.empty((capacity, count), np.float32)
        #: Each record's slot among the rows, and each slot's record; -1 for none.
        self.slots, self.records = np.full(count, -1), np.full(capacity, -1)
        #: How many rows had been computed when each slot was filled.
        self.filled_at = np.zeros(capacity, np.int64)
        self.computed = 0

    def load(self, records: Int64s, slots: Int64s) -> None:
        """Put these records' rows in the place of what those slots held."""
        dataset, evicted = self._square.dataset, self.records[slots]
        self.slots[evicted[evicted >= 0]] = -1
        # Kernels take runs of records, so these follow the training set as new records would.
        ids = dataset.ids + [dataset.ids[record] for record in records.tolist()]
        joint = against_reference(dataset.data, dataset.data.take(records), ids)
        plan, first = replace(self._square, dataset=joint).plan(), len(dataset)

        def place(tile: Tile, values: Values) -> None:
            check_single_precision(values)
            chosen = slots[tile.rows.start - first : tile.rows.stop - first]
            self.rows[chosen, tile.columns.start : tile.columns.stop] = values

        for _ in on_threads(plan, plan.tiles(), place):
            pass
        prepared = weakref.ref(plan.gram.prepared)
        del plan
        collect_if_alive(prepared)
        return_freed_memory()
        self.computed += len(records)
        self.slots[records], self.records[slots] = slots, records
        self.filled_at[slots] = self.computed
