import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skcli
from skcli.kernels import vector_trials
from skcli.kernels.hamming import lane_scan
from skcli.runtime import simd
from skcli_ext.hamming import scan

TRIALS = [
    function
    for _, function in inspect.getmembers(vector_trials, inspect.isfunction)
    if list(inspect.signature(function).parameters) == ["level"]
]


@pytest.fixture
def untried(monkeypatch):
    monkeypatch.setattr(simd, "_passed", set())
    monkeypatch.setattr(simd, "_failed", set())
    monkeypatch.delenv("SKCLI_SIMD", raising=False)


@pytest.mark.parametrize("trial", TRIALS, ids=lambda trial: trial.__name__)
def test_every_level_passes_a_trial_that_has_something_to_show(trial, vector_level):
    expected = trial(simd.VectorLevel.SCALAR)
    assert_allclose(trial(vector_level), expected, rtol=1e-12)
    assert len(np.unique(expected)) >= 3 and all(np.any(part) for part in expected)


def test_levels_that_fail_are_left_for_good(untried, monkeypatch):
    monkeypatch.setattr(simd, "has_level", lambda level: level <= 2)

    def wrong_from_avx512(level):
        return np.array([1.0, np.nan if level == simd.VectorLevel.AVX512 else 2.0])

    with pytest.warns(skcli.SkcliWarning, match="AVX512 loops"):
        assert simd.vector_level(wrong_from_avx512) == simd.VectorLevel.AVX2
    assert simd.vector_level() == simd.VectorLevel.AVX2


def test_a_faulty_loop_does_not_reach_the_matrix(untried, monkeypatch):
    if simd.vector_level().bytes == 16:
        pytest.skip("needs vectors wider than the portable ones")
    records = ["".join(row) for row in np.random.default_rng(0).choice(list("ACGT"), (300, 40))]
    options = {"algo": "mismatch", "k": 6, "m": 2, "method": "scan", "normalize": False}
    expected, sound = skcli.gram(records, **options), scan.scan_lanes

    def faulty(*arguments):
        sound(*arguments)
        arguments[8][0, -1] += arguments[4] > 128

    simd._passed.clear()
    for module in (scan, lane_scan):
        monkeypatch.setattr(module, "scan_lanes", faulty)
    with pytest.warns(skcli.SkcliWarning, match="give wrong values"):
        assert np.array_equal(skcli.gram(records, **options), expected)
