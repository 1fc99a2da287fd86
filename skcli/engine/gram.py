"""A matrix that can be computed tile by tile."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.engine.batches import Batched
from skcli.engine.checkpoints import Checkpoints
from skcli.engine.contents import content_key, record_bytes
from skcli.engine.options import Finish
from skcli.engine.tiling import Tile, strips
from skcli.errors import SkcliError, counted, first_few, warn
from skcli.files.store import Saved
from skcli.kernels import vector_trials
from skcli.kernels.base import Kernel, Prepared, RowFiller, RowWise, Settings
from skcli.records.dataset import Dataset
from skcli.runtime.arrays import Floats
from skcli.runtime.memory_use import resident_bytes
from skcli.runtime.progress import Progress
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix import tiles

Values = NDArray[np.floating]

# A strip of a tile stays in the cache while it is finished.
_STRIP_ENTRIES = 1 << 17
_MIRRORED_ROWS = 64
# Enough for threads to touch different huge pages.
_FILLED_ENTRIES = 1 << 20
_OWN_PIECES, _PIECE_SYMBOLS, _PIECE_RECORDS = 128, 4096, 8192
_SLOW_SECONDS = 0.1


class OutOfRange(SkcliError):
    """Values that the stored type cannot hold. Running again cannot help."""


def bits_of(values: NDArray[Any]) -> NDArray[np.unsignedinteger]:
    return values.view(f"u{values.itemsize}")


def warn_of_no_features(ids: list[str]) -> None:
    if ids:
        have, their = ("has", "its") if len(ids) == 1 else ("have", "their")
        warn(
            f"{counted(len(ids), 'record')} {have} no features (empty or too short), so {their} "
            f"entries are all zero: {first_few(ids)}."
        )


class Gram:
    """Prepares a kernel, takes its self-similarities, and turns its blocks into final values.

    `Computation` makes these, with a `prepare` where that takes more than the kernel's own. It
    leaves the self-similarities to the plan, which may need only some.
    """

    def __init__(
        self,
        kernel: Kernel,
        dataset: Dataset[Any],
        settings: Settings,
        finish: Finish,
        prepare: Callable[[], Prepared] | None = None,
    ) -> None:
        self.kernel, self.dataset, self.settings, self.finish = kernel, dataset, settings, finish
        self._normalizes = finish.normalize and not kernel.always_normalized
        self.level, before = vector_level(vector_trials.cosines), resident_bytes()
        alone, prepare = prepare is None, prepare or partial(kernel.prepare, dataset, settings)
        # On a thread, so that Ctrl-C is heard during long compiled loops.
        with Progress("preparing"):
            (self.prepared,) = ThreadPool().finishing(lambda _: prepare(), [None])
        self.checkpoints = Checkpoints(self.saved()) if self.prepared.in_steps else None
        self._selves, self._known = np.zeros(len(dataset)), np.zeros(len(dataset), bool)
        self._derive_norms()
        #: The memory that the records and the prepared kernel take.
        self.held_bytes = record_bytes(dataset) + max(0, resident_bytes() - before)
        if alone:
            self.take_self_similarities(self.own_pieces(), settings.threads)

    def saved(self) -> Saved:
        """What earlier runs and other shards have saved of this matrix."""
        return self.settings.store.saved(self._key)

    def _key(self) -> str:
        # Methods scale their values differently.
        how = self.prepared.method, type(self.prepared).__name__, self.prepared.estimated_error
        return content_key(self.kernel, self.dataset, self.finish, self.settings.seed, how)

    def own_pieces(self) -> list[range]:
        """The runs of records whose self-similarities are taken together, whatever the threads."""
        count, size = len(self.dataset), float(self.dataset.data.sizes().mean()) + 1
        side = min(max(-(-count // _OWN_PIECES), int(_PIECE_SYMBOLS / size)), _PIECE_RECORDS)
        side = max(side, self.prepared.records_at_once)
        if isinstance(self.prepared, Batched):
            side = self.prepared.records_at_once
        return [range(count)[strip] for strip in strips(count, side)]

    def knows(self, tile: Tile) -> bool:
        return all(self._known[side.start : side.stop].all() for side in (tile.rows, tile.columns))

    def take_self_similarities(self, pieces: list[range], threads: int = 1) -> None:
        prepared = self.prepared

        def compute(number: int) -> Floats:
            records, found = pieces[number], np.zeros((2, len(pieces[number])))
            found[0] = prepared.self_similarities(records)
            if prepared.scale_exponents is not None:
                found[1] = prepared.scale_exponents[records.start : records.stop]
            return found

        names = [f"selves-{records.start}-{records.stop}" for records in pieces]
        slow = bool(self.settings.store) and self._own_seconds(pieces) > _SLOW_SECONDS
        thread_pool = ThreadPool(max(1, min(threads, len(pieces))))
        with Progress("self-similarities", sum(map(len, pieces))) as progress:
            for number, found in self.saved().pieces(names, compute, thread_pool, slow):
                span = slice(pieces[number].start, pieces[number].stop)
                self._selves[span], exponents = found.reshape(2, -1)
                self._known[span] = True
                if prepared.scale_exponents is not None and exponents.any():
                    prepared.scale_exponents[span] = exponents
                progress.advance(len(exponents))
        if not (finite := np.isfinite(self._selves)).all():
            raise OutOfRange(f"the values of {self._names(~finite)} overflow float64.")
        self._derive_norms()
        if not self._normalizes:
            self._check_range()

    def _own_seconds(self, pieces: list[range]) -> float:
        """The rough time of the first record alone."""
        first = pieces[0][:1] if pieces else None
        return 0.0 if first is None else self.prepared.block_seconds(first, first)

    def _derive_norms(self) -> None:
        exponents = self.prepared.scale_exponents
        self._exponents = np.zeros(len(self._selves), np.int64) if exponents is None else exponents
        present = self._selves > 0
        halves = np.frexp(self._selves)[1] // 2
        # 1 / √K(x, x) is scale × factor.
        self._scales = 1 / np.sqrt(np.where(present, np.ldexp(self._selves, -2 * halves), 1.0))
        self._factors = np.where(present, np.ldexp(1.0, -halves), 0.0)
        self._inverse_norms = self._scales * self._factors if self._normalizes else None

    def _names(self, chosen: NDArray[np.bool_]) -> str:
        return first_few([self.dataset.ids[i] for i in np.flatnonzero(chosen)])

    def _log2_selves(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self._selves > 0, np.log2(self._selves) + 2 * self._exponents, 0.0)

    def _check_range(self) -> None:
        limits = np.finfo(self.finish.dtype)
        powers = self._log2_selves() * self.finish.degree
        outside = (powers >= limits.maxexp - 1e-6) | (powers < limits.minexp)
        if outside.any():
            worst = powers[np.argmax(np.abs(powers))] * np.log10(2)
            raise OutOfRange(
                f"without normalisation, the values of {self._names(outside)} reach about "
                f"1e{worst:.0f}, outside the range of {self.finish.dtype}. Drop --no-normalize."
            )

    def warn_of_empty_records(self, rows_only: bool = False) -> None:
        empty = self._known & (self._selves <= 0)
        if rows_only:
            empty[: self.dataset.rows.start] = False
        warn_of_no_features([self.dataset.ids[record] for record in np.flatnonzero(empty)])

    def self_similarities(self, records: range) -> Floats:
        """Unnormalised K(x, x), or -1 for a record that a shard does not need.

        A value outside float64's range becomes the nearest inside it.
        """
        span, limits = slice(records.start, records.stop), np.finfo(np.float64)
        with np.errstate(over="ignore", under="ignore"):
            values = np.ldexp(self._selves[span], 2 * self._exponents[span])
        values = np.where(self._selves[span] > 0, np.clip(values, limits.tiny, limits.max), 0.0)
        return np.where(self._known[span], values, -1.0)

    def log_self_similarities(self, records: range) -> Floats | None:
        """ln K(x, x), 0 for a record without features, if any K(x, x) is beyond float64."""
        powers = self._log2_selves()
        if np.all((powers < 1024) & (powers >= -1022)):
            return None
        return powers[records.start : records.stop] * np.log(2)

    @property
    def in_one_pass(self) -> bool:
        return isinstance(self.prepared, RowWise) and self.prepared.in_one_pass

    def values(self, tile: Tile, thread_pool: ThreadPool) -> Values:
        """The tile's final values; both triangles, if it lies on the diagonal."""
        finishers = thread_pool if tile.size > 4 * _STRIP_ENTRIES else ThreadPool()
        if self.in_one_pass:
            fill, block = self._row_filler(tile.columns), np.empty(tile.shape)
            rows = strips(len(tile.rows), _FILLED_ENTRIES // len(tile.columns))
            finishers.map(lambda strip: fill(tile.rows[strip], block[strip]), rows)
        elif tile.diagonal and len(tile.rows) == 1:
            block = np.empty((1, 1))
        else:
            block = self._block(tile, thread_pool)
            if self._normalizes:
                finishers.map(lambda strip: self._normalize(tile, block, strip), _strips_of(tile))
            if tile.diagonal:
                bits, lower = bits_of(block), strips(len(block), _MIRRORED_ROWS)
                finishers.map(lambda strip: tiles.mirror(bits, strip.start, strip.stop), lower)
        return self._finished(tile, block, finishers)

    def _block(self, tile: Tile, thread_pool: ThreadPool) -> Floats:
        if self.checkpoints is None:
            return self.prepared.block(tile.rows, tile.columns, thread_pool)
        checkpoint = self.checkpoints.of(tile)
        return self.prepared.block_in_steps(tile.rows, tile.columns, thread_pool, checkpoint)

    def row_maker(self) -> Callable[[range], Values]:
        """Gives the final values of any whole rows. Only for a matrix that is `in_one_pass`."""
        columns = self.dataset.columns
        fill = self._row_filler(columns)

        def make(rows: range) -> Values:
            fill(rows, block := np.empty((len(rows), len(columns))))
            return self._finished(Tile(rows, columns), block, ThreadPool())

        return make

    def _row_filler(self, columns: range) -> RowFiller:
        assert isinstance(self.prepared, RowWise)
        return self.prepared.row_filler(columns, self._inverse_norms)

    def _finished(self, tile: Tile, block: Floats, thread_pool: ThreadPool) -> Values:
        if tile.rows.start in tile.columns:
            selves = self._selves[tile.rows.start : tile.rows.stop]
            square = block[:, tile.rows.start - tile.columns.start :]
            np.fill_diagonal(square, selves > 0 if self._normalizes else selves)
        values = block if self.finish.dtype == "float64" else np.empty(tile.shape, np.float32)
        scaled = not self._normalizes and not self.in_one_pass
        if scaled or self.finish.degree != 1 or values is not block:
            thread_pool.map(
                lambda strip: self._convert(tile, block, values, strip), _strips_of(tile)
            )
        return values

    def _normalize(self, tile: Tile, block: Floats, strip: slice) -> None:
        rows, columns = (slice(span.start, span.stop) for span in (tile.rows[strip], tile.columns))
        if not self.kernel.positive_semidefinite:
            # The compiled loop takes any value above 1 for a rounding error.
            assert self._inverse_norms is not None
            part = block[strip]
            part *= self._inverse_norms[rows, None] * self._inverse_norms[columns]
            part[np.abs(part - 1) < 1e-14] = 1
            if not np.isfinite(np.triu(part, strip.start + 1) if tile.diagonal else part).all():
                raise OutOfRange(f"some values of {self.kernel.name} overflow float64.")
        elif not tiles.normalize(
            block[strip],
            self._scales[rows],
            self._factors[rows],
            self._scales[columns],
            self._factors[columns],
            strip.start if tile.diagonal else -1,
            self.level,
        ):
            raise OutOfRange(f"some values of {self.kernel.name} overflow float64.")

    def _convert(self, tile: Tile, block: Floats, values: Values, strip: slice) -> None:
        rows, columns = (slice(span.start, span.stop) for span in (tile.rows[strip], tile.columns))
        part = block[strip]
        with np.errstate(over="ignore", under="ignore"):
            if not self._normalizes and self.prepared.scale_exponents is not None:
                np.ldexp(part, self._exponents[rows, None] + self._exponents[columns], out=part)
            if self.finish.degree != 1 or values is not block:
                values[strip] = _power(part, self.finish.degree)
        if not (self._normalizes or np.isfinite(values[strip]).all()):
            raise OutOfRange(f"some values of {self.kernel.name} overflow {self.finish.dtype}.")


def _strips_of(tile: Tile) -> list[slice]:
    return strips(len(tile.rows), _STRIP_ENTRIES // len(tile.columns))


def _power(block: Floats, degree: int) -> Floats:
    """By multiplication alone, which rounds alike on every CPU; a library's pow does not."""
    if degree == 1:
        return block
    result = _power(block * block, degree // 2)
    return np.multiply(result, block, out=result) if degree % 2 else result
