import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.kernels.gkm_svm.weights import center_weights, distance_weights
from skcli.kernels.weight_tables.similarity import Similarity
from tests.oracles.gkm_svm import Oracle, other_strand

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")

X, Y = "GATTACAGAT", "GATCACATAT"
SMALL = {"g": 5, "k": 3, "d": 2, "center_weight": 4, "half_life": 2}


def gram(texts, **options):
    return skcli.gram(texts, algo="gkm-svm", alphabet="dna", **options)


def awkward(seed, count=5, longest=150):
    random = np.random.default_rng(seed)
    texts = [
        "".join(random.choice(list("ACGTacgtN"), size, p=[0.2] * 4 + [0.045] * 4 + [0.02]))
        for size in random.integers(12, longest, count)
    ]
    hairpin = texts[0][:40].upper() + other_strand(texts[0][:40].upper())
    return [*texts, "", "ACG", "A" * 70, "AT" * 30, "N" * 40, hairpin, texts[1]]


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({"type": 0, "single_strand": True}, 0.4011887099),
        ({"type": 0}, 0.4107919181),
        ({"type": 1}, 0.2743981791),
        ({"type": 2}, 0.3411810846),
        ({"type": 3}, 0.5174621403),
        ({"type": 4}, 0.3224880009),
        ({"type": 5}, 0.5078790252),
    ],
)
def test_worked_values(params, expected):
    assert Oracle(**SMALL, **params).value(X, Y) == pytest.approx(expected, abs=1e-10)
    for normalize in (True, False):
        found = gram([X, Y], normalize=normalize, **SMALL, **params)
        np.testing.assert_allclose(found, [[1, expected], [expected, 1]], atol=1e-10)


def test_worked_weights():
    expected = [0.2200049901, 0.06041187953, 0.01331924012, 0.001774834665]
    assert list(map(float, distance_weights("truncated", 11, 7, 3))) == pytest.approx(expected)
    assert center_weights(4, 2.0).tolist() == [4, 3, 3, 2, 2, 1]
    assert center_weights(255, 50.0)[0] == 255


@pytest.mark.parametrize("kind", range(7))
@pytest.mark.parametrize(
    "params", [{}, {"g": 7, "k": 3, "d": 4, "half_life": 7.5, "gamma": 2, "single_strand": True}]
)
def test_every_type_and_method(kind, params):
    texts = awkward(kind)
    expected = Oracle(type=kind, **params).matrix(texts, texts)
    for method in ("auto", "scan") if kind in (4, 5) else ("auto", "scan", "sort", "filter"):
        options = {"type": kind, "method": method, **params}
        np.testing.assert_allclose(gram(texts, **options), expected, rtol=1e-12, atol=1e-15)
        part = gram(texts[3:], against=texts[:3], threads=2, **options)
        np.testing.assert_allclose(part, expected[3:, :3], rtol=1e-12, atol=1e-15)


def test_negative_weights(vector_level):
    params, texts = {"type": 1, "g": 8, "k": 5, "d": 6}, awkward(1)
    assert min(Oracle(**params).w) < 0
    expected = Oracle(**params).matrix(texts, texts)
    assert expected.min() < 0
    np.testing.assert_allclose(gram(texts, **params), expected, rtol=1e-12, atol=1e-15)


@given(st.data(), st.integers(0, 6), st.integers(1, 14), st.booleans())
def test_any_setting(data, kind, g, single):
    k, d = data.draw(st.integers(1, g)), data.draw(st.integers(0, g - 1))
    params = {"type": kind, "g": g, "k": k, "d": d, "single_strand": single, "half_life": 3}
    texts = data.draw(st.lists(st.text("ACGTAAN", max_size=60), min_size=2, max_size=4))
    expected = Oracle(**params).matrix(texts, texts)
    np.testing.assert_allclose(gram(texts, **params), expected, rtol=1e-10, atol=1e-13)


def test_type_0_is_gkm_on_both_strands():
    texts = awkward(2, count=300, longest=60)
    expected = skcli.gram(texts, algo="gkm", g=11, k=7, reverse_complement=True, alphabet="dna")
    for method in ("scan", "filter"):
        np.testing.assert_allclose(gram(texts, type=0, d=4, method=method), expected, rtol=1e-12)


@pytest.mark.parametrize("kind", [2, 4])
def test_a_long_record_is_never_cut(kind):
    texts = ["".join(np.random.default_rng(3).choice(list("ACGT"), 2100)), X * 3]
    expected = Oracle(type=kind, **SMALL).value(*texts)
    assert gram(texts, type=kind, **SMALL)[0, 1] == pytest.approx(expected, rel=1e-12)


def test_shards_merge(cli, tmp_path):
    texts = awkward(4, count=20, longest=40)
    (tmp_path / "x.fa").write_text("".join(f">r{i}\n{one}\n" for i, one in enumerate(texts)))
    for shard in (1, 2):
        cli(
            "kernel",
            "--algo",
            "gkm-svm",
            "--type",
            3,
            "--shard",
            f"{shard}/2",
            "x.fa",
            "-o",
            f"{shard}.h5",
        )
    cli("merge", "1.h5", "2.h5", "-o", "K.h5")
    np.testing.assert_allclose(skcli.load("K.h5").K, gram(texts, type=3), rtol=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"g": 5}, "-k 7 is more than -g 5"),
        ({"g": 3, "k": 2}, "-d 3 must be less than -g 3"),
        ({"type": 7}, "--type must be at most 6"),
        ({"type": 4, "method": "sort"}, "Use auto or scan"),
        ({"alphabet": "protein"}, "needs DNA"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(skcli.UsageError, match=message):
        skcli.gram([X, Y], algo="gkm-svm", **options)


@pytest.mark.parametrize(("g", "d"), [(2, 0), (2, 1), (5, 4), (8, 1), (11, 3), (12, 4), (16, 6)])
def test_the_index_on_halves(g, d, vector_level, monkeypatch):
    monkeypatch.setattr(Similarity, "search_seconds", lambda self, _, __, indexed: -indexed)
    monkeypatch.setattr("skcli.kernels.weight_tables.similarity.INDEXED_SYMBOLS", 300)
    params, texts = {"type": 4, "g": g, "k": g - d, "d": d}, [*awkward(g, 3, 90), "A" * 150]
    expected = Oracle(**params).matrix(texts, texts)
    np.testing.assert_allclose(gram(texts, **params), expected, rtol=1e-12, atol=1e-15)
