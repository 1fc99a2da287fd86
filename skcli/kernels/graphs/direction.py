"""Kernels between reactions that may run either way."""

from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from skcli.errors import UsageError, warn
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts, count_occurrences
from skcli.kernels.parameters import parameter
from skcli.records.dataset import Dataset
from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats, gather_runs
from skcli.runtime.thread_pool import ThreadPool

# K(x, x̄) is read from the diagonals of blocks of this side.
_DIAGONAL_SIDE = 32
# Relabelling the arcs comes before any count, whose memory is checked as it grows.
_ARC_BYTES = 64


@dataclass(frozen=True, kw_only=True)
class ReversibleKernel(Kernel):
    """A graph kernel with --direction. Subclasses define only the forward kernel."""

    takes = "graphs"

    direction: str = parameter(
        "With ȳ for the reverse reaction: forward is K(x, y), sum adds K(x, ȳ), tensor adds their "
        "squares, and max takes the larger.",
        default="forward",
        choices=("forward", "sum", "tensor", "max"),
    )

    @abstractmethod
    def prepare_forward(self, graphs: Graphs, ids: list[str], settings: Settings) -> Prepared: ...

    @abstractmethod
    def forward_features(
        self, graphs: Graphs, ids: list[str], settings: Settings
    ) -> FeatureCounts: ...

    def least_bytes(self, dataset: Dataset[Graphs], settings: Settings) -> float:
        return _ARC_BYTES * len(dataset.data.targets) * (1 if self.direction == "forward" else 2)

    def prepare(self, dataset: Dataset[Graphs], settings: Settings) -> Prepared:
        if self.direction == "forward":
            return self.prepare_forward(dataset.data, dataset.ids, settings)
        if self.direction == "max":
            warn(
                "--direction max is not positive semi-definite, and an SVM may not converge on it."
            )
        both = self.prepare_forward(_both_ways(dataset.data), 2 * dataset.ids, settings)
        return _EitherWay(both, len(dataset), self.direction)

    def features(self, dataset: Dataset[Graphs], settings: Settings) -> FeatureCounts:
        if self.direction == "forward":
            return self.forward_features(dataset.data, dataset.ids, settings)
        if self.direction != "sum":
            raise UsageError(
                f"--direction {self.direction} combines kernel values, so it has no explicit "
                "features. Use forward or sum."
            )
        # K(x, y) + K(x, ȳ) is half the dot product of φ(x) + φ(x̄) and φ(y) + φ(ȳ).
        both = self.forward_features(_both_ways(dataset.data), 2 * dataset.ids, settings)
        positions, offsets = gather_runs(
            both.offsets, np.arange(len(both)).reshape(2, -1).T.ravel()
        )
        summed = count_occurrences(
            offsets[::2].copy(),
            both.features[positions],
            both.feature_count,
            both.counts[positions],
        )
        weights = np.ones(both.feature_count) if both.weights is None else both.weights
        return replace(summed, weights=weights / 2, names=both.names)


def _both_ways(graphs: Graphs) -> Graphs:
    return Graphs.concatenate([graphs, graphs.reversed_reactions()])


class _EitherWay(Prepared):
    """Combines blocks of a kernel over the reactions followed by their reverses."""

    def __init__(self, both: Prepared, count: int, direction: str) -> None:
        self._both, self._count, self._direction = both, count, direction
        self.method, self.tile_side, self.costs = both.method, both.tile_side, both.costs[:count]
        self.unit_seconds = 2 * both.unit_seconds

    def _reversed(self, records: range) -> range:
        return range(records.start + self._count, records.stop + self._count)

    def _combine(self, same: Floats, opposed: Floats) -> Floats:
        if self._direction == "max":
            return np.maximum(same, opposed, out=same)
        if self._direction == "tensor":
            same *= same
            opposed *= opposed
        return np.add(same, opposed, out=same)

    def self_similarities(self, records: range) -> Floats:
        same, opposed = self._both.self_similarities(records), np.empty(len(records))
        for start in range(0, len(records), _DIAGONAL_SIDE):
            few = records[start : start + _DIAGONAL_SIDE]
            block = self._both.block(few, self._reversed(few), ThreadPool())
            opposed[start : start + len(few)] = block.diagonal()
        return self._combine(same, opposed)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        same = self._both.block(rows, columns, thread_pool)
        return self._combine(same, self._both.block(rows, self._reversed(columns), thread_pool))

    def block_bytes(self, rows: range, columns: range) -> int:
        opposed = self._both.block_bytes(rows, self._reversed(columns))
        return opposed + 8 * len(rows) * len(columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        seconds = self._both.block_seconds
        return seconds(rows, columns) + seconds(rows, self._reversed(columns))
