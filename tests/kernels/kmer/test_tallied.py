import random
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli import features
from tests.oracles import kmer as oracle

X, Y = "GATTACAGAT", "GATCACATAT"
raw = partial(skcli.gram, normalize=False, threads=1)
dna = st.lists(st.text("AACCGTN", max_size=25), min_size=1, max_size=5)


def expected(count, rows, columns=None):
    vectors = [[count(x) for x in side] for side in (rows, columns or rows)]
    return oracle.matrix(oracle.dot, *vectors)


@pytest.mark.parametrize(
    ("params", "values"),
    [
        ({"algo": "gapped", "g": 5, "k": 3}, [[92, 61], [61, 131]]),
        ({"algo": "spatial", "k": 1, "t": 2, "d": 3}, [[32, 25], [25, 38]]),
    ],
)
def test_worked_values(params, values):
    assert raw([X, Y], **params).tolist() == values


@given(dna, st.integers(1, 5), st.integers(0, 4))
def test_gapped_equals_the_oracle(records, k, gaps):
    ours = raw(records, algo="gapped", g=k + gaps, k=k, alphabet="dna")
    np.testing.assert_array_equal(ours, expected(partial(oracle.gapped, g=k + gaps, k=k), records))


@given(dna, st.integers(1, 3), st.integers(1, 3), st.integers(1, 5))
def test_spatial_equals_the_oracle(records, k, t, d):
    ours = raw(records, algo="spatial", k=k, t=t, d=d, alphabet="dna")
    np.testing.assert_array_equal(ours, expected(partial(oracle.spatial, k=k, t=t, d=d), records))


KERNELS = [
    ("gapped", {"g": 9, "k": 7}),
    ("gapped", {"g": 4, "k": 2}),
    ("spatial", {"k": 3, "t": 3, "d": 2}),
    ("spatial", {"k": 1, "t": 2, "d": 4}),
]


@pytest.mark.parametrize(("algo", "params"), KERNELS)
@pytest.mark.parametrize("memory", ["1G", "1200K"])
def test_large_alphabets_long_keys_and_little_memory(algo, params, memory):
    draw = random.Random(1)
    base = [draw.randrange(100_000) for _ in range(120)]
    records = [
        tuple(token if draw.random() < 0.9 else draw.randrange(100_000) for token in base)
        for _ in range(16)
    ]
    want = expected(partial(getattr(oracle, algo), unknown=(), **params), records)
    assert want[0, 1] > 0
    options = {"algo": algo, "memory": memory, "threads": 2, **params}
    np.testing.assert_array_equal(raw(records, **options), want)
    np.testing.assert_array_equal(raw(records[:7], records[7:], **options), want[:7, 7:])


def test_counts_past_32_bits():
    assert raw(["A" * 100_000] * 2, algo="gapped", g=6, k=3)[0, 1] == 99_995**2
    assert raw(["A" * 100_000] * 2, algo="spatial", k=1, t=2, d=2)[0, 1] == 99_999**2 + 99_998**2


def test_names():
    def named(record, **params):
        result = features([record], normalize=False, **params)
        return dict(zip(result.feature_names, result.X.toarray()[0], strict=True))

    assert named("GATA", algo="gapped", g=3, k=2) == {"GA": 1, "GT": 1, "AT": 2, "AA": 1, "TA": 1}
    assert named("GNTAT", algo="spatial", k=1, t=2, d=2, alphabet="dna") == {
        "G[1]T": 1, "T[0]A": 1, "T[1]T": 1, "A[0]T": 1,
    }  # fmt: skip
    words = named("to be or not to", algo="spatial", k=2, t=2, d=2, alphabet="words")
    assert set(words) == {"to be [0] or not", "to be [1] not to", "be or [0] not to"}
    long = list(range(1000, 1012))
    assert named(long, algo="gapped", g=12, k=12) == {" ".join(map(str, long)): 1}
    wide = named(list(range(600)), algo="gapped", g=9, k=9)
    assert set(wide) == {" ".join(map(str, range(i, i + 9))) for i in range(592)}


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"algo": "gapped", "g": 3, "k": 4}, "-k 4 is more than -g 3"),
        ({"algo": "gapped", "g": 30, "k": 15}, "77,558,760 features at each position"),
        ({"algo": "gapped", "g": 1000, "k": 64}, r"e\+\d+ features"),
        ({"algo": "spatial", "k": 1, "t": 7, "d": 10}, "1,000,000 features .* limit is 100,000"),
        ({"algo": "gapped", "g": 16, "k": 8, "memory": "10M"}, "needs .* MiB, but --memory is 10"),
    ],
)
def test_refusals(params, message):
    with pytest.raises(skcli.UsageError, match=message):
        raw(["MKVLEWQRSTYHP" * 10] * 2, **params)


def test_a_small_alphabet_allows_a_wide_window():
    assert raw(["ACGT" * 25], algo="gapped", g=100, k=6)[0, 0] == 4**6
