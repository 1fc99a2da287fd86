"""The method `dense`, against the definitions."""

import random

import numpy as np
import pytest

import skcli
from tests.oracles import hamming

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")

CASES = [
    ("spectrum", {"k": 1}),
    ("spectrum", {"k": 4}),
    ("mismatch", {"k": 4, "m": 1}),
    ("mismatch", {"k": 3, "m": 3}),
    ("gkm", {"g": 4, "k": 2}),
    ("wildcard", {"k": 4, "m": 2, "decay": 0.5}),
]


def texts(letters, seed, count=6, longest=60):
    chance = random.Random(seed)
    weights = [10] * (len(letters) - 1) + [1]
    made = [chance.choices(letters, weights, k=chance.randint(0, longest)) for _ in range(count)]
    return ["", *map("".join, made)]


def oracle(algo, params, rows, columns, size):
    more = {"size": size} if algo == "mismatch" else {}
    return hamming.matrix(getattr(hamming, algo), rows, columns, **params, **more)


@pytest.mark.parametrize(("algo", "params"), CASES)
@pytest.mark.parametrize(
    ("alphabet", "letters", "known", "size"),
    [("dna", "ACGTN", "ACGT", 4), ("protein", "ACWYX", "ACWY", 20), ("chars", "abc", "abc", 3)],
)
def test_values(algo, params, alphabet, letters, known, size):
    rows, columns = texts(letters, 1), texts(letters, 2)
    ours, theirs = ([hamming.letters(text, known) for text in side] for side in (rows, columns))
    options = params | {"algo": algo, "alphabet": alphabet, "method": "dense", "normalize": False}
    assert np.array_equal(skcli.gram(rows, **options), oracle(algo, params, ours, ours, size))
    against = skcli.gram(rows, columns, **options)
    assert np.array_equal(against, oracle(algo, params, ours, theirs, size))


@pytest.mark.parametrize(("algo", "params"), CASES)
def test_both_strands(algo, params):
    records, complement = texts("ACGTN", 3), str.maketrans("ACGT", "TGCA")
    both = [hamming.letters(f"{one}N{one.translate(complement)[::-1]}", "ACGT") for one in records]
    options = {"method": "dense", "normalize": False, "reverse_complement": True, "alphabet": "dna"}
    found = skcli.gram(records, algo=algo, **params, **options)
    assert np.array_equal(found, oracle(algo, params, both, both, 4))


def test_windows_whose_digits_lie_far_apart():
    records, options = texts("ACGTN", 4, 3, 3000), {"k": 7, "m": 2, "normalize": False}
    found = skcli.gram(records, algo="mismatch", method="dense", **options)
    assert np.array_equal(found, skcli.gram(records, algo="mismatch", method="scan", **options))


def test_values_beyond_whole_floats():
    options = {"algo": "mismatch", "k": 8, "m": 8, "alphabet_size": 2**30, "alphabet": "dna"}
    found, scanned = (skcli.gram(texts("ACGT", 5), method=m, **options) for m in ("dense", "scan"))
    np.testing.assert_allclose(found, scanned, rtol=1e-12)


def test_a_table_that_is_too_large_is_refused():
    with pytest.raises(skcli.UsageError, match=r"4\^20 possible windows"):
        skcli.gram(["ACGT" * 9], algo="spectrum", k=20, method="dense")
