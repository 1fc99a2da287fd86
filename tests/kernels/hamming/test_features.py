import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.projection_ids import projection_ids
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from tests.oracles import hamming as oracle

RECORDS = ["GATTACAGAT", "GATCANCATATAAAAAA", "", "GA", "gattacagat"]


def features(records, algo, alphabet="dna", size=None, memory=2**30, **params):
    dataset = assemble(as_records(records, "sequences"), None, alphabet, size)
    return make_kernel(algo, params).features(dataset, Settings(memory=memory))


def dense(counts):
    matrix = np.zeros((len(counts), counts.feature_count))
    matrix[np.repeat(np.arange(len(counts)), np.diff(counts.offsets)), counts.features] = (
        counts.counts
    )
    return matrix


def named(counts):
    return {name: n for name, n in zip(counts.names(), dense(counts)[0], strict=True) if n}


@pytest.mark.parametrize(
    ("algo", "params"),
    [
        ("spectrum", {"k": 3}),
        ("spectrum", {"k": 30}),
        ("wildcard", {"k": 4, "m": 2, "decay": 0.5}),
        ("wildcard", {"k": 2, "m": 2}),
        ("gkm", {"g": 5, "k": 3}),
        ("mismatch", {"k": 4, "m": 0}),
        ("mismatch", {"k": 5, "m": 2}),
        ("mismatch", {"k": 2, "m": 2}),
        ("mismatch", {"k": 30, "m": 1}),
    ],
)
def test_features_multiply_to_the_kernel(algo, params):
    coded = [oracle.letters(text.upper(), "ACGT") for text in RECORDS]
    size = {"size": 4} if algo == "mismatch" else {}
    expected = oracle.matrix(getattr(oracle, algo), coded, **params, **size)
    counts = features(RECORDS, algo, **params)
    matrix = dense(counts)
    weights = 1 if counts.weights is None else counts.weights
    np.testing.assert_array_equal(matrix * weights @ matrix.T, expected)
    assert len(set(counts.names())) == counts.feature_count


def test_names():
    assert named(features(["AAAC"], "spectrum", k=2)) == {"AA": 2, "AC": 1}
    assert named(features(["GAT"], "gkm", g=3, k=2)) == {"GA*": 1, "G*T": 1, "*AT": 1}
    assert named(features(["to be"], "wildcard", "words", k=2, m=1)).keys() == {
        "to be",
        "to *",
        "* be",
    }
    assert named(features(["aab"], "mismatch", "chars", k=2, m=1)) == {
        "aa": 2,
        "ab": 2,
        "ba": 1,
        "bb": 1,
    }


def test_a_star_in_the_data_is_not_a_hidden_position():
    assert named(features(["a*"], "wildcard", "chars", k=2, m=1)).keys() == {"a\\*", "a*", "*\\*"}


def test_refusals_say_why():
    protein = ["ACDEFGHIKLMNPQRSTVWY" * 5]
    with pytest.raises(UsageError, match="241,068,885 features, too many"):
        features(protein, "mismatch", "protein", k=16, m=4)
    with pytest.raises(UsageError, match=r"3,706 features.*--memory"):
        features(protein, "mismatch", "protein", memory=2**20, k=5, m=2)
    with pytest.raises(UsageError, match="--alphabet-size 20"):
        features(protein, "mismatch", "protein", size=23, k=3, m=1)
    with pytest.raises(UsageError, match="limit"):
        features(protein, "gkm", "protein", g=64, k=32)


@given(
    st.lists(st.sampled_from([0, 1, 999_999]), min_size=12, max_size=40),
    st.sets(st.integers(0, 11)),
)
def test_projection_ids_number_the_distinct_tuples_in_order(symbols, positions):
    symbols, positions = np.array(symbols, dtype=np.int32), sorted(positions)
    starts = np.arange(len(symbols) - 11)
    ids, examples = projection_ids(symbols, starts, positions)
    tuples = [tuple(symbols[start + p] for p in positions) for start in starts]
    distinct = sorted(set(tuples))
    assert [distinct[i] for i in ids] == tuples
    assert [tuples[start] for start in examples] == distinct
