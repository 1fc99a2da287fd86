"""Blocks of gkm-svm: R from the Hamming kernels' methods where they serve, then K from R."""

from dataclasses import replace
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from skcli.errors import counted, first_few, warn
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.hamming.planner import prepare_exact
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.pools import both_strands
from skcli.kernels.scoring import inverse_norms
from skcli.kernels.unit_costs import WeightTableCost
from skcli.kernels.weight_tables.scorer import TableScorer
from skcli.kernels.weight_tables.similarity import INDEXED_SYMBOLS, Similarity
from skcli.records.dataset import Dataset, against_reference
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool

# A symbol of one strand, as the search for close pairs holds it.
_COLUMN_BYTES = 22
_LEAST_HALVED = 128


def rbf(cosines: Floats, gamma: float) -> Floats:
    return np.exp(gamma * (cosines - 1))


def falling_parts(similarity: Similarity) -> list[tuple[float, Weights]]:
    """The weights as a signed sum of whole, positive ones that never rise with distance."""
    weights = similarity.by_distance
    unit = Fraction(gcd(*(w.numerator for w in weights)), lcm(*(w.denominator for w in weights)))
    whole = [int(weight / unit) for weight in weights]
    steps = [near - far for near, far in zip(whole, [*whole[1:], 0], strict=True)]
    found = []
    for sign in (1, -1):
        sums = (sum(max(0, sign * step) for step in steps[m:]) for m in range(len(steps)))
        if positive := tuple(filter(None, sums)):
            found.append((float(sign * unit), Weights(similarity.window, positive)))
    return found


class GkmMatrix(Prepared):
    """Its values are K, already normalised."""

    def __init__(
        self,
        similarity: Similarity,
        gamma: float | None,
        dataset: Dataset[Sequences],
        settings: Settings,
    ) -> None:
        self._similarity, self._gamma, self._dataset = similarity, gamma, dataset
        self._norms = TableScorer(similarity, dataset.data, settings)
        self._selves = np.full(len(dataset), np.nan)
        self.method, self.costs = "scan", dataset.data.sizes().astype(np.float64) + 1
        self.unit_seconds = WeightTableCost.PAIR * similarity.strands
        self._parts: list[tuple[float, Prepared]] = []
        #: From a row to the record that holds both its strands. The columns keep one.
        self._shift = len(dataset) if similarity.both_strands and dataset.square else 0
        if not similarity.is_centered:
            self._use_hamming_methods(settings)
        short = [dataset.ids[i] for i in np.flatnonzero(self.costs <= similarity.window)]
        if gamma is not None and any(short):
            warn(
                f"the entries are all exp(-gamma) for {counted(len(short), 'record')} shorter than "
                f"-g {similarity.window}: {first_few(short)}."
            )

    def _use_hamming_methods(self, settings: Settings) -> None:
        dataset = self._dataset
        if self._similarity.both_strands:
            rows = both_strands(dataset.data.span(dataset.rows), 1)
            dataset = against_reference(dataset.data.span(dataset.columns), rows)
        for factor, weights in falling_parts(self._similarity):
            prepared = prepare_exact(Problem(dataset, weights, replace(settings, ranked=False)))
            self._parts.append((factor * 4.0**weights.scale_exponent, prepared))
        first = self._parts[0][1]
        self.method, self.tile_side = first.method, first.tile_side
        self.cooperative = first.cooperative

    def _similarities(self, records: range) -> Floats:
        """R(x, x), kept for the blocks."""
        selves = self._selves[records.start : records.stop]
        if np.isnan(selves).any():
            selves[:] = self._norms.self_similarities(self._dataset.data.span(records))
        return selves

    def self_similarities(self, records: range) -> Floats:
        cosines = (self._similarities(records) > 0).astype(np.float64)
        return cosines if self._gamma is None else rbf(cosines, self._gamma)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        values = self._sums(rows, columns, thread_pool)
        ours, theirs = (inverse_norms(self._similarities(side)) for side in (rows, columns))
        step = max(1, 2**15 // max(1, len(columns)))
        for start in range(0, len(rows), step):
            first = start * (rows == columns)
            strip = values[start : start + step, first:]
            strip *= ours[start : start + step, None] * theirs[first:]
            # Equal records must give exactly 1, however the norms were rounded.
            strip[np.abs(strip - 1) < 2**-47] = 1
            if self._gamma is not None:
                strip[:] = rbf(strip, self._gamma)
        return values

    def _by_hamming_methods(self, rows: range, columns: range) -> bool:
        dataset = self._dataset
        within = rows.start >= dataset.rows.start and columns.stop <= dataset.columns.stop
        return bool(self._parts) and (within or not self._similarity.both_strands)

    def _moved(self, rows: range) -> range:
        return range(rows.start + self._shift, rows.stop + self._shift)

    def _whole_seconds(self, rows: range, columns: range) -> float:
        return sum(one.block_seconds(self._moved(rows), columns) for _, one in self._parts)

    def _halves(self, rows: range, columns: range) -> tuple[range, range] | None:
        """With two strands on one side, a method fills both triangles. Halving avoids that."""
        if rows != columns or not self._shift or len(rows) < _LEAST_HALVED:
            return None
        top, bottom = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        seconds = sum(
            self._whole_seconds(*pair) for pair in ((top, top), (top, bottom), (bottom, bottom))
        )
        return (top, bottom) if seconds < 0.85 * self._whole_seconds(rows, columns) else None

    def _sums(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        if not self._by_hamming_methods(rows, columns):
            data = self._dataset.data
            return self._similarity.matrix(data.span(rows), data.span(columns), rows == columns)
        if halves := self._halves(rows, columns):
            (top, bottom), values = halves, np.zeros((len(rows), len(rows)))
            values[: len(top), : len(top)] = self._sums(top, top, thread_pool)
            values[: len(top), len(top) :] = self._sums(top, bottom, thread_pool)
            values[len(top) :, len(top) :] = self._sums(bottom, bottom, thread_pool)
            return values
        (factor, first), *others = self._parts
        values = first.block(self._moved(rows), columns, thread_pool)
        for other, prepared in others:
            values += other / factor * prepared.block(self._moved(rows), columns, thread_pool)
        values *= factor
        return values

    def block_bytes(self, rows: range, columns: range) -> int:
        result = super().block_bytes(rows, columns)
        if not self._by_hamming_methods(rows, columns):
            symbols = max(INDEXED_SYMBOLS, self.costs[columns.start : columns.stop].max())
            return 2 * result + int(_COLUMN_BYTES * self._similarity.strands * symbols)
        most = max(one.block_bytes(self._moved(rows), columns) for _, one in self._parts)
        return most + result * (len(self._parts) - 1) + result // 2 * (rows == columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        if not self._by_hamming_methods(rows, columns):
            return super().block_seconds(rows, columns)
        if halves := self._halves(rows, columns):
            return 2 * self.block_seconds(halves[0], halves[0]) + self._whole_seconds(*halves)
        return self._whole_seconds(rows, columns)
