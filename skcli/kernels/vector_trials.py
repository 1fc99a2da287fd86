"""Small cases that each family of vector loops must get right before its first use.

Each takes about a millisecond, fills more than one vector of the widest level, and leaves a rest.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli.runtime.simd import VectorLevel


def scrambled(count: int, bound: int) -> Int32s:
    """Numbers below `bound` with no pattern. Importing numpy.random takes longer than any trial."""
    steps = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return ((steps * (steps >> np.uint64(29)) >> np.uint64(40)) % np.uint64(bound)).astype(np.int32)


def _runs(count: int, length: int, window: int) -> Int64s:
    """Of equally long records: their starts, their windows and their numbers."""
    records = np.arange(count)
    return np.stack([length * records, np.full(count, length - window + 1), records])


def hamming_scan(level: VectorLevel) -> Floats:
    from skcli_ext.hamming.scan import scan_lanes, scan_scalar

    symbols, columns, sums = scrambled(530 * 12, 3), _runs(530, 12, 6), np.zeros((2, 530))
    weights, rows = np.array([0.0, 0, 1, 3, 7, 20, 50]), np.ascontiguousarray(columns[:, :2])
    if level == VectorLevel.SCALAR:
        scan_scalar(symbols, weights, True, rows, columns, False, sums, None)
    else:
        scan_lanes(symbols, 3, weights, 5, 8 * level.bytes, rows, columns, False, sums, None)
    return sums


def hamming_filter(level: VectorLevel) -> Floats:
    from skcli_ext.hamming.filter import SeedSearch

    symbols, sums = scrambled(4 * 60, 2), np.zeros((3, 4, 4))
    # Contexts of one, two and four vectors.
    for window, block in zip((12, 24, 40), sums, strict=True):
        weights, runs = np.maximum(np.arange(window + 1.0) - window // 2, 0), _runs(4, 60, window)
        search = SeedSearch(symbols, 2, weights, window // 2 + 1, [0b11011], runs, 4, block, None)
        search.search(0, 0, 1, level)
    return sums


def hamming_sort(level: VectorLevel) -> Floats:
    from skcli_ext.hamming.projections import BitIndex, BitTables, Tables, Tile

    def tile(count: int, rows: int) -> Tile:
        starts = 24 * np.arange(count)
        return Tile(symbols, starts, starts + 24, np.arange(count + 1), rows, 3, 5)

    symbols, masks = scrambled(532 * 24, 5), np.array([0b111], np.uint64)
    both, sums, indexed = tile(532, 2), np.zeros((3, 2, 530), np.uint64), np.zeros((1, 2, 530))
    for tables in (
        BitTables(both, masks, 3, level, sums[0]),
        Tables(both, masks, 3, False, level, sums[1]),
        Tables(both, masks, 3, True, level, sums[2]),
    ):
        tables.project()
        tables.multiply(1)
    BitIndex(tile(530, 530), 0b111, level).fill(
        tile(2, 2), np.ones(2), np.full(530, 0.01), indexed[0]
    )
    return np.concatenate([sums.astype(np.float64), indexed])


def sparse_products(level: VectorLevel) -> Floats:
    from skcli_ext.sparse import products

    values, none = np.zeros((3, 2, 2, 150)), np.zeros(0, np.int32)
    for kind, pair in zip((np.uint16, np.float32, np.float64), values, strict=True):
        lanes = products.PANEL_BYTES // np.dtype(kind).itemsize
        shape = -(-150 // lanes), 5, lanes
        panels = scrambled(int(np.prod(shape)), 9).astype(kind).reshape(shape)
        common = np.array([[0, 2, 5]]), np.arange(5, dtype=np.int32), np.arange(2, 7, dtype=kind)
        listed = np.zeros(3, np.int64), none, none.astype(kind)
        lists, sums = products.invert(*listed, 0), np.zeros((2, shape[0] * lanes), kind)
        for minimum, block in enumerate(pair):
            rows, columns = (None, None) if minimum else (np.ones(2), np.full(150, 0.005))
            arguments = sums, panels, common, lists, listed, bool(minimum), False
            products.fill_rows(*arguments, rows, columns, block, level)
    return values


def cosines(level: VectorLevel) -> Floats:
    from skcli_ext.matrix.tiles import normalize

    block = scrambled(2 * 37, 9).reshape(2, 37).astype(np.float64) - 2
    scales = 1 / (1.0 + scrambled(37, 5))
    normalize(block, scales[:2], np.ones(2), scales, np.full(37, 0.5), -1, level)
    return block


def weighted_degree(level: VectorLevel) -> Floats:
    from skcli_ext.kmer.weighted_degree import pair_totals

    codes = scrambled(37 * 20, 3).reshape(37, 20)
    typed: list[Any] = [codes.astype(np.uint16), codes.astype(np.uint32)]
    return np.stack([pair_totals(one[:3], one, 4, False, level) for one in typed])


def subsequence(level: VectorLevel) -> Floats:
    from skcli_ext.subsequence.dynamic import pair_values

    sequences = Sequences(scrambled(12 * 15, 3), 15 * np.arange(13), Alphabet("", tuple("abc"), 3))
    first, second, unscaled = np.arange(11), np.full(11, 11), np.zeros(11, np.int32)
    values = []
    for by_gaps in (False, True):
        problem: Any = SimpleNamespace(
            sequences=sequences, shortest=2, longest=6, decay=0.7, by_gaps=by_gaps
        )
        for method in ("dense", "sparse"):
            found = pair_values(problem, method, level, first, second, unscaled, unscaled)
            values.append(np.ldexp(*found))
    return np.stack(values)


def walks(level: VectorLevel) -> Floats:
    from skcli.records.graphs import Graphs
    from skcli_ext.graphs.walks import WalkComparer

    sources = np.repeat(np.arange(4 * 11), 2)
    targets = sources // 11 * 11 + scrambled(len(sources), 11)
    arcs = np.stack([sources, targets, 0 * sources], axis=1)
    graphs = Graphs.from_arcs([11] * 4, np.zeros(4 * 11), arcs, [""], [""])
    comparer, values = WalkComparer(graphs, 4, 0.7, False, level), np.zeros(4)
    comparer.set_columns(0, 4)
    comparer.row(1, values)
    return values
