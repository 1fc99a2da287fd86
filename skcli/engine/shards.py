"""Deals a matrix out to shards that need no contact with each other."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

from skcli.engine.tiling import Tile, Tiler
from skcli.errors import UsageError, quoted

MAX_SHARDS = 100_000
# Several scattered regions even out what the records' sizes do not tell of their cost.
_REGIONS_PER_SHARD = 8
# Shares are equal to one part in this many.
_PRECISION = 32


@dataclass(frozen=True)
class Shard:
    """Share `number` of `count`, counted from 1."""

    number: int
    count: int

    def __post_init__(self) -> None:
        if not 1 <= self.number <= self.count <= MAX_SHARDS:
            raise UsageError(
                f"--shard {self} does not exist: I/N needs 1 ≤ I ≤ N ≤ {MAX_SHARDS:,}. "
                "Shards are counted from 1."
            )

    def __str__(self) -> str:
        return f"{self.number}/{self.count}"

    @classmethod
    def parse(cls, text: str) -> "Shard":
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
        if match is None:
            raise UsageError(f"--shard must be I/N, such as 3/8, not {quoted(text)}.")
        return cls(int(match[1]), int(match[2]))

    def regions(self, whole: Tile, tiler: Tiler) -> list[Tile]:
        """This shard's part: all regions are laid in a line, which is cut into equal lengths."""
        total = tiler.work(whole)
        start, stop = (total * share // self.count for share in (self.number - 1, self.number))
        negligible = total // (_PRECISION * self.count)
        chosen, reached = [], 0
        line = _scattered(whole, tiler, self.count)[::-1]
        while line and reached < stop:
            region = line.pop()
            end = reached + tiler.work(region)
            # Both neighbours halve a region on their border in the same way, as far as it matters.
            on_border = reached < start < end or reached < stop < end
            if on_border and end - reached > negligible and (parts := tiler.parts(region)):
                line += reversed(parts)
                continue
            if start <= (reached + end) // 2 < stop:
                chosen.append(region)
            reached = end
        return chosen


def _scattered(whole: Tile, tiler: Tiler, shards: int) -> list[Tile]:
    """A grid, in an order in which neighbours have rows and columns that are far apart."""
    wanted = min(_REGIONS_PER_SHARD, shards) * shards
    if whole.diagonal:
        rows = columns = _bands(whole.rows, tiler, math.isqrt(2 * wanted))
    else:
        squarest = wanted * tiler.weight(whole.columns) // tiler.weight(whole.rows)
        across = 1 if tiler.whole_rows else min(wanted, max(1, math.isqrt(squarest)))
        columns = _bands(whole.columns, tiler, across)
        rows = _bands(whole.rows, tiler, wanted // len(columns))
    grid = [Tile(down, across) for down in rows for across in columns]
    if whole.diagonal:
        grid = [tile for tile in grid if tile.rows.start <= tile.columns.start]
    # Steps of the golden ratio spread any run of them evenly over the grid.
    stride = len(grid) * 618 // 1000
    while math.gcd(stride, len(grid)) != 1:
        stride += 1
    return [grid[place * stride % len(grid)] for place in range(len(grid))]


def _bands(records: range, tiler: Tiler, count: int) -> list[range]:
    borders = sorted({tiler.cut(records, share, count) for share in range(count + 1)})
    return [range(start, stop) for start, stop in pairwise(borders)]
