"""One Σ_d W_d M_d matrix to compute, as every method sees it.

A method is a module with two functions: `estimate_seconds(problem)`, the one-thread time of the
whole matrix or infinity if it cannot serve, and `prepare(problem)`, which returns its Prepared.
"""

import os
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from skcli.files.store import key_of
from skcli.kernels import vector_trials
from skcli.kernels.base import Settings
from skcli.kernels.hamming.weights import Weights
from skcli.kernels.hamming.windows import Windows, sample_distances
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.simd import VectorLevel, vector_level

PORTABLE_LANES = 128
_NOMINAL_LANES, _NOMINAL_MEMORY = 256, 2**33


def vector_lanes() -> int:
    level = vector_level(vector_trials.hamming_scan)
    if level == VectorLevel.SCALAR:
        # A CPU without AVX2 or NEON still has the compiler's portable vectors.
        return 1 if os.environ.get("SKCLI_SIMD", "").strip() else PORTABLE_LANES
    return 8 * level.bytes


@cache
def agreement_chances(window: int) -> Floats:
    """[j, c]: the chance that j positions chosen at random all lie among c matches."""
    chosen = np.arange(window)[:, None]
    steps = np.maximum(np.arange(window + 1) - chosen, 0) / (window - chosen)
    return np.vstack([np.ones(window + 1), np.cumprod(steps, axis=0)])


@dataclass(frozen=True)
class Problem:
    dataset: Dataset[Sequences]
    weights: Weights
    settings: Settings
    #: The bits in a vector, or 1 if vectors are turned off.
    lanes: int = field(default_factory=vector_lanes)

    @property
    def sequences(self) -> Sequences:
        return self.dataset.data

    @property
    def window(self) -> int:
        return self.weights.window

    @cached_property
    def windows(self) -> Windows:
        return Windows.of(self.sequences, self.window)

    @cached_property
    def codes(self) -> int:
        """One more than the highest symbol code in use."""
        return int(self.sequences.symbols.max(initial=0)) + 1

    @cached_property
    def costs(self) -> Floats:
        """Every method's `Prepared.costs`."""
        return (self.windows.per_record + 1).astype(np.float64)

    @property
    def row_windows(self) -> int:
        return self.windows.count(self.dataset.rows)

    @property
    def column_windows(self) -> int:
        return self.windows.count(self.dataset.columns)

    @property
    def entries(self) -> float:
        """How many entries are computed: half of them if the matrix is square."""
        cells = len(self.dataset.rows) * len(self.dataset.columns)
        return cells * (0.5 if self.dataset.square else 1.0)

    @cached_property
    def distance_shares(self) -> Floats:
        """The estimated share of window pairs at each distance, 0 to `window`.

        It comes from the reference records alone, and is the same on every machine.
        """
        return sample_distances(self.sequences, self.windows, self.dataset.columns)

    @cached_property
    def agreement(self) -> Floats:
        """`agreement[j]`: the chance that two windows agree on j positions chosen at random."""
        return (agreement_chances(self.window) * self.distance_shares[::-1]).sum(axis=1)

    @cached_property
    def content_key(self) -> str:
        """Tells apart any two problems but for their weights and settings."""
        sequences, dataset = self.sequences, self.dataset
        return key_of(sequences.symbols, sequences.offsets, dataset.rows, dataset.columns)

    def nominal(self) -> "Problem":
        """The reference records against themselves, on a machine that is the same everywhere.

        Decisions that change the values are made for it, so that all related jobs make the same.
        """
        dataset, settings = self.dataset, Settings(seed=self.settings.seed, memory=_NOMINAL_MEMORY)
        data, ids = dataset.data.span(dataset.columns), dataset.ids[: dataset.reference_count]
        reference = replace(dataset, data=data, ids=ids, square=True)
        return Problem(reference, self.weights, settings, _NOMINAL_LANES)

    def with_weights(self, weights: Weights) -> "Problem":
        """For the same window. What has been learnt of the records is kept."""
        other = replace(self, weights=weights)
        for name in ("windows", "codes", "costs", "distance_shares", "agreement"):
            vars(other)[name] = getattr(self, name)
        return other

    def scale_exponents(self) -> Int64s | None:
        """What a method that uses `weights.scaled` sets as its `Prepared.scale_exponents`."""
        exponent = self.weights.scale_exponent
        return np.full(len(self.dataset), exponent, dtype=np.int64) if exponent else None
