"""Where a run's tiles go, in a form that survives a kill at any moment."""

import contextlib
import struct
import threading
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
import xxhash

from skcli.engine.gram import Values
from skcli.engine.nearest import Best, Ranking
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.results.header import Header
from skcli.results.writing.blocks import Block
from skcli.results.writing.layout import Layout
from skcli.results.writing.partial import Partial
from skcli.results.writing.tile_writer import TileWriter
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

VALUES_FILE, _JOURNAL = "values", "journal"
# A tile's edges, and its checksum.
_ENTRY = struct.Struct("<4qQ")
# In place of the columns: whole rows, with no mirror image.
_WHOLE_ROWS = range(-1, -1)
# Tiles that come faster than this wait for their neighbours, for two seconds at the most.
_CHEAP_ENTRY_SECONDS = 2.5e-8
# Saving a ranking takes at most this share of the time, and happens at most this often.
_SAVING_SHARE, _SAVING_SECONDS = 0.03, 0.5


class ResumableSink(ABC):
    """Takes up what an earlier run left. What it opens is closed by the stack that it is given."""

    def __init__(
        self, partial: Partial, plan: Plan, layout: Layout, stack: contextlib.ExitStack
    ) -> None:
        self._partial, self._plan, self._layout = partial, plan, layout
        self._lock, self._open = threading.Lock(), True
        #: The tiles that need not be computed.
        self.inherited = self._start(stack)
        partial.drop_inherited()
        stack.callback(self._close)

    @abstractmethod
    def _start(self, stack: contextlib.ExitStack) -> list[Tile]: ...

    @abstractmethod
    def put(self, tile: Tile, result: Any) -> None: ...

    @abstractmethod
    def finish(self, header: Header) -> None:
        """Complete the file VALUES_FILE."""

    def _close(self) -> None:
        with self._lock:
            self._open = False

    def _inherited_journal(self) -> bytes:
        if self._partial.inherited is not None:
            with contextlib.suppress(FileNotFoundError):
                return (self._partial.inherited / _JOURNAL).read_bytes()
        return b""

    def _replace_journal(self, *pieces: Any) -> Path:
        fresh = self._partial.folder / f"{_JOURNAL}.new"
        with fresh.open("wb") as stream:
            stream.writelines(pieces)
        return fresh.replace(self._partial.folder / _JOURNAL)


class TileSink(ResumableSink):
    """Writes each tile into the future result, and then notes it in a journal.

    Nothing is flushed to the disk: a tile counts only if it matches its checksum when read back.
    """

    def _start(self, stack: contextlib.ExitStack) -> list[Tile]:
        self._writer = stack.enter_context(self._canvas_in(self._partial.folder))
        self._writer.reserve()
        with Progress("checking the saved tiles"):
            whole = self._recover()
        # Without the lost tiles, which would overlap whatever is computed in their place.
        entries = [_ENTRY.pack(*tile.edges, checksum) for tile, checksum in whole.items()]
        self._journal = stack.enter_context(self._replace_journal(*entries).open("ab", buffering=0))
        self._partial.worth_keeping = bool(whole)
        self._waiting: list[tuple[list[Block], bytes]] = []
        self._written = time.monotonic()
        #: The rows that need not be computed. There are then no such tiles.
        self.inherited_rows = [tile.rows for tile in whole if tile.columns.start < 0]
        return [tile for tile in whole if tile.columns.start >= 0]

    def _canvas_in(self, folder: Path) -> TileWriter:
        rows, ours = self._plan.gram.dataset.rows, folder == self._partial.folder
        return TileWriter(
            folder / VALUES_FILE, self._layout, rows, self._plan.stored_regions, writing=ours
        )

    def _recover(self) -> dict[Tile, int]:
        journal, folder = self._inherited_journal(), self._partial.inherited
        whole: dict[Tile, int] = {}
        if folder is None or not (folder / VALUES_FILE).exists():
            return whole
        with contextlib.ExitStack() as stack:
            source = self._writer
            if folder != self._partial.folder:
                source = stack.enter_context(self._canvas_in(folder))
            for *edges, checksum in _ENTRY.iter_unpack(
                journal[: len(journal) // _ENTRY.size * _ENTRY.size]
            ):
                tile = Tile.with_edges(*edges)
                place, mirrored = tile, None
                if tile.columns.start < 0 and self._plan.in_one_pass:
                    place, mirrored = Tile(tile.rows, self._plan.gram.dataset.columns), False
                if tile not in whole and self._writer.recover(place, checksum, source, mirrored):
                    whole[tile] = checksum
        return whole

    def put(self, tile: Tile, result: Values) -> None:
        self._partial.check_still_ours()
        blocks, checksum = self._writer.take(tile, result, self._plan.thread_pool)
        with self._lock:
            self._waiting.append((blocks, _ENTRY.pack(*tile.edges, checksum)))
            entries = sum(waiting[0].tile.size for waiting, _ in self._waiting)
            cheap = time.monotonic() - self._written < _CHEAP_ENTRY_SECONDS * entries
        if not cheap or entries * result.itemsize > self._plan.waiting_bytes:
            self._write_waiting(self._plan.thread_pool)

    def put_rows(self, tile: Tile, values: Values) -> None:
        """Whole rows, instead of any tiles."""
        self._partial.check_still_ours()
        checksum = self._writer.put(tile, values, mirrored=False)
        self._note(_ENTRY.pack(*Tile(tile.rows, _WHOLE_ROWS).edges, checksum))

    def copy(self, tile: Tile, values: Values) -> None:
        """Values from another file. They are not noted, since every run copies them again."""
        self._partial.check_still_ours()
        self._writer.put(tile, values, mirrored=False)

    def _write_waiting(self, thread_pool: ThreadPool) -> None:
        with self._lock:
            waiting, self._waiting = self._waiting, []
        self._writer.write([block for blocks, _ in waiting for block in blocks], thread_pool)
        self._note(b"".join(entry for _, entry in waiting))

    def _note(self, entries: bytes) -> None:
        with self._lock:
            if self._open and entries:
                self._journal.write(entries)
                self._partial.worth_keeping, self._written = True, time.monotonic()

    def finish(self, header: Header) -> None:
        self._write_waiting(ThreadPool(self._plan.gram.settings.threads))
        self._writer.finish(header)


class RankingSink(ResumableSink):
    """Ranks in memory, and now and then saves the ranking whole, with the tiles that it covers."""

    def _start(self, stack: contextlib.ExitStack) -> list[Tile]:
        self._ranking = Ranking(*self._layout.shape)
        self._tiles: list[Tile] = []
        self._next_save = time.monotonic() + _SAVING_SECONDS
        saved, best = memoryview(self._inherited_journal()), self._ranking.best
        self._saved_tiles = 0
        if len(saved) and xxhash.xxh3_128_digest(saved[16:]) == saved[:16]:
            numbers = np.frombuffer(saved[16:], np.int64)
            values, indices, edges = np.split(numbers, [best.values.size, 2 * best.values.size])
            best.values.ravel()[:], best.indices.ravel()[:] = values.view(np.float64), indices
            self._tiles = [Tile.with_edges(*four) for four in edges.reshape(-1, 4).tolist()]
            self._save()
        return list(self._tiles)

    def _save(self) -> None:
        started, best = time.monotonic(), self._ranking.best
        edges = np.array([tile.edges for tile in self._tiles], np.int64)
        pieces, hashed = [best.values.data, best.indices.data, edges.data], xxhash.xxh3_128()
        for piece in pieces:
            hashed.update(piece)
        self._replace_journal(hashed.digest(), *pieces)
        self._saved_tiles, self._partial.worth_keeping = len(self._tiles), True
        now = time.monotonic()
        self._next_save = now + max(_SAVING_SECONDS, (now - started) / _SAVING_SHARE)

    def put(self, tile: Tile, result: list[Best]) -> None:
        self._partial.check_still_ours()
        with self._lock:
            if self._open:
                # Closed meanwhile, so that a ranking that Ctrl-C leaves half updated is not saved.
                self._open = False
                self._ranking.put(tile, result)
                self._tiles.append(tile)
                self._open = True
                if time.monotonic() >= self._next_save:
                    self._save()

    def _close(self) -> None:
        with self._lock, contextlib.suppress(OSError):
            unsaved, self._open = self._open and len(self._tiles) > self._saved_tiles, False
            # Ctrl-C must not wait for a large one.
            if unsaved and self._ranking.best.values.size < 1 << 24:
                self._save()

    def finish(self, header: Header) -> None:
        self._close()
        write_ranking(self._partial.folder / VALUES_FILE, self._layout, self._ranking, header)


def write_ranking(path: Path, layout: Layout, ranking: Ranking, header: Header) -> None:
    best = ranking.finish()
    height, count = best.values.shape
    # Rows that are numbered after the columns are never taken for a diagonal.
    whole = Tile(range(count, count + height), range(count))
    with TileWriter(path, layout, whole.rows, [whole]) as writer:
        writer.put(whole, best.values.astype(layout.dtype, copy=False))
        writer.finish(header.extended({"top_k": count}, {"indices": best.indices}))
