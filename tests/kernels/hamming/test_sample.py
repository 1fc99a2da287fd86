from collections import Counter
from math import comb

import numpy as np
import pytest

import skcli
from skcli.engine.gram import Gram
from skcli.engine.options import Finish
from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.hamming.sample_plan import MIN_DRAWS, Purpose, draw_masks
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from tests.engine.matrices import whole_matrix
from tests.oracles import hamming as oracle

RELATIVES = [
    "MKVLAAGIVGLLLAQPSWAHEDKR",
    "MKVLSAGIVALLLAQPTWAHEEKR",
    "MRVLAAGLVGLLMAQPSFAHDDKR",
    "GSHMTTPRNWYCDEFIKQLLAAGI",
]


def gram(records, against=None, *, normalize=False, seed=0, settings=None, **params):
    columns = None if against is None else as_records(against, "sequences")
    dataset = assemble(as_records(records, "sequences"), columns)
    settings = Settings("sample", seed, **settings or {})
    return Gram(make_kernel("approx-mismatch", params), dataset, settings, Finish(normalize))


def draws(matrix):
    return Counter(len(hidden) for hidden, _ in matrix.prepared.hidden_sets())


def test_masks_are_drawn_evenly_and_without_replacement():
    assert len(set(draw_masks(10, 4, comb(10, 4), 0, Purpose.ESTIMATE).tolist())) == comb(10, 4)
    assert set(np.bitwise_count(draw_masks(64, 32, 50, 0, Purpose.ESTIMATE))) == {32}
    seen = Counter(
        mask for seed in range(500) for mask in draw_masks(5, 2, 2, seed, Purpose.ESTIMATE).tolist()
    )
    assert len(seen) == 10
    assert 65 < min(seen.values()) <= max(seen.values()) < 135


def test_small_levels_are_enumerated_and_the_matrix_is_then_exact():
    matrix = gram(RELATIVES, k=10, m=3)
    assert (matrix.prepared.method, matrix.prepared.exact) == ("sample", True)
    assert matrix.prepared.estimated_error is None
    expected = oracle.matrix(oracle.mismatch, RELATIVES, k=10, m=3, size=20)
    np.testing.assert_array_equal(whole_matrix(matrix), expected)


def test_the_matrix_is_the_sum_over_its_own_sets():
    matrix = gram(RELATIVES, k=8, m=2, samples=9)
    assert not matrix.prepared.exact
    assert draws(matrix) == {0: 1, 1: 8, 2: 9, 3: 9, 4: 9}

    def estimate(x, y):
        pairs = [
            (u, v) for u in oracle.windows(x, 8).elements() for v in oracle.windows(y, 8).elements()
        ]
        differing = [{p for p in range(8) if u[p] != v[p]} for u, v in pairs]
        sets = matrix.prepared.hidden_sets()
        return sum(weight for hidden, weight in sets for d in differing if d.issubset(hidden))

    np.testing.assert_allclose(whole_matrix(matrix), oracle.matrix(estimate, RELATIVES), rtol=1e-13)


@pytest.mark.parametrize("params", [{"samples": 3}, {"samples": 40, "epsilon": 60.0}])
def test_the_estimate_is_unbiased(params, monkeypatch):
    monkeypatch.setattr("skcli.kernels.hamming.sample._estimate_error", lambda *_: 0.0)
    monkeypatch.setattr("skcli.kernels.hamming.sample_plan.MIN_DRAWS", 3)
    expected = oracle.matrix(oracle.mismatch, RELATIVES[:2], k=12, m=1, size=20)[0, 1]
    estimates = [
        whole_matrix(gram(RELATIVES[:2], k=12, m=1, seed=seed, **params))[0, 1]
        for seed in range(100)
    ]
    spread = np.std(estimates)
    assert spread > 0
    assert abs(np.mean(estimates) - expected) < 3.5 * spread / np.sqrt(len(estimates))


def test_the_variance_stop_waits_for_the_minimum_and_heeds_the_worst_pair():
    strangers = [RELATIVES[0], RELATIVES[3]]
    assert draws(gram(strangers, k=14, m=2))[4] == MIN_DRAWS
    assert draws(gram(RELATIVES, k=14, m=2))[4] == 300
    assert MIN_DRAWS < draws(gram(RELATIVES, k=14, m=2, epsilon=100.0, delta=1.0))[4] < 300


def test_the_plan_follows_from_the_reference_and_the_seed_alone():
    params = {"k": 12, "m": 3, "samples": 40}
    joint = whole_matrix(gram(RELATIVES, **params))
    tiled = gram(RELATIVES, settings={"threads": 3, "memory": 1000}, **params)
    np.testing.assert_array_equal(whole_matrix(tiled), joint)
    rows = gram([RELATIVES[1], "W" * 90], RELATIVES, **params)
    np.testing.assert_array_equal(whole_matrix(rows)[0], joint[1])
    assert rows.prepared.estimated_error > 0
    assert not np.array_equal(whole_matrix(gram(RELATIVES, seed=1, **params)), joint)


@pytest.mark.parametrize("records", [["", "MK"], RELATIVES[:1], [RELATIVES[0], ""]])
def test_nothing_to_compare(records):
    matrix = gram(records, k=12, m=3, samples=40, normalize=True)
    assert matrix.prepared.estimated_error == 0
    np.testing.assert_array_equal(whole_matrix(matrix), np.diag([len(r) > 12 for r in records]))


def test_the_longest_window():
    records = [text * 3 for text in RELATIVES]
    matrix = whole_matrix(gram(records, k=64, m=12, samples=2, normalize=True))
    assert np.all((matrix >= 0) & (matrix <= 1))


def test_too_many_sets_are_refused():
    with pytest.raises(UsageError, match="--samples"):
        gram(RELATIVES, k=64, m=12, samples=10**9)


@pytest.mark.parametrize(("k", "m"), [(16, 4), (12, 6), (12, 8)])
def test_error_on_proteins(data, k, m):
    proteins = skcli.read(data / "scop-1.59/scop159.fasta.gz")
    proteins = proteins.take(np.random.default_rng(0).choice(len(proteins), 200, replace=False))
    matrix = gram(proteins, k=k, m=m, normalize=True)
    exact = skcli.gram(proteins, algo="mismatch", k=k, m=m, threads=1)
    error = np.sqrt(np.mean((whole_matrix(matrix) - exact) ** 2))
    assert 0 < error <= 1e-4
    assert error / 3 <= matrix.prepared.estimated_error <= 3 * error
