"""Neighbours found by the kernel itself. The matrix against the unlabelled set is never held."""

from dataclasses import replace

import numpy as np

from skcli.arrays import offsets_of
from skcli.engine.driver import run_plan
from skcli.engine.gram import Gram
from skcli.engine.nearest import PLACE_BYTES, Best, KeepBest, Ranking
from skcli.engine.options import Finish
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.errors import UsageError
from skcli.heap import limit_freed_memory
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.pooling.unlabeled import Unlabeled
from skcli.parts import parts
from skcli.progress import Progress
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.resources import readable_size

# A generous guess at what a prepared kernel holds for each symbol; it sizes the parts.
_SYMBOL_BYTES = 256
_FEWEST_SYMBOLS, _MOST_SYMBOLS = 1 << 12, 1 << 22
_MOST_RECORDS = 1 << 15


def nearest_neighbors(
    kernel: Kernel, records: Sequences, unlabeled: Unlabeled, count: int, settings: Settings
) -> list[list[int]]:
    """Up to `count` for each record, the most similar first. Similarity 0 makes no neighbour."""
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
                gram = Gram(kernel, _against(records.span(part), candidates), share, Finish())
                _rank(gram, ranking, count, part.start, first_candidate)
                del gram  # Before the next is made.
                progress.advance(len(part) * len(candidates))
            first_candidate += len(candidates)
    return [row[row >= 0].tolist() for row in ranking.finish().indices]


def _against(rows: Sequences, columns: Sequences) -> Dataset[Sequences]:
    offsets = offsets_of(np.concatenate([columns.sizes(), rows.sizes()]))
    joint = Sequences(np.concatenate([columns.symbols, rows.symbols]), offsets, columns.alphabet)
    return Dataset(joint, [""] * len(joint), len(columns), square=False)


def _rank(gram: Gram, ranking: Ranking, count: int, first_row: int, first_candidate: int) -> None:
    def add(_: Tile, found: list[Best]) -> None:
        for best in found:
            indices = np.where(best.indices < 0, -1, best.indices + first_candidate)
            ranking.add(Best(first_row + best.first_row, best.values, indices))

    run_plan(Plan(gram, KeepBest(count, gram.dataset)), add)
