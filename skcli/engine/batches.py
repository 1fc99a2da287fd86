"""Rows that are too many to prepare at once.

A row's values depend only on itself and the reference set. So each tile can prepare the kernel for
just those, and memory stops growing with the features of all the rows.
"""

import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from skcli.engine.contents import held_symbols
from skcli.engine.tiling import Tile, Tiler
from skcli.files.store import Store
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.unit_costs import EngineCost
from skcli.records.dataset import Dataset
from skcli.runtime.allocator import collect_if_alive
from skcli.runtime.arrays import Floats, offsets_of
from skcli.runtime.thread_pool import ThreadPool

# A generous guess at what preparing a kernel takes for each symbol or node.
_PREPARED_BYTES = 96
# Preparing takes about so many times the memory that it keeps.
_PEAK_TO_KEPT = 3
# Every batch prepares the reference set again, so it should be the lesser part.
_LEAST_BATCH = 2
_BATCH_RECORDS = 16_384
_LONG_RECORD = 1 << 20


def needs_batches(kernel: Kernel, dataset: Dataset[Any], settings: Settings) -> bool:
    if dataset.square:
        return False
    sizes = dataset.data.sizes() + 1
    reference, rows = (int(part.sum()) for part in np.split(sizes, [dataset.reference_count]))
    if rows <= 4 * _LEAST_BATCH * reference:
        return False
    symbol_bytes, room = _symbol_bytes(kernel, dataset, settings), settings.memory_left() / 2
    # No batch would fit, and the kernel knows best what such a record takes.
    if sizes.max() > max(_LONG_RECORD, room / symbol_bytes):
        return False
    return symbol_bytes * min(rows, held_symbols(dataset) + len(dataset)) > room


def _symbol_bytes(kernel: Kernel, dataset: Dataset[Any], settings: Settings) -> int:
    symbols = int(dataset.data.sizes().sum()) + len(dataset)
    return max(_PREPARED_BYTES, int(kernel.least_bytes(dataset, settings) / symbols))


class Batched(Prepared):
    def __init__(self, kernel: Kernel, dataset: Dataset[Any], settings: Settings) -> None:
        self._kernel, self._dataset = kernel, dataset
        share = settings.memory_left() // (2 * settings.threads)
        self._settings = replace(settings, threads=1, memory=share, budget=None, store=Store())
        self._symbol_bytes = _symbol_bytes(kernel, dataset, settings)
        self.costs = dataset.data.sizes() + 1.0
        self._symbols = offsets_of(dataset.data.sizes() + 1)
        reference = self._size(dataset.columns)
        self.tile_side = max(_BATCH_RECORDS, 2 * _LEAST_BATCH * len(dataset.columns))

        # As few rows as any batch has show what the kernel really takes.
        first = dataset.rows[: max(1, int(_LEAST_BATCH * reference / self.costs.mean()))]
        before = settings.budget.used() if settings.budget else 0
        subset = self._subset(first)
        sample = kernel.prepare(subset, self._settings)
        if settings.budget is not None:
            peak = _PEAK_TO_KEPT * (settings.budget.used() - before)
            self._symbol_bytes = max(self._symbol_bytes, peak // self._prepared_symbols(first))
        symbols = max(share // self._symbol_bytes, _LEAST_BATCH * reference)
        self.records_at_once = max(1, min(self.tile_side, int(symbols / self.costs.mean())))
        self.method, self.exact = sample.method, sample.exact
        self.estimated_error, self.estimate_fit = sample.estimated_error, sample.estimate_fit
        work = self._size(first) * reference
        self.unit_seconds = sample.block_seconds(subset.rows, dataset.columns) / work
        self.scale_exponents = self._exponents = np.zeros(len(dataset), np.int64)

    def _size(self, records: range) -> int:
        return int(self._symbols[records.stop] - self._symbols[records.start])

    def _subset(self, rows: range) -> Dataset[Any]:
        dataset, count = self._dataset, self._dataset.reference_count
        data = dataset.data.take(np.r_[:count, rows.start : rows.stop])
        return Dataset(
            data, dataset.ids[:count] + dataset.ids[rows.start : rows.stop], count, False
        )

    def _on_subset(self, rows: range, work: Callable[[Dataset[Any]], Floats]) -> Floats:
        subset = self._subset(rows)
        result, dropped = work(subset), weakref.ref(subset.data)
        del subset
        collect_if_alive(dropped)
        return result

    def self_similarities(self, records: range) -> Floats:
        count = self._dataset.reference_count
        rows = range(max(records.start, count), max(records.stop, count + 1))
        return self._on_subset(rows, partial(self._self_similarities, records))

    def _self_similarities(self, records: range, subset: Dataset[Any]) -> Floats:
        prepared, local = self._kernel.prepare(subset, self._settings), subset.rows
        first = min(records.start, local.start)
        wanted = slice(first, first + len(records))
        selves = prepared.self_similarities(range(local.stop))[wanted]
        if prepared.scale_exponents is not None:
            self._exponents[records.start : records.stop] = prepared.scale_exponents[wanted]
        return selves

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        return self._on_subset(rows, partial(self._block, rows, columns, thread_pool))

    def _block(
        self, rows: range, columns: range, thread_pool: ThreadPool, subset: Dataset[Any]
    ) -> Floats:
        prepared, tiler = self._kernel.prepare(subset, self._settings), Tiler(subset)
        prepared.self_similarities(range(len(subset)))
        block = np.empty((len(rows), len(columns)))
        pending = [Tile(subset.rows, columns)]
        while pending:
            tile = pending.pop()
            too_large = prepared.block_bytes(tile.rows, tile.columns) > max(
                self._settings.memory, 1 << 22
            )
            if (too_large or max(tile.shape) > prepared.tile_side) and tiler.parts(tile):
                pending += tiler.parts(tile)
                continue
            top, left = tile.rows.start - subset.rows.start, tile.columns.start - columns.start
            part = prepared.block(tile.rows, tile.columns, thread_pool)
            block[top : top + len(tile.rows), left : left + len(tile.columns)] = part
        # Another batch may have chosen another method, which scales its values differently.
        shifts = -self._exponents[np.r_[: subset.reference_count, rows.start : rows.stop]]
        if prepared.scale_exponents is not None:
            shifts += prepared.scale_exponents
        if shifts.any():
            both = shifts[subset.rows.start :, None] + shifts[columns.start : columns.stop]
            np.ldexp(block, both, out=block)
        return block

    def _prepared_symbols(self, rows: range) -> int:
        return self._size(self._dataset.columns) + self._size(rows)

    def block_bytes(self, rows: range, columns: range) -> int:
        return 20 * len(rows) * len(columns) + self._symbol_bytes * self._prepared_symbols(rows)

    def block_seconds(self, rows: range, columns: range) -> float:
        preparing = EngineCost.PREPARE * self._prepared_symbols(rows)
        return super().block_seconds(rows, columns) + preparing
