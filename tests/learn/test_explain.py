from functools import cache, partial
from itertools import product
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import skcli
from skcli.errors import UsageError
from skcli.files.attachment import Attachment
from skcli.kernels.hamming import terms
from skcli_ext.hamming.window_pairs import matching_shares
from skcli_ext.structures.symbol_trie import WILDCARD, SymbolTrie
from tests.kernels.substring.cases import WEIGHTS, as_params
from tests.learn.planted import planted_dna, random_phrases, random_texts
from tests.oracles import shares as oracle


@cache
def common_neighbours(k, m, distance):
    first, second = "A" * k, "C" * distance + "A" * (k - distance)
    return sum(
        all(sum(map(str.__ne__, kmer, other)) <= m for other in (first, second))
        for kmer in product("ACGT", repeat=k)
    )


def by_distance(size, weight_of):
    return partial(oracle.hamming, size=size, weight_of=weight_of)


def wildcard_weight(d):
    return sum(0.25**i * comb(4 - d, i - d) for i in range(d, 3))


CASES = [
    ({"algo": "spectrum", "k": 2}, by_distance(2, lambda d: d == 0)),
    ({"algo": "mismatch", "k": 4, "m": 1}, by_distance(4, partial(common_neighbours, 4, 1))),
    ({"algo": "mismatch", "k": 3, "m": 2}, by_distance(3, partial(common_neighbours, 3, 2))),
    ({"algo": "approx-mismatch", "k": 4, "m": 1}, by_distance(4, partial(common_neighbours, 4, 1))),
    ({"algo": "wildcard", "k": 4, "m": 2, "decay": 0.5}, by_distance(4, wildcard_weight)),
    ({"algo": "gkm", "g": 5, "k": 3}, by_distance(5, lambda d: comb(5 - d, 3))),
    ({"algo": "gapped", "g": 5, "k": 3}, partial(oracle.gapped, g=5, k=3)),
    ({"algo": "spatial", "k": 2, "t": 2, "d": 3}, partial(oracle.spatial, k=2, t=2, d=3)),
    ({"algo": "spatial", "k": 1, "t": 3, "d": 2}, partial(oracle.spatial, k=1, t=3, d=2)),
    ({"algo": "weighted-degree", "d": 3}, partial(oracle.weighted_degree, d=3)),
    ({"algo": "substring", "decay": 0.5}, partial(oracle.substring, decay=0.5)),
]


def variants():
    for options, shares_of in CASES:
        name = "-".join(map(str, options.values()))
        yield pytest.param(options, shares_of, id=name)
        if options["algo"] not in ("weighted-degree", "substring"):
            both = partial(oracle.on_both_strands, shares_of)
            yield pytest.param(options | {"reverse_complement": True}, both, id=f"{name}-both")


def assert_adds_up(model, records):
    prediction = model.predict(records, explain=True)
    totals = [shares.sum(axis=0) + model.biases for shares in prediction.shares]
    assert_allclose(totals, prediction.scores, atol=1e-10)
    assert any(shares.any() for shares in prediction.shares)
    return prediction


@pytest.mark.parametrize(("options", "shares_of"), list(variants()))
def test_shares_are_those_of_the_oracle(monkeypatch, options, shares_of):
    train, test = random_texts(3, "AAACCGGTTN", 13), [*random_texts(2, "AAACCGGTTN", 13, 1), ""]
    model = skcli.train(train, "abc", alphabet="dna", threads=1, **options)
    assert model.fitted.reference.data.strings == train

    def root(x):
        return np.sqrt(shares_of(x, x).sum()) or 1

    weighted = list(zip(train, model.fitted.svm.coefficients, strict=True))
    expected = [
        sum(np.outer(shares_of(x, y), c) / root(y) for y, c in weighted) / root(x) for x in test
    ]
    # By masks, then by pairs of windows.
    for cost in (0, 10**9):
        monkeypatch.setattr(terms, "_PAIRS_A_PASS", cost)
        prediction = assert_adds_up(model, test)
        for ours, theirs in zip(prediction.shares, expected, strict=True):
            assert_allclose(ours, theirs, atol=1e-12)
    assert list(map("".join, prediction.symbols)) == test


@pytest.mark.parametrize("name", WEIGHTS)
def test_shares_add_up_for_every_substring_weight(name):
    options = {"algo": "substring", "alphabet": "chars", **as_params(WEIGHTS[name])}
    model = skcli.train(random_phrases(9), "xyz" * 3, **options)
    assert_adds_up(model, [*random_phrases(5, seed=1), ""])


@pytest.mark.parametrize(
    "options",
    [
        {"algo": "approx-mismatch", "k": 8, "m": 2, "samples": 9, "method": "sample", "seed": 5},
        {"algo": "approx-mismatch", "k": 8, "m": 2, "samples": 9, "method": "sample"}
        | {"reverse_complement": True},
        {"algo": "mismatch", "k": 24, "m": 20, "alphabet_size": 2**31 - 1},
        {"algo": "gkm", "g": 6, "k": 4, "normalize": False},
        {"algo": "substring", "decay": 1e-40, "min_length": 9},
        {"algo": "spectrum", "k": 2, "alphabet": "chars"},
    ],
    ids=["sampled", "sampled-both", "huge", "unnormalised", "tiny", "chars"],
)
def test_shares_add_up_when_sampled_or_scaled(options):
    model = skcli.train(*planted_dna(10), threads=1, **options)
    assert model.fitted.exact == ("samples" not in options)
    assert_adds_up(model, [*planted_dna(4, seed=1)[0], "AC"])


@pytest.mark.parametrize("options", [{"algo": "substring"}, {"algo": "gkm", "g": 6, "k": 4}])
def test_the_largest_shares_lie_on_a_planted_motif(options):
    model = skcli.train(*planted_dna(60), **options)
    shares = model.predict(["CCTCTCGCTT" + "GATTACAGG" + "TTCGCGTCCA"], explain=True).shares[0]
    assert set(np.argsort(shares[:, 0])[-7:]) <= set(range(10, 19))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algo": "subsequence", "p": 2}, "not subsequence"),
        ({"algo": "substring", "degree": 2}, "--degree above 1"),
        ({"algo": "gapped", "g": 24, "k": 8}, "at most 100,000"),
        (
            {"algo": "spectrum", "k": 2, "top_neighbors": 1}
            | {"unlabeled": Attachment("pool.fa", b">u\nACGT\n")},
            "belongs to other records",
        ),
    ],
)
def test_scores_that_cannot_be_explained(options, message):
    with pytest.raises(UsageError, match=message):
        skcli.train(*planted_dna(2), **options).predict(["GATTACA"], explain=True)


@given(st.integers(1, 9), st.sampled_from([9, 2047, 2060, 4200]), st.integers(0, 99))
def test_the_pair_loop_across_its_blocks(k, size, seed):
    rng = np.random.default_rng(seed)
    text, reference = (rng.integers(-1, 2, n, dtype=np.int32) for n in (14, size))
    ours, theirs = (np.lib.stride_tricks.sliding_window_view(x, k) for x in (text, reference))
    wanted, owners = rng.integers(2, size=len(ours)), rng.integers(-1, 3, len(theirs))
    coefficients, by_matches = rng.normal(size=(3, 2)), np.arange(k + 1.0).clip(k // 2) - k // 2
    agree = ours[:, None] == theirs
    weights = by_matches[agree.sum(axis=2)] * wanted[:, None] * (owners >= 0)
    expected = np.einsum("ijp,ij,jo->ipo", agree, weights, coefficients[owners])
    arrays = text, wanted.astype(np.uint8), reference, owners.astype(np.int32)
    assert_allclose(matching_shares(*arrays, coefficients, by_matches), expected, atol=1e-9)


@given(
    st.lists(st.lists(st.sampled_from([0, 1, 9, WILDCARD]), min_size=1, max_size=4), max_size=20),
    st.lists(st.sampled_from([0, 1, 9, -1]), max_size=20),
)
def test_the_trie_finds_every_occurrence(strings, text):
    trie, rows = SymbolTrie(), [np.array([string], dtype=np.int32) for string in strings]
    numbers = [trie.add(row)[0] for row in rows]
    distinct = list(dict.fromkeys(map(tuple, strings)))
    assert numbers == [trie.find(row)[0] for row in rows]
    assert numbers == [distinct.index(tuple(string)) for string in strings]
    expected = [
        (start, number)
        for start in range(len(text))
        for number, string in enumerate(distinct)
        if len(window := text[start : start + len(string)]) == len(string)
        and all(b >= 0 and a in (b, WILDCARD) for a, b in zip(string, window, strict=True))
    ]
    assert sorted(zip(*trie.occurrences(np.array(text, dtype=np.int32)), strict=True)) == expected
