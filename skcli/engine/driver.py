"""Runs a matrix's tiles on threads."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from skcli.engine.gram import Values, bits_of
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile, strips
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix.tiles import transpose

#: Takes finished tiles, from several threads at once.
Sink = Callable[[Tile, Any], None]
#: Computes tiles into a sink, and yields each when it is there.
Runner = Callable[[Plan, Iterator[Tile], Sink], Iterator[Tile]]

# The columns of a tile that are transposed together.
_TURNED_COLUMNS = 64
_STREAMED_ENTRIES = 1 << 19


def on_threads(plan: Plan, tiles: Iterator[Tile], sink: Sink) -> Iterator[Tile]:
    def compute(tile: Tile) -> Tile:
        started = time.perf_counter()
        result = plan.compute(tile)
        plan.observe(tile, time.perf_counter() - started)
        sink(tile, result)
        return tile

    # The tiles have the threads; BLAS must not start its own on top.
    with threadpool_limits(1, "blas"):
        yield from ThreadPool(plan.lanes).finishing(compute, tiles)


def run_plan(
    plan: Plan,
    sink: Sink,
    show_progress: bool = False,
    finished: Sequence[Tile] = (),
    runner: Runner = on_threads,
) -> None:
    left = plan.work - sum(map(plan.tiler.work, finished))
    checkpoints, counted = plan.gram.checkpoints, defaultdict[Tile, float](float)

    def advance(tile: Tile, share: float) -> None:
        counted[tile] += share
        progress.advance(share * plan.tiler.work(tile) / left)

    if checkpoints is not None:
        checkpoints.advance = advance
    with Progress(plan.gram.kernel.name, 1.0, show_progress) as progress:
        for tile in runner(plan, plan.tiles(finished), sink):
            advance(tile, 1 - counted[tile])
            del counted[tile]
            if checkpoints is not None:
                checkpoints.discard(tile)


def run_rows(plan: Plan, sink: Sink, finished: Sequence[range] = ()) -> None:
    """Hand over a plan that is `in_one_pass` as strips of whole rows, each while it is in cache."""
    gram, (whole,) = plan.gram, plan.regions
    make = gram.row_maker()
    # A strip, its powers and its narrower copy share the thread's memory.
    entries = min(_STREAMED_ENTRIES, plan.lanes * plan.lane_bytes // (64 * gram.settings.threads))

    def compute(rows: range) -> int:
        sink(Tile(rows, whole.columns), make(rows))
        return len(rows)

    done = sorted(edge for rows in finished for edge in (rows.start, rows.stop))
    edges = [whole.rows.start, *done, whole.rows.stop]
    gaps, height = list(map(range, edges[::2], edges[1::2])), entries // len(whole.columns)
    pending = (gap[strip] for gap in gaps for strip in strips(len(gap), height))
    with Progress(gram.kernel.name, sum(map(len, gaps))) as progress:
        for count in ThreadPool(gram.settings.threads).finishing(compute, pending):
            progress.advance(count)


def compute_array(plan: Plan, show_progress: bool = False, runner: Runner = on_threads) -> Values:
    """The whole matrix in memory. The plan's step must keep the shape of its tiles."""
    gram, dataset, whole = plan.gram, plan.gram.dataset, Tile.whole(plan.gram.dataset)
    if plan.in_one_pass and plan.dtype == "float64":
        return gram.values(whole, ThreadPool(gram.settings.threads))
    # Untouched pages cost nothing, so a single tile can simply take this array's place.
    matrix: Values = np.empty(whole.shape, plan.dtype)

    def place(tile: Tile, values: Values) -> None:
        nonlocal matrix
        if values.shape == matrix.shape:
            matrix = values
            return
        first = tile.rows.start - dataset.rows.start
        rows = slice(first, first + len(tile.rows))
        columns = slice(tile.columns.start, tile.columns.stop)
        matrix[rows, columns] = values
        if dataset.square and not tile.diagonal:
            source, image = bits_of(values), bits_of(matrix)[columns, rows]
            for strip in strips(len(tile.columns), _TURNED_COLUMNS):
                transpose(source[:, strip], image[strip])

    run_plan(plan, place, show_progress, runner=runner)
    return matrix
