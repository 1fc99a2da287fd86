"""Neighbours found by the kernel itself. The matrix against the unlabelled set is never held."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from skcli.engine.driver import run_plan
from skcli.engine.nearest import PLACE_BYTES, Best, KeepBest, Ranking
from skcli.engine.neighborhoods.unlabeled import Unlabeled
from skcli.engine.options import Finish
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.errors import UsageError
from skcli.records.dataset import against_reference
from skcli.runtime.allocator import limit_freed_memory
from skcli.runtime.partition import parts
from skcli.runtime.progress import Progress
from skcli.runtime.resources import readable_size

if TYPE_CHECKING:
    from skcli.engine.computation import Computation

# A generous guess at what a prepared kernel holds for each symbol; it sizes the parts.
_SYMBOL_BYTES = 256
_FEWEST_SYMBOLS, _MOST_SYMBOLS = 1 << 12, 1 << 22
_MOST_RECORDS = 1 << 15


def nearest_neighbors(search: "Computation", unlabeled: Unlabeled, count: int) -> list[list[int]]:
    """Up to `count` for each record, the most similar first. Similarity 0 makes no neighbour."""
    records, settings = search.dataset.data, search.settings
    needed = PLACE_BYTES * count * len(records)
    if needed > max(settings.memory, 1 << 24):
        raise UsageError(
            f"ranking the neighbours of {len(records):,} records needs {readable_size(needed)}, "
            f"but --memory is {readable_size(settings.memory)}. Raise it, or lower --top-neighbors."
        )
    limit_freed_memory(settings.memory, settings.threads)
    ranking = Ranking(len(records), count)
    # Half of the memory is for what the kernel prepares, and half for its tiles.
    share = replace(settings, method="auto", memory=settings.memory // 2, progress=False)
    symbols = min(_MOST_SYMBOLS, max(_FEWEST_SYMBOLS, share.memory // _SYMBOL_BYTES // 2))
    first_candidate = 0
    with Progress("neighbours", len(records) * len(unlabeled), settings.progress) as progress:
        for candidates in unlabeled.chunks(symbols, _MOST_RECORDS):
            for part in parts(records.sizes() + 1, symbols):
                dataset = against_reference(candidates, records.span(part))
                step = KeepBest(count, dataset)
                one = replace(search, dataset=dataset, settings=share, finish=Finish(), step=step)
                _rank(one.plan(), ranking, part.start, first_candidate)
                progress.advance(len(part) * len(candidates))
            first_candidate += len(candidates)
    return [row[row >= 0].tolist() for row in ranking.finish().indices]


def _rank(plan: Plan, ranking: Ranking, first_row: int, first_candidate: int) -> None:
    def add(_: Tile, found: list[Best]) -> None:
        for best in found:
            indices = np.where(best.indices < 0, -1, best.indices + first_candidate)
            ranking.add(Best(first_row + best.first_row, best.values, indices))

    run_plan(plan, add)
