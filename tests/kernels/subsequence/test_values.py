"""Every method against the definition."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skcli
from scripts.bench.harness import PEERS, run_peer
from skcli.kernels.subsequence import dynamic, ranges
from skcli.runtime.simd import VectorLevel
from tests.oracles import subsequence as oracle

UNLIMITED = ["dense", "sparse", "features", "auto"]
LIMITED = ["trie", "features", "auto"]
X, Y = "GATTACAGAT", "GATCACATAT"


def raw(texts, against=None, alphabet="dna", **params):
    return skcli.gram(
        texts, against, algo="subsequence", normalize=False, alphabet=alphabet, threads=1, **params
    )


def random_texts(lengths, letters="ACGT", seed=0):
    generator = random.Random(seed)
    return ["".join(generator.choices(letters, k=length)) for length in lengths]


@pytest.mark.parametrize(
    ("params", "methods", "values"),
    [
        ({}, UNLIMITED, [0.393049240112, 0.263471603394, 0.457077026367]),
        ({"penalty": "gaps"}, UNLIMITED, [84.375, 77.3125, 117.75]),
        ({"max_gaps": 1}, LIMITED, [0.265625, 0.12890625, 0.2265625]),
    ],
)
def test_worked_values(params, methods, values):
    for method in methods:
        K = raw([X, Y], p=3, method=method, **params)
        assert [K[0, 0], K[0, 1], K[1, 1]] == pytest.approx(values, abs=1e-12)


@st.composite
def parameters(draw):
    p = draw(st.integers(1, 10))
    return {
        "p": p,
        "min_length": draw(st.none() | st.integers(1, p)),
        "decay": draw(st.sampled_from([0.01, 0.3, 0.5, 1.0])),
        "penalty": draw(st.sampled_from(["length", "gaps"])),
        "max_gaps": draw(st.none() | st.integers(0, 4)),
    }


@settings(max_examples=80)
@given(st.lists(st.text("AAACGN", max_size=10), min_size=2, max_size=5), parameters())
def test_every_method_equals_the_oracle(texts, params):
    expected = np.array(oracle.matrix(texts, **params), dtype=float)
    for method in UNLIMITED if params["max_gaps"] is None else LIMITED:
        np.testing.assert_allclose(raw(texts, method=method, **params), expected, rtol=1e-13)
        block = raw(texts[:1], texts[1:], method=method, **params)
        np.testing.assert_allclose(block, expected[:1, 1:], rtol=1e-13)


def assert_loops_are_right(penalty):
    """Each number of lengths has a loop of its own, and 21 pairs leave a last vector part full."""
    texts = random_texts([12, 0, 11, 3, 12, 10, 7, 9], "AAAACN")
    for p in range(1, 11):
        params = {"p": p, "min_length": max(1, p - 2), "decay": 0.75, "penalty": penalty}
        expected = raw(texts, method="features", **params)
        assert expected.any()
        for method in ["dense", "sparse"]:
            np.testing.assert_allclose(raw(texts, method=method, **params), expected, rtol=1e-13)
    # These span several strips of columns.
    texts = random_texts([700, 300, 450, 20], "ACGTN")
    params = {"p": 6, "decay": 0.9, "penalty": penalty}
    expected = raw(texts, method="features", **params)
    for method in ["dense", "sparse"]:
        np.testing.assert_allclose(raw(texts, method=method, **params), expected, rtol=1e-12)


@pytest.mark.parametrize("penalty", ["length", "gaps"])
def test_each_vector_level(vector_level, penalty):
    assert_loops_are_right(penalty)


@pytest.mark.parametrize("penalty", ["length", "gaps"])
def test_eight_lanes_on_any_cpu(monkeypatch, penalty):
    monkeypatch.setattr(dynamic, "vector_level", lambda _: VectorLevel.AVX512)
    assert_loops_are_right(penalty)


@pytest.mark.parametrize("penalty", ["length", "gaps"])
def test_the_loops_on_wide_numbers(monkeypatch, penalty):
    monkeypatch.setattr(ranges, "_MOST_HEADROOM", 0)
    assert_loops_are_right(penalty)


@pytest.mark.parametrize("penalty", ["length", "gaps"])
def test_whole_numbers_are_identical(vector_level, penalty):
    texts = random_texts([60, 50, 40, 70, 55])
    expected = raw(texts, p=6, decay=1, method="features")
    assert 2**32 < expected.max() < 2**53
    for method in ["dense", "sparse"]:
        assert np.array_equal(raw(texts, p=6, decay=1, penalty=penalty, method=method), expected)


@pytest.mark.parametrize(
    "params", [{"method": "dense"}, {"method": "sparse"}, {"method": "trie", "max_gaps": 2}]
)
def test_tiles_and_threads_change_nothing(params):
    texts = random_texts(range(40), "ACGTN")
    whole = skcli.gram(texts, algo="subsequence", p=3, threads=1, **params)
    tiled = skcli.gram(texts, algo="subsequence", p=3, threads=2, memory=80_000, **params)
    np.testing.assert_allclose(tiled, whole, rtol=1e-13)
    assert np.array_equal(tiled, tiled.T)


def test_a_limit_that_no_choice_reaches_needs_no_trie():
    texts = random_texts([200, 180])
    assert np.array_equal(raw(texts, p=30, max_gaps=10**9), raw(texts, p=30))


def test_methods_agree_on_real_words_and_music(data):
    for path, alphabet in [
        ("reuters4/test.tsv", "words"),
        ("music-genre/music.genre.txt.gz", "auto"),
    ]:
        records = skcli.read(data / path)[:4]
        dense, sparse = (
            skcli.gram(records, algo="subsequence", p=3, alphabet=alphabet, method=method)
            for method in ["dense", "sparse"]
        )
        assert np.count_nonzero(dense) > 4
        np.testing.assert_allclose(sparse, dense, rtol=1e-12)


def test_strkernels_agrees_on_real_proteins(data):
    if not list(PEERS.glob("lib/*/site-packages/strkernels")):
        pytest.skip("needs strkernels in the peers' environment (make peers)")
    strings = skcli.read(data / "ding-dubchak/train.fasta").data.strings[:8]
    expected = run_peer("strkernels_subsequence", strings, 5, 0.5).result
    for method in ["dense", "sparse"]:
        K = raw(strings, alphabet="chars", p=5, min_length=1, method=method)
        np.testing.assert_allclose(K, expected, rtol=1e-11)
