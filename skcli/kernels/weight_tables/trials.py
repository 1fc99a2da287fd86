"""This package's cases for `vector_level`. See `skcli.kernels.vector_trials`."""

import numpy as np

from skcli.kernels.vector_trials import scrambled
from skcli.runtime.arrays import Floats
from skcli.runtime.simd import VectorLevel
from skcli_ext.weight_tables import pairs, tables


def close_pairs(level: VectorLevel) -> Floats:
    symbols, offsets, weights = scrambled(150, 4), np.array([0, 90, 150]), np.array([9.0, 4, 1])
    found = []
    for center in (np.ones(1), np.array([3.0, 2, 1])):
        records = symbols, offsets, 6, center
        found += [
            pairs.self_similarities(*records, np.arange(2), weights, True, level),
            pairs.sliding_self_similarities(*records, 40, weights, True, level),
            *(
                pairs.Columns(*records, True, indexed, level).block(*records, weights).ravel()
                for indexed in (False, True)
            ),
        ]
    return np.concatenate(found)


def transform(level: VectorLevel) -> Floats:
    found = []
    for radix, window, width in ((4, 6, 1), (4, 4, 8), (2, 11, 1)):
        table = scrambled(radix**window * width, 9).astype(np.float64)
        eigenvalues = scrambled((window + 1) * width, 7).reshape(-1, width).astype(np.float64)
        tables.convolve(table, radix, eigenvalues, level)
        found.append(table)
    return np.concatenate(found)
