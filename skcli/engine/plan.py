"""Chooses tiles that fit the memory, keep the threads busy and lose little when a run is killed."""

import threading
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from skcli.engine.gram import Gram, Values
from skcli.engine.memory import require_for
from skcli.engine.shards import Shard
from skcli.engine.tiling import Tile, Tiler
from skcli.runtime.thread_pool import ThreadPool

# A tile takes about this long at most, unless the kernel says that cutting it is dear. Then it may
# take the longest time. These are for a run in memory, which a kill loses whole.
_TILE_SECONDS, _COOPERATIVE_SECONDS, _DEAR_TILE_SECONDS = 5.0, 30.0, 300.0
# A run that resumes leaves so much unsaved: these seconds, or this share of the job if that is more
# and saving is dear. Both leave room within 3 s and 5% for errors and for starting again.
_UNSAVED_SECONDS, _UNSAVED_SHARE = 1.6, 0.03
_DEAR = 1.1
# Below this, a tile is not worth cutting up for threads.
_SHARED_SECONDS = 0.002
# Whatever --memory says, saving less than this is not worth smaller tiles.
_LEAST_RESULT_BYTES, _LEAST_WORKING_BYTES = 1 << 12, 1 << 20
_MOST_WAITING_BYTES, _NOTABLE_BYTES = 1 << 28, 1 << 24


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
    #: The memory that it adds to each row and column of a tile.
    record_bytes = 0
    #: The memory that it holds throughout.
    held_bytes = 0
    #: Whether it keeps only each row's largest entries.
    ranks = False

    def compute(self, gram: Gram, tile: Tile, thread_pool: ThreadPool) -> Any:
        return self(tile, gram.values(tile, thread_pool))

    def __call__(self, tile: Tile, values: Values) -> Any:
        return values


class Plan:
    """The work of one run. Tiles are chosen as they are needed, so there may be any number.

    The values among the first `known` records of a square matrix are left out.
    """

    def __init__(
        self, gram: Gram, step: Step | None = None, shard: Shard | None = None, known: int = 0
    ) -> None:
        self.gram, self.step = gram, step or Step()
        self.dtype = self.step.dtype or gram.finish.dtype
        self.tiler, whole = Tiler(gram.dataset, self.step.whole_rows), Tile.whole(gram.dataset)
        self.regions = [whole] if shard is None else shard.regions(whole, self.tiler)
        #: The parts of the matrix that the result holds.
        self.stored_regions = self.regions
        if known:
            old, new = whole.rows[:known], whole.rows[known:]
            self.regions = [Tile(old, new), Tile(new, new)] if new else []
        self.work = sum(map(self.tiler.work, self.regions))
        settings, cooperative = gram.settings, gram.prepared.cooperative
        self.held_bytes = gram.held_bytes + self.step.held_bytes
        #: What the most demanding records take even in the smallest tile.
        self.least_tile_bytes = max(map(self._least_bytes, self.regions), default=0)
        spare = tile_memory(settings.memory, self.held_bytes)
        if settings.budget is not None:
            needed = self.least_tile_bytes + self.step.held_bytes
            require_for(gram.kernel, gram.dataset, settings, needed)
            left = settings.budget.left() - self.step.held_bytes
            spare = min(spare, max(left, min(settings.memory, _NOTABLE_BYTES)))
        #: For finished tiles that wait to be written together.
        self.waiting_bytes = min(_MOST_WAITING_BYTES, spare // 4)
        fitting = settings.threads
        if self.least_tile_bytes > _NOTABLE_BYTES:
            fitting = min(fitting, max(1, spare // self.least_tile_bytes))
            beside = max(0, spare - (1 if cooperative else fitting) * self.least_tile_bytes)
            self.waiting_bytes = min(self.waiting_bytes, beside)
        #: How many self-similarities and tiles run at once, and the threads that share each tile.
        self.own_lanes, self.lanes = fitting, 1 if cooperative else fitting
        self.thread_pool = ThreadPool(settings.threads if cooperative else 1)
        self.lane_bytes = (spare - self.waiting_bytes) // self.lanes
        self._own_bytes = max(spare // fitting, _NOTABLE_BYTES)
        self._resumable = bool(settings.store) or settings.dry_run is not None
        #: Whether tiles are saved between their steps. A Dask worker cannot do that.
        self.saves_steps = gram.checkpoints is not None
        #: Whether the result can be made row after row, with no tiles and nothing to mirror.
        self.in_one_pass = (
            gram.in_one_pass
            and step is None
            and shard is None
            and not known
            and gram.prepared.block_bytes(whole.rows, whole.columns) - 8 * whole.size < spare // 2
        )
        self._measured = self._predicted = 0.0
        self._lock = threading.Lock()
        if gram.checkpoints is not None:
            gram.checkpoints.interval = self._unsaved_seconds()

    def own_pieces(self) -> list[range]:
        """Those of the gram's that hold a record of this plan, cut to fit the memory."""
        prepared, needed = self.gram.prepared, np.zeros(len(self.gram.dataset), bool)
        for region in self.stored_regions:
            for side in (region.rows, region.columns):
                needed[side.start : side.stop] = True
        pending, pieces = self.gram.own_pieces(), []
        dataset = self.gram.dataset
        if not dataset.square and all(one.columns == dataset.columns for one in self.regions):
            # No other shard has these rows, so the pieces need not be the ones that all share.
            edges = np.flatnonzero(np.diff(needed, prepend=False, append=False)).tolist()
            borders = sorted({*edges, *(one.start for one in pending), len(dataset)})
            pending = [range(start, stop) for start, stop in pairwise(borders)]
        pending.reverse()
        while pending:
            one = pending.pop()
            if not needed[one.start : one.stop].any():
                continue
            if len(one) > prepared.records_at_once and self._own_excess(one):
                pending += [one[len(one) // 2 :], one[: len(one) // 2]]
            else:
                pieces.append(one)
        return pieces

    def _own_excess(self, records: range) -> bool:
        return self.gram.prepared.block_bytes(records[1:], records[:1]) > self._own_bytes

    def take_self_similarities(self) -> None:
        self.gram.take_self_similarities(self.own_pieces(), self.own_lanes)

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
            least = self._least_bytes(tile)
            if needed > least + min(least, _NOTABLE_BYTES):
                return True
        seconds = self.seconds(tile) / self.thread_pool.size
        if self._too_long(tile, seconds, parts):
            return True
        # Tiles shrink towards the end, so that the lanes finish together.
        fair = max(work_left // (2 * self.lanes), self.work // (16 * self.lanes))
        return self.lanes > 1 and seconds > _SHARED_SECONDS and self.tiler.work(tile) > fair

    def _too_long(self, tile: Tile, seconds: float, parts: list[Tile]) -> bool:
        usual = _COOPERATIVE_SECONDS if self.gram.prepared.cooperative else _TILE_SECONDS
        if self._resumable and self.saves_steps:
            return False
        if seconds <= (_UNSAVED_SECONDS if self._resumable else usual):
            return False
        times = [self.seconds(part) / self.thread_pool.size for part in parts]
        if tile.size <= self.gram.prepared.records_at_once and _DEAR * max(times) > seconds:
            return False  # Its pairs go through the loop together.
        cheap = sum(times) <= _DEAR * seconds
        longest = self._unsaved_seconds() if self._resumable else _DEAR_TILE_SECONDS
        return cheap or seconds > longest

    def _unsaved_seconds(self) -> float:
        job = sum(map(self.seconds, self.regions)) / (self.lanes * self.thread_pool.size)
        return min(max(_UNSAVED_SECONDS, _UNSAVED_SHARE * job), _DEAR_TILE_SECONDS)

    def _least_bytes(self, tile: Tile) -> int:
        """The memory of the smallest tile that has this one's heaviest row and column."""
        prepared = self.gram.prepared

        def heaviest(records: range) -> range:
            return records[int(prepared.costs[records.start : records.stop].argmax()) :][:1]

        row, column = heaviest(tile.rows), heaviest(tile.columns)
        pairs = [Tile(row, tile.columns if self.step.whole_rows else column)]
        if tile.diagonal:
            before, after = range(tile.rows.start, row.start), range(row.stop, tile.rows.stop)
            pairs += [Tile(heaviest(before), row)] if before else []
            pairs += [Tile(row, heaviest(after))] if after else []
        # A record's self-similarity is taken to need as much as its entry with itself.
        own = [prepared.block_bytes(one, one) for one in (row, column)]
        return max(*own, *map(self.tile_bytes, pairs))

    def tile_bytes(self, tile: Tile) -> int:
        extra = self.step.entry_bytes + (4 if self.gram.finish.dtype == "float32" else 0)
        added = extra * self.entries(tile) + self.step.record_bytes * sum(tile.shape)
        return self.gram.prepared.block_bytes(tile.rows, tile.columns) + added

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
