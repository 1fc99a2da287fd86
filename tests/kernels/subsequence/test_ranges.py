"""Values at and beyond the ends of float64."""

import math
import random
import sys
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.errors import SkcliError
from skcli.kernels.base import Settings
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli.runtime.thread_pool import ThreadPool
from tests.oracles import subsequence as oracle

PROGRAMMES = ["dense", "sparse"]


def gram(texts, against=None, alphabet="dna", **params):
    return skcli.gram(texts, against, algo="subsequence", alphabet=alphabet, threads=1, **params)


def cosine(xy, xx, yy):
    if not xy:
        return 0.0
    square = xy * xy / (xx * yy)
    if not isinstance(square, Decimal):
        square = Decimal(square.numerator) / square.denominator
    return float(square.sqrt())


def chained_cosine(x, y, **params):
    return cosine(*(oracle.by_matches(a, b, **params) for a, b in [(x, y), (x, x), (y, y)]))


def close_to(expected):
    return pytest.approx(expected, rel=1e-12, abs=sys.float_info.min * 1e-12)


@pytest.mark.parametrize("penalty", ["length", "gaps"])
def test_the_two_oracles_agree(penalty):
    params = {"p": 4, "min_length": 2, "decay": 0.3, "penalty": penalty}
    x, y = "GATTNACAGAT", "GATCACANTAT"
    listed = oracle.matrix([x, y], **params)[0][1]
    assert float(oracle.by_matches(x, y, **params)) == close_to(float(listed))


@given(
    st.lists(st.text("AACNN", min_size=4, max_size=10), min_size=2, max_size=2),
    st.integers(2, 6),
    st.sampled_from([1e-20, 1e-70, 1e-150, 1e-300, 5e-324]),
    st.sampled_from(["length", "gaps"]),
    st.booleans(),
)
def test_extreme_decays(texts, p, decay, penalty, summed):
    params = {"p": p, "decay": decay, "penalty": penalty, "min_length": 2 if summed else p}
    (xx, xy), (_, yy) = oracle.matrix(texts, **params)
    for method in [*PROGRAMMES, "features", "trie"]:
        K = gram(texts, method=method, max_gaps=10 if method == "trie" else None, **params)
        assert K[0, 1] == close_to(cosine(xy, xx, yy))
        assert list(np.diag(K)) == [xx > 0, yy > 0]


@pytest.mark.parametrize("method", PROGRAMMES)
@pytest.mark.parametrize("penalty", ["length", "gaps"])
def test_small_decay_with_long_subsequences(method, penalty):
    x = [f"w{i}" for i in range(110)]
    y = [*x[:30], "a", "b", *x[30:70], "c", *x[72:]]
    params = {"p": 100, "decay": 0.01, "penalty": penalty}
    expected = chained_cosine(x, y, **params)
    assert 0 < expected < 1e-3
    assert gram([x, y], alphabet="tokens", method=method, **params)[0, 1] == close_to(expected)


@pytest.mark.parametrize("method", [*PROGRAMMES, "features"])
@pytest.mark.parametrize("distance", [10, 100, 150, 153, 400])
def test_tiny_entries_keep_their_digits(vector_level, method, distance):
    x, y = ["a", "b"], ["a", *(f"w{i}" for i in range(distance)), "b", "c"]
    pairs = sum((distance + 2 - skipped) * 1e-4**skipped for skipped in range(10))
    expected = 0.01**distance / math.sqrt(pairs)
    K = gram([x, y], alphabet="tokens", p=2, decay=0.01, method=method)
    assert K[0, 1] == close_to(expected)


@pytest.mark.parametrize("method", [*PROGRAMMES, "features"])
def test_a_record_whose_only_subsequence_spans_many_unknowns(method):
    texts = ["A" + "N" * 900 + "C", "AC", "ACGT"]
    K = gram(texts, p=2, decay=0.01, method=method)
    assert K[0, 1] == close_to(1)
    assert K[0, 2] == close_to(1 / math.sqrt(3 + 2e-4 + 1e-8))


@pytest.mark.parametrize(
    ("method", "size", "p"),
    [("dense", 700, 220), ("sparse", 330, 165), ("features", 3000, 1500), ("trie", 400, 300)],
)
def test_long_repeats_without_decay(method, size, p):
    # A^n C^k has C(n, p - i) · C(k, i) occurrences of A^(p - i) C^i.
    def value(one, other):
        def occurrences(counts, i):
            return math.comb(counts[0], p - i) * math.comb(counts[1], i)

        return Decimal(sum(occurrences(one, i) * occurrences(other, i) for i in range(4)))

    x, y = (size, 0), (size - 7, 3)
    if method == "features":
        y = (size - 7, 0)
    texts = ["A" * a + "C" * c for a, c in (x, y)]
    limit = {"max_gaps": size} if method == "trie" else {}
    K = gram(texts, p=p, decay=1, method=method, **limit)
    assert K[0, 1] == close_to(cosine(value(x, y), value(x, x), value(y, y)))


@pytest.mark.parametrize(
    ("texts", "params"),
    [
        (["ACGT" * 30, "ACGT" * 31], {"p": 100, "decay": 0.01}),
        (["A" * 600, "A" * 610], {"p": 300, "decay": 1}),
    ],
)
def test_raw_values_out_of_range_are_an_error(texts, params):
    with pytest.raises(SkcliError, match=r"outside the range of float64.*--no-normalize"):
        gram(texts, normalize=False, **params)


@pytest.mark.parametrize("method", PROGRAMMES)
def test_raw_values_near_the_ends_of_the_range(method):
    K = gram(["A" * 200] * 2, p=100, decay=1, normalize=False, method=method)
    assert K[0, 1] == close_to(float(math.comb(200, 100) ** 2))
    K = gram(["ACG", "ACG"], p=3, decay=1e-51, normalize=False, method=method)
    assert K[0, 1] == close_to(1e-306)


@pytest.mark.parametrize(("decay", "p"), [(0.01, 20), (0.5, 5), (1, 9)])
def test_sparse_and_dense_agree_on_20000_symbols(decay, p):
    generator = random.Random(1)
    x = generator.choices(range(2000), k=20_000)
    y = [symbol if generator.random() < 0.9 else 2000 for symbol in x[9000:9400]]
    dense, sparse = (lone_value(x, y, p, decay, method) for method in PROGRAMMES)
    assert dense > 0
    assert sparse == close_to(dense)


def lone_value(x, y, p, decay, method):
    """Without the self-similarity of x, which would take fifty times as long."""
    dataset = assemble(as_records([x, y], "sequences"), alphabet="tokens")
    kernel = make_kernel("subsequence", {"p": p, "decay": decay})
    return kernel.prepare(dataset, Settings(method)).block(range(1), range(1, 2), ThreadPool())[
        0, 0
    ]


@pytest.mark.parametrize("method", PROGRAMMES)
def test_the_floating_point_mode_is_restored(method):
    dataset = assemble(as_records(["ACGTACGT"], "sequences"))
    # On this thread, since each has a mode of its own.
    prepared = make_kernel("subsequence", {"p": 2}).prepare(dataset, Settings(method))
    assert prepared.self_similarities(range(1)) > 0
    smallest = np.float64(sys.float_info.min)
    assert (smallest / 4).tobytes() != bytes(8)
