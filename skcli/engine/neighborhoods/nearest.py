"""Neighbours found by the kernel itself. The matrix against the unlabelled set is never held."""

import math
import weakref
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from skcli.engine.contents import content_key
from skcli.engine.driver import run_plan
from skcli.engine.nearest import PLACE_BYTES, Best, KeepBest, Ranking
from skcli.engine.neighborhoods.unlabeled import Cursor, Unlabeled
from skcli.engine.options import Finish
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile, strips
from skcli.files.store import Store
from skcli.records.dataset import against_reference
from skcli.records.sequences import Sequences
from skcli.runtime.allocator import collect_if_alive, limit_freed_memory
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.dry_run import DryRun, Stopwatch
from skcli.runtime.partition import parts
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

if TYPE_CHECKING:
    from skcli.engine.computation import Computation

# A generous guess at what a prepared kernel holds for each symbol; it sizes the parts.
_SYMBOL_BYTES = 256
_FEWEST_SYMBOLS, _MOST_SYMBOLS = 1 << 12, 1 << 22
_MOST_RECORDS = 1 << 15
# The search is saved in up to so many pieces, each with at least so many pairs of symbols.
_PIECES, _PIECE_PAIRS = 32, 2e10
# A dry run searches if that takes this long at most.
_SEARCHED_SECONDS = 0.6


def nearest_neighbors(search: "Computation", unlabeled: Unlabeled, count: int) -> list[list[int]]:
    """Up to `count` for each record, the most similar first. Similarity 0 makes no neighbour."""
    records, settings = search.dataset.data, search.settings
    what = f"ranking the neighbours of {len(records):,} records"
    settings.require_memory(2 * PLACE_BYTES * count * len(records), what, "lower --top-neighbors")
    limit_freed_memory(settings.memory, settings.threads)
    sizes, ranking = unlabeled.sizes(), Ranking(len(records), count)
    searcher, pieces = _Searcher(search, unlabeled, count), [_whole(records, sizes)]
    if settings.store or settings.dry_run is not None:
        pieces = _pieces(records, sizes)
    if settings.dry_run is not None and searcher.skipped(pieces[0], sizes, settings.dry_run):
        return _stand_ins(len(records), len(sizes), count)

    saved = settings.store.saved(
        lambda: content_key(search.kernel, search.dataset, unlabeled.file.sha256, count)
    )
    names = ["neighbours-{}-{}-{}-{}".format(*piece.edges) for piece in pieces]
    with Progress("neighbours", len(records) * len(sizes)) as progress:
        searched: set[int] = set()

        def compute(number: int) -> Floats:
            searched.add(number)
            return searcher.best(pieces[number], progress)

        for number, found in saved.pieces(names, compute, ThreadPool(), slow=len(pieces) > 1):
            values, indices = found.reshape(2, -1, count)
            ranking.add(Best(pieces[number].rows.start, values, indices.astype(np.int64)))
            progress.advance(0 if number in searched else pieces[number].size)
    return [row[row >= 0].tolist() for row in ranking.finish().indices]


def _whole(records: Sequences, sizes: Int64s) -> Tile:
    return Tile(range(len(records)), range(len(sizes)))


def _pieces(records: Sequences, sizes: Int64s) -> list[Tile]:
    """Records by candidates. They follow from the sizes alone, and are as square as can be."""
    ours, theirs = float(records.sizes().sum() + 1), float(sizes.sum() + 1)
    wanted = min(_PIECES, math.ceil(ours * theirs / _PIECE_PAIRS))
    across = min(wanted, math.ceil(math.sqrt(wanted * theirs / ours)))

    def bands(total: int, count: int) -> list[range]:
        return [range(total)[strip] for strip in strips(total, math.ceil(total / count))]

    grid = product(bands(len(records), math.ceil(wanted / across)), bands(len(sizes), across))
    return [Tile(rows, columns) for rows, columns in grid]


def _stand_ins(records: int, candidates: int, count: int) -> list[list[int]]:
    """Neighbours at random, which take about as long to pool as the real ones."""
    firsts = np.random.default_rng(0).integers(candidates, size=(records, 1))
    return list(((firsts + np.arange(min(count, candidates))) % candidates).tolist())


class _Searcher:
    def __init__(self, search: "Computation", unlabeled: Unlabeled, count: int) -> None:
        self._cursor, self._count = Cursor(unlabeled), count
        # Half of the memory is for what the kernel prepares, and half for its tiles.
        half = search.settings.memory_left() // 2
        share = replace(search.settings, method="auto", memory=half, store=Store(), dry_run=None)
        self._search = replace(search, settings=share, finish=Finish())
        self._symbols = min(_MOST_SYMBOLS, max(_FEWEST_SYMBOLS, half // _SYMBOL_BYTES // 2))

    def _parts(self, piece: Tile) -> Iterator[tuple[Tile, "Computation"]]:
        records, first = self._search.dataset.data.span(piece.rows), piece.columns.start
        for candidates in self._cursor.chunks(piece.columns, self._symbols, _MOST_RECORDS):
            for rows in parts(records.sizes() + 1, self._symbols):
                part = Tile(rows, range(first, first + len(candidates)))
                yield part, self._against(candidates, records.span(rows))
            first += len(candidates)

    def _against(self, candidates: Sequences, records: Sequences) -> "Computation":
        dataset = against_reference(candidates, records)
        return replace(self._search, dataset=dataset, step=KeepBest(self._count, dataset))

    def best(self, piece: Tile, progress: Progress) -> Floats:
        """The similarities of its rows' best candidates, and their positions."""
        ranking = Ranking(len(piece.rows), self._count)
        for part, computation in self._parts(piece):
            _rank(computation.plan(), ranking, part.rows.start, part.columns.start)
            progress.advance(part.size)
            dropped = weakref.ref(computation.dataset.data)
            del computation
            collect_if_alive(dropped)
        best = ranking.finish()
        return np.stack([best.values, best.indices], dtype=np.float64)

    def skipped(self, piece: Tile, sizes: Int64s, dry_run: DryRun) -> bool:
        """Whether the search is too long for a dry run, which then notes its time."""
        from skcli.engine.forecast import forecast

        stopwatch, account = Stopwatch(), DryRun()
        _, one = next(self._parts(piece))
        plan = replace(one, settings=replace(one.settings, dry_run=account)).plan()
        tiles, weights = forecast(plan, brief=True), one.dataset.data.sizes() + 1.0
        timed = math.prod(part.sum() for part in np.split(weights, [one.dataset.reference_count]))
        whole = (self._search.dataset.data.sizes() + 1.0).sum() * (sizes + 1.0).sum()
        seconds = (account.seconds() + tiles.seconds) * whole / timed
        long = bool(seconds > _SEARCHED_SECONDS)
        dry_run.skip(long * seconds - stopwatch.seconds())
        dry_run.peak_bytes = max(dry_run.peak_bytes, tiles.memory_bytes)
        return long


def _rank(plan: Plan, ranking: Ranking, first_row: int, first_candidate: int) -> None:
    def add(_: Tile, found: list[Best]) -> None:
        for best in found:
            indices = np.where(best.indices < 0, -1, best.indices + first_candidate)
            ranking.add(Best(first_row + best.first_row, best.values, indices))

    run_plan(plan, add)
