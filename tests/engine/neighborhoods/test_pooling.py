import random
from functools import cache, partial

import numpy as np
import pytest

import skcli
from skcli.engine.inner_matrix import inner_matrix
from skcli.engine.neighborhoods import nearest, summed
from skcli.files.attachment import Attachment
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.kernels.registry import KERNELS
from tests.oracles import kmer as oracle

PARAMS = {
    "spectrum": {"k": 3},
    "mismatch": {"k": 4, "m": 1},
    "approx-mismatch": {"k": 5, "m": 2},
    "wildcard": {"k": 4, "m": 1},
    "gkm": {"g": 5, "k": 3},
    "gapped": {"g": 5, "k": 3},
    "spatial": {"k": 1, "t": 3, "d": 4},
}
POOLING = [name for name, kernel in KERNELS.items() if issubclass(kernel, KmerKernel)]
raw = partial(skcli.gram, normalize=False, threads=1, alphabet="dna")


def fasta(sequences, name="unlabeled.fa"):
    text = "".join(f">u{i}\n{sequence}\n" for i, sequence in enumerate(sequences))
    return Attachment(name, text.encode())


def random_dna(count, seed):
    draw = random.Random(seed)
    return ["".join(draw.choices("ACGT" * 9 + "N", k=draw.randrange(3, 30))) for _ in range(count)]


def plain_kernel(algo, sequences):
    """The kernel without pooling, which has its own tests against an oracle."""
    distinct = sorted({*sequences, *map(oracle.reverse_complement, sequences)})
    K, at = raw(distinct, algo=algo, **PARAMS[algo]), {x: i for i, x in enumerate(distinct)}
    return lambda x, y: K[at[x], at[y]]


def on_both_strands(kernel):
    strands = cache(lambda x: [x, oracle.reverse_complement(x)])
    return lambda x, y: oracle.pooled(kernel)(strands(x), strands(y))


@pytest.mark.parametrize("algo", POOLING)
def test_reverse_complement_sums_both_strands(algo):
    records = [*random_dna(6, 1), ""]
    want = oracle.matrix(on_both_strands(plain_kernel(algo, records)), records)
    ours = raw(records, algo=algo, reverse_complement=True, **PARAMS[algo])
    np.testing.assert_array_equal(ours, want)


def test_reverse_complement_needs_dna():
    with pytest.raises(skcli.UsageError, match="needs DNA, but the alphabet is protein"):
        skcli.gram(["MKVLEW"], algo="gapped", g=3, k=2, reverse_complement=True)


@pytest.mark.parametrize("algo", POOLING)
@pytest.mark.parametrize("both", [False, True])
def test_top_neighbors_equal_the_oracle(algo, both):
    records = [*random_dna(6, 2), ""]
    # The first three are in the unlabelled set too, one of them twice.
    unlabeled = [*random_dna(25, 3), *records[:3], records[0]]
    kernel = plain_kernel(algo, records + unlabeled)
    kernel = on_both_strands(kernel) if both else kernel
    pools = [oracle.neighborhood(kernel, x, unlabeled, 3) for x in records]
    want = oracle.matrix(oracle.pooled(kernel), pools)
    options = {"algo": algo, "reverse_complement": both, **PARAMS[algo]}
    options |= {"unlabeled": fasta(unlabeled), "top_neighbors": 3}
    np.testing.assert_array_equal(raw(records, **options), want)
    np.testing.assert_array_equal(raw(records[:2], records[2:], **options), want[:2, 2:])


@pytest.mark.parametrize(("threads", "symbols"), [(1, 1 << 20), (1, 100), (3, 400)])
def test_ties_go_to_the_earlier_record_however_the_work_is_cut(threads, symbols, monkeypatch):
    monkeypatch.setattr(nearest, "_MOST_SYMBOLS", symbols)
    draw = random.Random(4)
    sequences = ["".join(draw.choices("ACGT", k=draw.choice([2, 4, 8]))) for _ in range(120)]
    records, unlabeled = sequences[:25], sequences[20:]
    count = cache(partial(oracle.gapped, g=1, k=1))

    def kernel(x, y):
        return oracle.dot(count(x), count(y))

    pools = [oracle.neighborhood(kernel, x, unlabeled, 4) for x in records]
    options = {"unlabeled": fasta(unlabeled), "top_neighbors": 4, "threads": threads}
    ours = raw(records, algo="gapped", g=1, k=1, **options)
    np.testing.assert_array_equal(ours, oracle.matrix(oracle.pooled(kernel), pools))


def test_neighbors_bring_new_words():
    unlabeled = Attachment("more.txt", b"red fox den\nblue whale den\nnothing in common\n")
    options = {"algo": "gapped", "g": 1, "k": 1, "unlabeled": unlabeled, "top_neighbors": 5}
    assert raw(["red fox", "blue whale"], alphabet="words", **options).tolist() == [[9, 1], [1, 9]]


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"top_neighbors": 2}, "--top-neighbors needs --unlabeled"),
        ({"neighbors": fasta([])}, "--neighbors needs --unlabeled"),
        ({"unlabeled": fasta([])}, "--unlabeled needs --neighbors FILE or --top-neighbors N"),
        ({"unlabeled": fasta([]), "neighbors": fasta([]), "top_neighbors": 2}, "not both"),
    ],
)
def test_options_that_do_not_fit_together(params, message):
    with pytest.raises(skcli.UsageError, match=message):
        raw(["ACGT"], algo="gapped", g=2, k=2, **params)


def test_warnings():
    options = {"algo": "gapped", "g": 2, "k": 2, "top_neighbors": 1}
    with pytest.warns(skcli.SkcliWarning, match="no neighbours for 1 record: 2"):
        raw(["AAAC", "GGGG"], unlabeled=fasta(["AAT"]), **options)
    with pytest.warns(skcli.SkcliWarning, match="looks like protein"):
        raw(["AAAC"], unlabeled=fasta(["MKVLEWAAQ"]), **options)


@pytest.mark.parametrize("algo", POOLING)
def test_overlapping_neighborhoods_give_the_same_values_summed_or_pooled(algo, monkeypatch):
    records = random_dna(12, 5)
    options = {"algo": algo, "reverse_complement": True, **PARAMS[algo]}
    options |= {"unlabeled": fasta([*records, records[0]]), "top_neighbors": 8}
    matrices = []
    for saving in (0, 1e99):
        monkeypatch.setattr("skcli.engine.neighborhoods.summed._WORTHWHILE_SAVING", saving)
        matrices.append(raw(records, **options))
        np.testing.assert_array_equal(raw(records[:5], records[5:], **options), matrices[0][:5, 5:])
    np.testing.assert_array_equal(*matrices)
    X = skcli.features(records, normalize=False, alphabet="dna", **options).X
    np.testing.assert_allclose((X @ X.T).toarray(), matrices[0], rtol=1e-12)


@pytest.mark.parametrize(("slow", "expected"), [("members", False), ("pools", True)])
def test_many_members_are_summed_only_if_that_is_faster(slow, expected, monkeypatch):
    records, used = random_dna(12, 5), []
    monkeypatch.setattr(summed, "_WORTHWHILE_SAVING", 0)
    monkeypatch.setattr(summed, "_FEW_MEMBERS", 0)
    monkeypatch.setattr(summed, "inner_matrix", lambda plan: used.append(1) or inner_matrix(plan))

    def seconds(_, rows, columns):
        return 1e-3 * (1 + ((len(rows) == 3) == (slow == "pools")))

    monkeypatch.setattr("skcli.kernels.hamming.sort.Sorted.block_seconds", seconds)
    options = {"unlabeled": fasta(records), "top_neighbors": 8, "method": "sort"}
    raw(records[:3], algo="mismatch", k=3, m=1, **options)
    assert bool(used) == expected


def test_neighborhoods_with_values_beyond_float64():
    records = ["ACGT" * 17, "AACC" * 17, "AGGT" * 17, "TTTG" * 17]
    options = {"k": 64, "m": 64, "alphabet_size": 10**6, "top_neighbors": 3}
    K = skcli.gram(records, algo="mismatch", unlabeled=fasta(records), **options)
    np.testing.assert_allclose(K, np.ones((4, 4)))
