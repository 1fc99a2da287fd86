"""Problems made from lists of codes, and the check of a pair counter against the oracle."""

import numpy as np
from hypothesis import strategies as st

from skcli.kernels.base import Settings
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import gkm_weights, mismatch_weights, wildcard_weights
from skcli.records.dataset import Dataset
from skcli.records.sequences import UNKNOWN, Alphabet, Sequences
from skcli.runtime.arrays import offsets_of
from skcli.runtime.thread_pool import ThreadPool
from tests.oracles import hamming as oracle


def problem_of(records, weights):
    symbols = np.array([code for record in records for code in record], dtype=np.int32)
    offsets = offsets_of([len(record) for record in records])
    sequences = Sequences(symbols, offsets, Alphabet("tokens", (), 2))
    return Problem(Dataset(sequences, [""] * len(records), len(records), True), weights, Settings())


@st.composite
def problems(draw, sizes, windows=(1, 2, 5, 7, 8, 12, 16, 17, 19, 32, 33, 40, 64)):
    """A few mutated copies of one record, which may be a repeat, under any weights."""
    k = draw(st.sampled_from(windows))
    m = draw(st.integers(0, min(k, 3)) | st.integers(0, k))
    size = draw(st.sampled_from(sizes))
    weights = draw(
        st.sampled_from(
            [mismatch_weights(k, m, size), wildcard_weights(k, m, 0.7), gkm_weights(k, max(1, m))]
        )
    )
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    period, length = draw(st.sampled_from([(1, 200), (3, 330), (k + 24, k + 24), (k + 24, k + 24)]))
    parent = np.resize(random.integers(0, size, period), length)
    records = []
    for _ in range(draw(st.integers(1, 4))):
        record = parent[random.integers(0, 4) : length - random.integers(0, 30)].copy()
        changed = random.integers(
            0, max(1, len(record)), random.choice([0, 1, 8]) * (len(record) > 0)
        )
        # Adding 256 makes symbols that differ only above their low byte.
        record[changed] = (record[changed] + random.choice([1, 256], len(changed))) % size
        record[changed[1:2]] = UNKNOWN
        records.append(record.tolist())
    return problem_of(records, weights)


def expected_matrix(problem):
    sequences, weights = problem.sequences, problem.weights
    records = [
        [None if c == UNKNOWN else c for c in sequences[i].tolist()] for i in range(len(sequences))
    ]

    def kernel(x, y):
        counts = oracle.distance_counts(x, y, problem.window)
        return weights.scaled(sum(w * n for w, n in zip(weights.by_distance, counts, strict=False)))

    return oracle.matrix(kernel, records)


def check_counter(counter, wanted, threads=1, tolerance=1e-13):
    """The triangle, a lone record, both rectangles, and the self-similarities."""
    everything, thread_pool = range(len(wanted)), ThreadPool(threads)
    half = len(wanted) // 2
    first, rest = everything[:half], everything[half:]
    for actual, expected in [
        (np.triu(counter.block(everything, everything, thread_pool), 1), np.triu(wanted, 1)),
        (counter.block(everything[-1:], everything[-1:], thread_pool), wanted[-1:, -1:]),
        (counter.block(first, rest, thread_pool), wanted[:half, half:]),
        (counter.block(rest, first, thread_pool), wanted[half:, :half]),
        (counter.self_similarities(everything), np.diag(wanted)),
    ]:
        np.testing.assert_allclose(actual, expected, rtol=tolerance, atol=0)
