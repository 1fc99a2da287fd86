"""Chooses tiles that fit the memory, keep the threads busy and lose little when a run is killed."""

import threading
from collections.abc import Iterator, Sequence
from typing import Any

from skcli.engine.gram import Gram, Values
from skcli.engine.shards import Shard
from skcli.engine.tiling import Tile, Tiler
from skcli.runtime.thread_pool import ThreadPool

# A tile takes about this long at most, unless the kernel says that cutting it is dear. Then it may
# take the longer time, and a kill loses that much.
_TILE_SECONDS, _COOPERATIVE_SECONDS, _DEAR_TILE_SECONDS = 5.0, 30.0, 300.0
_DEAR = 1.1
# Below this, a tile is not worth cutting up for threads.
_SHARED_SECONDS = 0.002
# Whatever --memory says, saving less than this is not worth smaller tiles.
_LEAST_RESULT_BYTES, _LEAST_WORKING_BYTES = 1 << 12, 1 << 20
_MOST_WAITING_BYTES = 1 << 28


class Step:
    """What becomes of a tile's values where they were computed. By default they are kept."""

    #: Whether it needs all of a row's columns in one tile.
    whole_rows = False
    #: Whether the columns are records of the result, and not only a means to it.
    stores_columns = True
    #: The type of its values, if not that of the matrix.
    dtype: str | None = None
    #: The memory that it adds to each entry of a tile.
    entry_bytes = 0
    #: The memory that it holds throughout.
    held_bytes = 0
    #: Whether it keeps only each row's largest entries.
    ranks = False

    def compute(self, gram: Gram, tile: Tile, thread_pool: ThreadPool) -> Any:
        return self(tile, gram.values(tile, thread_pool))

    def __call__(self, tile: Tile, values: Values) -> Any:
        return values


class Plan:
    """The work of one run. Tiles are chosen as they are needed, so there may be any number."""

    def __init__(self, gram: Gram, step: Step | None = None, shard: Shard | None = None) -> None:
        self.gram, self.step = gram, step or Step()
        self.dtype = self.step.dtype or gram.finish.dtype
        self.tiler, whole = Tiler(gram.dataset, self.step.whole_rows), Tile.whole(gram.dataset)
        self.regions = [whole] if shard is None else shard.regions(whole, self.tiler)
        self.work = sum(map(self.tiler.work, self.regions))
        settings, cooperative = gram.settings, gram.prepared.cooperative
        #: How many tiles run at once, and the threads that share each.
        self.lanes = 1 if cooperative else settings.threads
        self.thread_pool = ThreadPool(settings.threads if cooperative else 1)
        self.held_bytes = gram.held_bytes + self.step.held_bytes
        spare = tile_memory(settings.memory, self.held_bytes)
        #: For finished tiles that wait to be written together.
        self.waiting_bytes = min(_MOST_WAITING_BYTES, spare // 4)
        self.lane_bytes = (spare - self.waiting_bytes) // self.lanes
        #: Whether the result can be made row after row, with no tiles and nothing to mirror.
        self.in_one_pass = (
            gram.in_one_pass
            and step is None
            and shard is None
            and gram.prepared.block_bytes(whole.rows, whole.columns) - 8 * whole.size < spare // 2
        )
        self._measured = self._predicted = 0.0
        self._lock = threading.Lock()

    def warn_of_empty_records(self) -> None:
        self.gram.warn_of_empty_records(rows_only=not self.step.stores_columns)

    def tiles(self, finished: Sequence[Tile] = ()) -> Iterator[Tile]:
        """All that the finished tiles leave to do."""
        left = self.work - sum(map(self.tiler.work, finished))
        pending = [(region, list(finished)) for region in reversed(self.regions)]
        while pending:
            tile, near = pending.pop()
            within = [one for one in near if tile.contains(one)]
            if tile in within:
                continue
            parts = self.tiler.parts(tile)
            if parts and (within or self.too_large(tile, parts, left)):
                pending += [(part, within) for part in reversed(parts)]
            else:
                left -= self.tiler.work(tile)
                yield tile

    def too_large(self, tile: Tile, parts: list[Tile], work_left: int) -> bool:
        prepared, whole_rows = self.gram.prepared, self.step.whole_rows
        if (len(tile.rows) if whole_rows else max(tile.shape)) > prepared.tile_side:
            return True
        if 8 * self.entries(tile) > max(self.lane_bytes, _LEAST_RESULT_BYTES):
            return True
        if (needed := self.tile_bytes(tile)) > max(self.lane_bytes, _LEAST_WORKING_BYTES):
            # What even the smallest tile needs is no reason to cut.
            least = Tile(tile.rows[:1], tile.columns if whole_rows else tile.columns[-1:])
            if needed > 2 * self.tile_bytes(least):
                return True
        seconds = self.seconds(tile) / self.thread_pool.size
        if seconds > (_COOPERATIVE_SECONDS if prepared.cooperative else _TILE_SECONDS):
            cheap = sum(map(self.seconds, parts)) <= _DEAR * self.seconds(tile)
            if cheap or seconds > _DEAR_TILE_SECONDS:
                return True
        # Tiles shrink towards the end, so that the lanes finish together.
        fair = max(work_left // (2 * self.lanes), self.work // (16 * self.lanes))
        return self.lanes > 1 and seconds > _SHARED_SECONDS and self.tiler.work(tile) > fair

    def tile_bytes(self, tile: Tile) -> int:
        extra = self.step.entry_bytes + (4 if self.gram.finish.dtype == "float32" else 0)
        return self.gram.prepared.block_bytes(tile.rows, tile.columns) + extra * self.entries(tile)

    def entries(self, tile: Tile) -> int:
        """How many values the tile holds at once."""
        return tile.size if self.gram.prepared.dense else 0

    def seconds(self, tile: Tile) -> float:
        """One thread's time: the kernel's rough figure, corrected by the tiles that have run."""
        correction = (self._measured + 0.5) / (self._predicted + 0.5)
        return correction * self.gram.prepared.block_seconds(tile.rows, tile.columns)

    def observe(self, tile: Tile, seconds: float) -> None:
        predicted = self.gram.prepared.block_seconds(tile.rows, tile.columns)
        with self._lock:
            self._measured += seconds * self.thread_pool.size
            self._predicted += predicted

    def compute(self, tile: Tile) -> Any:
        return self.step.compute(self.gram, tile, self.thread_pool)


def tile_memory(memory: int, held: int) -> int:
    """What is left for tiles. If the records take nearly all, tiny tiles would save little."""
    return max(memory - held, memory // 4)
