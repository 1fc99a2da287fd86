"""The tiles that a matrix can be cut into.

They form one fixed hierarchy of halves, which follows from the records' sizes alone. Whatever the
threads, memory, CPU or method of two runs, their tiles are therefore nested or disjoint.
"""

from dataclasses import dataclass
from typing import Any

from skcli.records.dataset import Dataset
from skcli.runtime.arrays import offsets_of


@dataclass(frozen=True)
class Tile:
    """Ranges of the dataset's records. A square matrix has no tiles below its diagonal."""

    rows: range
    columns: range

    @classmethod
    def whole(cls, dataset: Dataset[Any]) -> "Tile":
        return cls(dataset.rows, dataset.columns)

    @classmethod
    def with_edges(cls, top: int, bottom: int, left: int, right: int) -> "Tile":
        return cls(range(top, bottom), range(left, right))

    @property
    def edges(self) -> tuple[int, int, int, int]:
        return self.rows.start, self.rows.stop, self.columns.start, self.columns.stop

    @property
    def diagonal(self) -> bool:
        return self.rows == self.columns

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def contains(self, other: "Tile") -> bool:
        return (
            self.rows.start <= other.rows.start < other.rows.stop <= self.rows.stop
            and self.columns.start <= other.columns.start < other.columns.stop <= self.columns.stop
        )


class Tiler:
    """Measures and cuts tiles, in whole numbers so that every machine agrees."""

    def __init__(self, dataset: Dataset[Any], whole_rows: bool = False) -> None:
        self.whole_rows = whole_rows
        sizes = dataset.data.sizes()
        # An entry costs the product of its records' sizes, and something whatever they are.
        self._edges = offsets_of(4 * sizes + int(sizes.sum()) // max(1, len(sizes)) + 1)

    def weight(self, records: range) -> int:
        return int(self._edges[records.stop] - self._edges[records.start])

    def work(self, tile: Tile) -> int:
        """The parts of a tile have as much work as the whole."""
        return self.weight(tile.rows) * self.weight(tile.columns) * (1 if tile.diagonal else 2)

    def cut(self, records: range, share: int, shares: int) -> int:
        """The border between records that is nearest to that fraction of their weight."""
        target = int(self._edges[records.start]) + self.weight(records) * share // shares
        after = int(self._edges.searchsorted(target))
        if after > records.start and target - self._edges[after - 1] < self._edges[after] - target:
            return after - 1
        return after

    def parts(self, tile: Tile) -> list[Tile]:
        """The tile with its heavier side halved, or nothing if it cannot be cut."""
        rows, columns = tile.rows, tile.columns
        by_rows = self.whole_rows or len(columns) == 1
        by_rows |= len(rows) > 1 and self.weight(rows) >= self.weight(columns)
        side = rows if by_rows else columns
        if len(side) == 1:
            return []
        border = min(max(self.cut(side, 1, 2), side.start + 1), side.stop - 1)
        first, second = range(side.start, border), range(border, side.stop)
        if tile.diagonal:
            return [Tile(first, first), Tile(first, second), Tile(second, second)]
        if by_rows:
            return [Tile(first, columns), Tile(second, columns)]
        return [Tile(rows, first), Tile(rows, second)]


def strips(count: int, side: int) -> list[slice]:
    """Runs of at most `side` that cover `count`."""
    side = max(1, side)
    return [slice(start, min(count, start + side)) for start in range(0, count, side)]
