"""Algorithm 2 of Kuksa et al. (2008) as SciPy sparse products: one product for each level."""

import time
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import sparse

from skcli.kernels.hamming.weights import mismatch_weights
from skcli.kernels.hamming.windows import Windows, window_starts
from skcli.kernels.projection_ids import projection_ids
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats


@dataclass(frozen=True)
class Run:
    matrix: Floats
    #: Spent on work that grows with the records, and with their pairs.
    linear_seconds: float
    quadratic_seconds: float

    def seconds_at(self, times_as_many: float) -> float:
        return self.linear_seconds * times_as_many + self.quadratic_seconds * times_as_many**2


def mismatch(sequences: Sequences, k: int, m: int) -> Run:
    began, quadratic = time.perf_counter(), 0.0
    count, windows = len(sequences), Windows.of(sequences, k)
    starts = window_starts(windows, range(count))
    records = np.repeat(np.arange(count), windows.per_record)
    matrix = np.zeros((count, count))
    for hidden, weight in enumerate(mismatch_weights(k, m, sequences.alphabet.size).by_level):
        parts = []
        for positions in combinations(range(k), k - hidden):
            ids, examples = projection_ids(sequences.symbols, starts, positions)
            ones = np.ones(len(ids))
            parts.append(sparse.csr_array((ones, (records, ids)), (count, len(examples))))
        features = sparse.hstack(parts, format="csr")
        transposed = features.T.tocsr()
        # A product's multiplications: each entry with itself, and with those of other records.
        holders = np.diff(transposed.indptr).astype(np.float64)
        start = time.perf_counter()
        matrix += float(weight) * (features @ transposed).toarray()
        seconds = time.perf_counter() - start
        # Fetching an entry's list misses the cache, which costs about as much as ten of its items.
        others = holders @ (holders - 1)
        quadratic += seconds * others / max(1, others + 10 * holders.sum())
    return Run(matrix, time.perf_counter() - began - quadratic, quadratic)
