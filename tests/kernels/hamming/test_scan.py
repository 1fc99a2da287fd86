import ctypes
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcli.kernels.hamming import lane_scan, scan
from skcli.kernels.hamming.anchor_scan import AnchorScan
from skcli.kernels.hamming.lane_scan import LaneScan
from skcli.kernels.hamming.match_scan import MatchScan
from skcli.kernels.hamming.problem import vector_lanes
from skcli.kernels.hamming.scan import ScalarScan
from skcli.kernels.hamming.weights import mismatch_weights, wildcard_weights
from skcli.runtime.thread_pool import ThreadPool
from tests.kernels.hamming.problems import check_counter, expected_matrix, problem_of, problems

WIDTHS = [lanes for lanes in (128, 256, 512) if lanes <= max(128, vector_lanes())]


def with_any_threshold(problem, lanes, choice):
    """Where tallies end and single hits begin is a matter of speed alone."""
    counter = LaneScan(problem, lanes)
    thresholds = range(counter._lowest, problem.window + 2)
    counter._rare = thresholds[choice % len(thresholds)]
    return counter


@given(problems([2, 4, 20, 700]), st.integers(0, 64))
def test_sliding_scans_equal_the_oracle(problem, choice):
    wanted = expected_matrix(problem)
    check_counter(ScalarScan(problem), wanted)
    for lanes in WIDTHS:
        check_counter(with_any_threshold(problem, lanes, choice), wanted)


@given(problems([2, 20, 700, 10**6]))
def test_visiting_the_matches_equals_the_oracle(problem):
    check_counter(MatchScan(problem), expected_matrix(problem))


def anchor_scans(problem):
    for lanes, levels in [(128, 3), (128, 4), (WIDTHS[-1], 3), (WIDTHS[-1], 4)]:
        counter = AnchorScan(problem, lanes)
        counter._levels = levels
        yield counter


@given(problems([2, 4, 20, 64], windows=[1, 2, 4, 5, 9, 10, 11, 12, 13, 16]))
def test_scanning_from_equal_symbols_equals_the_oracle(problem):
    wanted = expected_matrix(problem)
    for counter in anchor_scans(problem):
        check_counter(counter, wanted)


@given(problems([4, 20], windows=[5, 12, 16]))
def test_one_scan_fills_blocks_under_other_weights(problem):
    k, (first, rest) = problem.window, (range(1), range(1, len(problem.dataset)))
    weights = [mismatch_weights(k, 1, 20), wildcard_weights(k, 2, 0.7), mismatch_weights(k, k, 9)]
    farthest = problem.with_weights(weights[-1])
    wanted = [expected_matrix(problem.with_weights(one))[1:, :1] for one in weights]
    for counter in (LaneScan(farthest, WIDTHS[-1]), AnchorScan(farthest, WIDTHS[-1])):
        np.testing.assert_allclose(counter.blocks(rest, first, weights), wanted, rtol=1e-13)


def whole_matrix(counter):
    everything = range(len(counter.costs))
    upper = np.triu(counter.block(everything, everything, ThreadPool()), 1)
    return upper + upper.T + np.diag(counter.self_similarities(everything))


def many_records(k, m):
    """Enough to fill several vectors of pieces."""
    random = np.random.default_rng(3)
    lengths = [*random.integers(0, 24, 700), 700, 256 + k - 1, 256 + k]
    problem = problem_of([random.integers(0, 4, n) for n in lengths], mismatch_weights(k, m, 4))
    return problem, whole_matrix(ScalarScan(problem))


def test_several_vectors_of_pieces():
    problem, wanted = many_records(7, 2)
    for lanes in WIDTHS:
        check_counter(LaneScan(problem, lanes), wanted)


def test_several_panels_and_long_repeats_of_equal_symbols():
    random = np.random.default_rng(4)
    records = [random.integers(0, 6, n) for n in random.integers(8, 22, 2600)]
    records[5], records[-1] = [0] * 4200, [0] * 900 + [1, 0] * 50
    problem = problem_of(records, mismatch_weights(10, 5, 6))
    wanted = whole_matrix(LaneScan(problem, WIDTHS[-1]))
    counter = AnchorScan(problem, WIDTHS[-1])
    np.testing.assert_array_equal(whole_matrix(counter), wanted)


def test_a_repeat_that_the_sample_missed_switches_to_tallies():
    records = [[0] * 3000 + [1, 2, 3] * 200, [0] * 2000, [1, 2, 3, 0] * 9]
    problem = problem_of(records, mismatch_weights(9, 2, 4))
    check_counter(with_any_threshold(problem, WIDTHS[-1], 0), expected_matrix(problem))


def test_several_blocks_of_matches():
    random = np.random.default_rng(4)
    records = [random.integers(-1, 300, n) for n in [40_000, *random.integers(0, 900, 70)]]
    problem = problem_of(records, mismatch_weights(5, 2, 300))
    check_counter(MatchScan(problem), whole_matrix(LaneScan(problem, WIDTHS[-1])))


def test_the_variant_follows_the_alphabet_and_the_vectors():
    random = np.random.default_rng(5)
    for size, variant in [(4, LaneScan), (20, AnchorScan), (1000, MatchScan), (10**6, MatchScan)]:
        problem = problem_of(random.integers(0, size, (40, 2000)), mismatch_weights(10, 7, size))
        assert type(scan.prepare(replace(problem, lanes=256))) is variant
        assert type(scan.prepare(replace(problem, lanes=1))) is ScalarScan


@pytest.fixture(scope="module")
def wide_library(tmp_path_factory):
    compiler = shutil.which("c++")
    if compiler is None:
        pytest.skip("needs a C++ compiler")
    here, built = Path(__file__).parent, tmp_path_factory.mktemp("wide") / "wide_scan.so"
    flags = ["-std=c++20", "-Og", "-w", "-shared", "-fPIC", f"-I{here.parents[2] / 'skcli_ext'}"]
    subprocess.run(
        [compiler, *flags, here / "wide_scan.cpp", "-o", built], check=True, capture_output=True
    )
    return ctypes.CDLL(str(built))


def test_512_lanes_by_emulation(wide_library, monkeypatch):
    def scan_wide(
        symbols, codes, weights, rare, lanes, rows, columns, symmetric, sums, residuals, _
    ):
        sizes = [
            codes,
            len(weights) - 1,
            np.argmax(weights > 0),
            rare,
            rows.shape[1],
            columns.shape[1],
        ]
        numbers = np.array(
            [*sizes, symmetric, len(sums), *np.divide(sums.strides, 8)], dtype=np.int64
        )
        arrays = [symbols, weights, rows, columns, sums, residuals, numbers]
        wide_library.scan_wide(
            *(None if a is None else ctypes.c_void_p(a.ctypes.data) for a in arrays)
        )

    monkeypatch.setattr(lane_scan, "scan_lanes", scan_wide)
    for k, m, choice in [(7, 2, 3), (12, 1, 0), (17, 9, 11)]:
        problem, wanted = many_records(k, m)
        check_counter(with_any_threshold(problem, 512, choice), wanted)
