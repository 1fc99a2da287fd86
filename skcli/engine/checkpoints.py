"""Saves the running sums of the tiles that are computed in steps."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

from skcli.engine.tiling import Tile, strips
from skcli.files.store import Saved, key_of
from skcli.kernels.checkpoint import Checkpoint

_BAND_BYTES = 1 << 20
# A tile that will end within so many intervals of its last save is not saved again.
_LAST_STRETCH = 1.2


class Checkpoints:
    def __init__(self, saved: Saved) -> None:
        self.saved = saved
        #: The most work that may go unsaved, in seconds.
        self.interval = float("inf")
        #: Hears of each further share of a tile that is done.
        self.advance: Callable[[Tile, float], None] = lambda tile, share: None
        #: The share of each tile that an earlier run had done.
        self.inherited: dict[Tile, float] = {}

    def of(self, tile: Tile) -> Checkpoint:
        return _TileCheckpoint(self, tile)

    def discard(self, tile: Tile) -> None:
        for name in self.saved.names(_prefix(tile)):
            self.saved.remove(name)


def _prefix(tile: Tile) -> str:
    return "sums-{}-{}-{}-{}-".format(*tile.edges)


class _TileCheckpoint(Checkpoint):
    def __init__(self, owner: Checkpoints, tile: Tile) -> None:
        self._owner, self._tile = owner, tile

    def steps(
        self, recipe: object, count: int, sums: Sequence[NDArray[Any]], triangle: bool = False
    ) -> Iterator[int]:
        owner, saved = self._owner, self._owner.saved
        form = [(array.shape, array.dtype.str) for array in sums]
        prefix = f"{_prefix(self._tile)}{key_of(repr(recipe), count, form, triangle)}-"
        bands = [band for array in sums for band in _bands(array, triangle)] if saved else []
        names = sorted(saved.names(prefix))
        latest = next((name for name in reversed(names) if saved.read_into(name, bands)), None)
        first = 0 if latest is None else int(latest.removeprefix(prefix))
        if first:
            owner.inherited[self._tile] = first / count
            owner.advance(self._tile, first / count)
        # The last two saves. The newer stays whole while the older is written over.
        older, longest = None, 0.0
        started = last_saved = time.monotonic()
        for step in range(first, count):
            before = time.monotonic()
            yield step
            owner.advance(self._tile, 1 / count)
            now, done, interval = time.monotonic(), step + 1, owner.interval
            longest = max(now - before, 0.8 * longest)
            end = now + (now - started) / (done - first) * (count - done)
            due = now + longest - last_saved > interval
            if saved and due and done < count and end - last_saved > _LAST_STRETCH * interval:
                if saved.write(name := f"{prefix}{done:012}", bands, over=older):
                    older, latest = latest, name
                last_saved = time.monotonic()


def _bands(array: NDArray[Any], triangle: bool) -> list[NDArray[Any]]:
    """Views that cover what matters of the array."""
    if array.ndim > 2 and array.shape[-1] == array.shape[-2]:
        return [band for layer in array for band in _bands(layer, triangle)]
    rows = strips(len(array), _BAND_BYTES // max(1, array[:1].nbytes))
    square = triangle and array.ndim == 2 and array.shape[0] == array.shape[1]
    return [array[band, band.start :] if square else array[band] for band in rows]
