"""Each row's nearest columns, gathered tile by tile."""

import threading
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.engine.gram import Gram, Values
from skcli.engine.plan import Step
from skcli.engine.tiling import Tile
from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.sparse_ranking import Ranker, Scale
from skcli.records.dataset import Dataset
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix import top_k

PLACE_BYTES = 16


def check_top_k(count: int) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
        raise UsageError(f"--top-k must be a whole number of at least 1, not {count}.")


def places(count: int, dataset: Dataset[Any], settings: Settings) -> int:
    """How many neighbours a row can have. Refuses a number whose table would not fit the memory."""
    count = max(1, min(int(count), len(dataset.columns) - dataset.square))
    what = f"--top-k {count} for {len(dataset.rows):,} rows"
    settings.require_memory(PLACE_BYTES * count * len(dataset.rows), what, "a lower --top-k")
    return count


@dataclass(frozen=True)
class Best:
    """For some rows, their largest positive entries. Spare places have value 0 and index -1."""

    first_row: int
    values: Floats
    indices: Int64s

    @classmethod
    def empty(cls, first_row: int, rows: int, count: int) -> "Best":
        return cls(first_row, np.zeros((rows, count)), np.full((rows, count), -1, np.int64))


class KeepBest(Step):
    """Reduces a tile to its best entries, and those of its mirror image."""

    entry_bytes = 8
    ranks = True

    def __init__(self, count: int, dataset: Dataset[Any]) -> None:
        self.count, self._square, self._first_row = count, dataset.square, dataset.rows.start
        self.held_bytes = PLACE_BYTES * count * len(dataset.rows)
        self.record_bytes = PLACE_BYTES * count
        # Each row has `count` entries this large in one of the tiles so far, so less cannot win.
        self._least = np.zeros(len(dataset.rows))

    def compute(self, gram: Gram, tile: Tile, thread_pool: ThreadPool) -> list[Best]:
        if not isinstance(gram.prepared, Ranker):
            return self(tile, gram.values(tile, thread_pool))
        rows, columns, finish = tile.rows, tile.columns, gram.finish
        found = [Best.empty(rows.start - self._first_row, len(rows), min(self.count, len(columns)))]
        if self._square and not tile.diagonal:
            found.append(Best.empty(columns.start, len(columns), min(self.count, len(rows))))
        least = [self._least[one.first_row :][: len(one.values)] for one in found]
        ours = columns.start, found[0].values, found[0].indices, least[0]
        theirs = rows.start, found[-1].values, found[-1].indices, least[-1]
        scale = Scale(finish.normalize, finish.degree, finish.dtype == "float32")
        gram.prepared.offer(rows, columns, scale, ours, theirs if self._square else None)
        for best, bounds in zip(found, least, strict=True):
            if best.values.shape[1] == self.count:
                # Another thread's bound may be lost here, but either one holds.
                np.maximum(bounds, best.values[:, 0], out=bounds)
        return found

    def __call__(self, tile: Tile, values: Values) -> list[Best]:
        block = values.astype(np.float64, copy=False)
        if tile.diagonal:
            np.fill_diagonal(block, 0)
        found = [self._best(block, tile.rows.start - self._first_row, tile.columns.start)]
        if self._square and not tile.diagonal:
            found.append(self._best(block.T, tile.columns.start, tile.rows.start))
        return found

    def _best(self, block: Floats, first_row: int, first_column: int) -> Best:
        best = Best.empty(first_row, len(block), min(self.count, block.shape[1]))
        top_k.offer_block(block, first_column, best.values, best.indices)
        return best


class Ranking:
    """The best so far of every row. Its `put` is a sink for `KeepBest`."""

    def __init__(self, rows: int, count: int) -> None:
        self.best = Best.empty(0, rows, count)
        self._lock = threading.Lock()

    def put(self, _: Tile, found: list[Best]) -> None:
        for new in found:
            self.add(new)

    def add(self, new: Best) -> None:
        rows, best = slice(new.first_row, new.first_row + len(new.values)), self.best
        # What came over the network may lie at any address.
        values = np.require(new.values, requirements="A")
        indices = np.require(new.indices, requirements="A")
        with self._lock:
            top_k.offer_listed(values, indices, best.values[rows], best.indices[rows])

    def finish(self) -> Best:
        """Each row in order, nearest first. Nothing more may be added."""
        top_k.sort_heaps(self.best.values, self.best.indices)
        return self.best


def sparse_graph(values: Values, indices: NDArray[np.integer], columns: int) -> Any:
    """Rows of neighbours as a SciPy CSR array."""
    from scipy.sparse import csr_array

    present = indices >= 0
    parts = values[present], indices[present], offsets_of(present.sum(axis=1))
    graph = csr_array(parts, shape=(len(values), columns))
    graph.sort_indices()
    return graph
