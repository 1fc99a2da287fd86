"""Puts tiles at their places in a file, and keeps a checksum of each row."""

import errno
import os
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, Self

import numpy as np

from skcli.engine.gram import Values
from skcli.engine.tiling import Tile, strips
from skcli.files.formats import ROW_CHECKSUMS
from skcli.results.digests import Checksums, checksums_of
from skcli.results.header import Header
from skcli.results.writing.blocks import Block, assembled, side_by_side
from skcli.results.writing.layout import Layout
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix.block_io import allocate, read_rows, write_rows

# A strip is still in the cache when it is written, and short enough for Ctrl-C to wait for.
_STRIP_ENTRIES = 1 << 18
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class TileWriter:
    """The regions lie one after another, each row by row. One on the diagonal has both triangles.

    `rows` are those of the whole result. Any number of threads may put tiles.
    """

    def __init__(
        self, path: Path, layout: Layout, rows: range, regions: Sequence[Tile], writing: bool = True
    ) -> None:
        self._layout, self._rows, self._regions = layout, rows, regions
        self._item_bytes = np.dtype(layout.dtype).itemsize
        sizes = (region.size * self._item_bytes for region in regions)
        self._origins = list(accumulate(sizes, initial=layout.origin))
        self._checksums = np.zeros(len(rows), np.uint64)
        # Held for every write, so that no thread that outlives an interrupted run writes late.
        self._lock = threading.Lock()
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT if writing else os.O_RDONLY, 0o666)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            descriptor, self._descriptor = self._descriptor, -1
        # A network file system may report a full disk only now.
        os.close(descriptor)

    def reserve(self) -> None:
        """Take the room now where the file system can, which also makes writing quicker."""
        if (failure := allocate(self._descriptor, self._origins[-1])) in _NO_ROOM:
            raise OSError(failure, os.strerror(failure))

    def _region_of(self, tile: Tile) -> int:
        return next(i for i, region in enumerate(self._regions) if region.contains(tile))

    def _is_mirrored(self, tile: Tile) -> bool:
        return not tile.diagonal and self._regions[self._region_of(tile)].diagonal

    def _place(self, tile: Tile) -> tuple[int, int]:
        """The byte at which the tile starts, and the bytes from one of its rows to the next."""
        index = self._region_of(tile)
        region = self._regions[index]
        down, across = (
            tile.rows.start - region.rows.start,
            tile.columns.start - region.columns.start,
        )
        step = len(region.columns) * self._item_bytes
        return self._origins[index] + down * step + across * self._item_bytes, step

    def _write(self, tile: Tile, values: Values) -> None:
        with self._lock:
            write_rows(self._descriptor, *self._place(tile), values.view(np.uint8))

    def read(self, tile: Tile) -> Values:
        values: Values = np.empty(tile.shape, self._layout.dtype)
        read_rows(self._descriptor, *self._place(tile), values.view(np.uint8))
        return values

    def _sums(self, tile: Tile, values: Values, image: Checksums | None = None) -> Checksums:
        return checksums_of(values, tile.rows.start - self._rows.start, tile.columns.start, image)

    def _count(self, rows: range, sums: Checksums) -> None:
        first = rows.start - self._rows.start
        with self._lock:
            self._checksums[first : first + len(rows)] += sums

    def take(
        self, tile: Tile, values: Values, thread_pool: ThreadPool, mirrored: bool | None = None
    ) -> tuple[list[Block], int]:
        """Count a tile in. Returns what must now be written for it, and its checksum."""
        mirrored = self._is_mirrored(tile) if mirrored is None else mirrored
        # What came over the network may lie at any address.
        values = np.require(values, requirements=["C", "A"])

        def count(strip: slice) -> int:
            part = Tile(tile.rows[strip], tile.columns)
            column_sums = np.zeros(len(tile.columns), np.uint64) if mirrored else None
            row_sums = self._sums(part, values[strip], column_sums)
            self._count(part.rows, row_sums)
            if column_sums is not None:
                self._count(part.columns, column_sums)
            return int(row_sums.sum())

        blocks = [Block(tile, values), Block(Tile(tile.columns, tile.rows), values, turned=True)]
        return blocks[: 1 + mirrored], sum(_shared(thread_pool, count, _row_strips(tile))) % 2**64

    def write(self, blocks: Sequence[Block], thread_pool: ThreadPool) -> None:
        """Blocks that lie side by side are written together: long writes cost far less."""
        regions = defaultdict(list)
        for block in blocks:
            regions[self._region_of(block.tile)].append(block)
        work = [
            (Tile(run.rows[strip], run.columns), members)
            for together in regions.values()
            for run, members in side_by_side(together)
            for strip in _row_strips(run)
        ]
        _shared(thread_pool, lambda task: self._write(task[0], assembled(*task)), work)

    def put(self, tile: Tile, values: Values, mirrored: bool | None = None) -> int:
        """Returns the tile's checksum."""
        blocks, checksum = self.take(tile, values, ThreadPool(), mirrored)
        self.write(blocks, ThreadPool())
        return checksum

    def recover(
        self, tile: Tile, checksum: int, source: "TileWriter", mirrored: bool | None = None
    ) -> bool:
        """Count a tile that an earlier run put on `source`, if it and its image are still whole."""
        if not any(region.contains(tile) for region in self._regions):
            return False
        found: list[tuple[range, Checksums]] = []
        mirrored = self._is_mirrored(tile) if mirrored is None else mirrored
        for side in [tile, Tile(tile.columns, tile.rows)][: 1 + mirrored]:
            total = 0
            for strip in _row_strips(side):
                part = Tile(side.rows[strip], side.columns)
                try:
                    values = source.read(part)
                except EOFError:
                    return False
                if source is not self:
                    self._write(part, values)
                found.append((part.rows, self._sums(part, values)))
                total += int(found[-1][1].sum())
            if total % 2**64 != checksum:
                return False
        for rows, sums in found:
            self._count(rows, sums)
        return True

    def finish(self, header: Header) -> None:
        """Make the file a whole HDF5 file."""
        header = header.extended({}, {ROW_CHECKSUMS: self._checksums})
        self._layout.write_header(self._descriptor, header)


def _row_strips(tile: Tile) -> list[slice]:
    # Fewer rows would be transposed from parts of cache lines.
    return strips(len(tile.rows), max(16, _STRIP_ENTRIES // len(tile.columns)))


def _shared(thread_pool: ThreadPool, work: Callable[[Any], Any], tasks: list[Any]) -> list[Any]:
    return (thread_pool if len(tasks) > 2 else ThreadPool()).map(work, tasks)
