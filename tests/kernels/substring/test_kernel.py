import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import skcli
from skcli.errors import SkcliWarning, UsageError
from skcli.kernels.base import Settings
from skcli.kernels.registry import make_kernel
from skcli.kernels.substring import joint
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli_ext.substring.weighted_tree import LengthWeights
from tests.kernels.substring.cases import WEIGHTS, as_params
from tests.oracles import substring as oracle

METHODS = ["suffix-tree", "joint-tree"]
WORKED = ["GATTACAGAT", "GATCACATAT"]
texts = st.lists(st.text("aaabb c", max_size=14), min_size=1, max_size=6)


def gram(records, against=None, alphabet="auto", normalize=False, **options):
    return skcli.gram(
        records,
        against,
        algo="substring",
        alphabet=alphabet,
        normalize=normalize,
        threads=1,
        **as_params(options),
    )


def dataset_of(records, alphabet="auto"):
    return assemble(as_records(records, "sequences"), alphabet=alphabet)


def assert_close(ours, exact):
    assert_allclose(ours, np.array(exact, dtype=float), rtol=1e-12, atol=0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("options", "values"),
    [
        ({"decay": 1}, [81, 44, 83]),
        ({"decay": 0.5}, [20.2509765625, 17.875, 21.0009765625]),
        ({"decay": 1, "min_length": 3, "max_length": 3}, [10, 3, 8]),
        # A, C, G and T occur 4, 1, 2 and 3 times in x, and 4, 2, 1 and 3 times in y.
        ({"decay": 1, "max_length": 1}, [30, 29, 30]),
        ({"length_weights": [2, 0, 0.5]}, [65, 59.5, 64]),
        # Only what starts at the first position counts, and they share G, GA and GAT there.
        ({"decay": 1, "position_weights": [2]}, [40, 12, 40]),
        # GAT occurs twice and once, and A*A once and twice.
        ({"dictionary": {"gat": 10, "A*A": 1}}, [44, 24, 14]),
    ],
)
def test_worked_values(method, options, values):
    matrix = gram(WORKED, method=method, **options)
    assert [matrix[0, 0], matrix[0, 1], matrix[1, 1]] == values


def test_worked_values_of_words_and_idf():
    sentences = ["the cat the", "the other"]
    assert gram(sentences, whole_words=True, decay=1).tolist() == [[5, 2], [2, 2]]
    rare = (1 + math.log(3 / 2)) ** 2
    matrix = gram(sentences, whole_words=True, decay=1, tfidf=True)
    assert_close(matrix, [[4 + rare, 2], [2, 1 + rare]])


@pytest.mark.parametrize("name", WEIGHTS)
@settings(max_examples=10)
@given(rows=texts, columns=texts)
def test_every_weight_and_method_agrees_with_the_oracle(name, rows, columns):
    options = WEIGHTS[name]
    square, oblong = (
        oracle.gram(rows, rows, **options)[0],
        oracle.normalised(rows, columns, **options),
    )
    for method in METHODS:
        assert_close(gram(rows, None, "chars", method=method, **options), square)
        assert_close(gram(rows, columns, "chars", True, method=method, **options), oblong)


@pytest.mark.parametrize("options", [{}, {"tfidf": True}, {"dictionary": {"A*": 1, "*": 2}}])
@settings(max_examples=12)
@given(records=st.lists(st.text("AACN", max_size=14), min_size=1, max_size=4))
def test_unknown_symbols_match_nothing(options, records):
    expected = oracle.gram(records, records, unknown="N", **options)[0]
    for method in METHODS:
        assert_close(gram(records, None, "dna", method=method, **options), expected)


@pytest.mark.parametrize("method", METHODS)
def test_a_large_alphabet(method):
    rng = np.random.default_rng(0)
    records = [tuple(map(str, row)) for row in rng.zipf(1.4, size=(3, 25))]
    filler = tuple(f"w{number}" for number in range(300))
    lines = [" ".join(record) for record in [*records, filler + records[0]]]
    matrix = gram(lines, None, "words", method=method)
    assert_close(matrix[:3, :3], oracle.gram(records, records)[0])
    assert_close(matrix[3, :3], matrix[0, :3])


def test_words_as_symbols_are_their_own_whole_words_and_motifs():
    lines = ["to be or not to be", "not to * be"]
    assert gram(lines, None, "words", whole_words=True, decay=1).tolist() == [[10, 5], [5, 4]]
    motifs = {"to * be": 1, r"\*": 10, "not *": 100}
    assert gram(lines, None, "words", dictionary=motifs).tolist() == [[100, 100], [100, 111]]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "options",
    [
        {"decay": 0.01, "min_length": 20},
        {"decay": 1e-30, "min_length": 25},
        {"length_weights": [0] * 9 + [1e-300, 1e-310, 1e-305]},
    ],
)
def test_long_minimum_lengths_and_tiny_weights_lose_nothing(method, options):
    rng = np.random.default_rng(1)
    base = "".join(rng.choice(list("ACGT"), 45))
    records = [base, base[:33] + "T", "G" + base[7:] + base[:9], "ACGT"]
    ours = gram(records, normalize=True, method=method, **options)
    assert_close(ours, oracle.normalised(records, records, **options))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("decay", [1, 0.75, 0.99995])
def test_long_runs_of_one_letter(method, decay):
    n, m = 100_000, 70_000
    exact = math.fsum(decay**j * (n - j + 1) * (m - j + 1) for j in range(1, m + 1))
    assert_close(gram(["A" * n, "A" * m], method=method, decay=decay)[0, 1], exact)


@given(st.lists(st.sampled_from([0, 1e-200, 1e-20, 1.0, 1e40]), min_size=2, max_size=40))
def test_every_range_of_listed_weights_is_summed_without_loss(weights):
    lengths = LengthWeights(3, len(weights) + 2, np.array(weights))
    above, up_to = (ends.astype(np.int32) for ends in np.triu_indices(len(weights) + 5))
    exact = [math.fsum([0, 0, *weights][a:b]) for a, b in zip(above, up_to, strict=True)]
    assert_close(lengths.along(above, up_to), exact)


def test_the_most_extreme_parameters_give_zeros():
    options = {"decay": 5e-324, "min_length": 2**31 - 1}
    assert not gram(WORKED * 2, **options).any()
    model = skcli.train(WORKED, "ab", algo="substring", normalize=False, **options)
    assert model.predict(WORKED).scores.tolist() == [model.biases.tolist()] * 2


def test_methods_agree_on_proteins(data):
    records = skcli.read(data / "ding-dubchak/train.fasta")[:80]
    for options in [{}, {"tfidf": True, "min_length": 3}]:
        assert_close(*(gram(records, method=method, **options) for method in METHODS))


@pytest.mark.parametrize(
    ("options", "analyser"),
    [
        ({}, {"analyzer": "char", "ngram_range": (1, 60)}),
        ({"whole_words": True}, {"token_pattern": r"\S+"}),
    ],
)
def test_tfidf_is_that_of_scikit_learn(data, options, analyser):
    from sklearn.feature_extraction.text import TfidfVectorizer

    lines = [text[:60] for text in skcli.read(data / "reuters4/test.tsv").data.strings[::3]]
    vectors = TfidfVectorizer(lowercase=False, **analyser).fit_transform(lines)
    ours = gram(lines, None, "chars", True, tfidf=True, decay=1, **options)
    assert_close(ours, (vectors @ vectors.T).toarray())


@pytest.mark.parametrize("name", WEIGHTS)
def test_named_features_are_the_counts_of_their_substrings(name):
    records, options = ["abab ab cab", "", "b a bc abab"], WEIGHTS[name]
    kernel = make_kernel("substring", as_params(options))
    counts = kernel.features(dataset_of(records, "chars"), Settings())
    names, table = counts.names(), np.zeros((3, counts.feature_count))
    table[np.repeat(range(3), np.diff(counts.offsets)), counts.features] = counts.counts
    assert len(set(names)) == len(names) == counts.feature_count
    assert_close(table * counts.weights @ table.T, oracle.gram(records, records, **options)[0])
    if name == "decay":
        assert table[:, names.index("ab")].tolist() == [4, 0, 2]


def test_too_many_features_to_name_are_refused():
    dataset = dataset_of(["".join(np.random.default_rng(0).choice(list("ACGT"), 20_000))])
    with pytest.raises(UsageError, match=r"distinct substrings.*--max-length"):
        make_kernel("substring", {}).features(dataset, Settings())


def test_the_method_follows_the_size_of_the_job():
    kernel, dataset = make_kernel("substring", {"tfidf": True}), dataset_of(WORKED * 20)
    roomy, tight = (kernel.prepare(dataset, Settings(memory=size)) for size in (2**30, 2**12))
    assert (roomy.method, tight.method) == ("joint-tree", "suffix-tree")
    assert kernel.prepare(dataset_of(WORKED), Settings()).method == "suffix-tree"
    with pytest.raises(UsageError, match="needs more memory"):
        kernel.prepare(dataset, Settings("joint-tree", memory=2**12))


@pytest.mark.parametrize("copies", [False, True], ids=["unrelated", "near-copies"])
def test_a_tight_budget_gives_each_tile_a_joint_tree(monkeypatch, copies):
    chance = np.random.default_rng(0)
    letters = chance.choice(list("ACGT"), (260, 60))
    if copies:
        letters = np.where(chance.random(letters.shape) < 0.03, letters, letters[0])
    texts = ["".join(row) for row in letters]
    expected = skcli.gram(texts, algo="substring", method="suffix-tree", normalize=False)
    outcomes, counts = [], joint.joint_counts

    def noting(*arguments):
        outcomes.append(counts(*arguments))
        return outcomes[-1]

    monkeypatch.setattr(joint, "joint_counts", noting)
    found = skcli.gram(texts, algo="substring", normalize=False, memory="1200k", threads=1)
    np.testing.assert_allclose(found, expected, rtol=1e-12)
    assert outcomes[0] is None and sum(one is not None for one in outcomes) > 1
    assert (None in outcomes[1:]) == copies


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_length": 5, "max_length": 4}, "--min-length 5 is more than --max-length 4"),
        ({"decay": 0.5, "length_weights": [1]}, "--decay and --length-weights each set"),
        ({"decay": 0.5, "dictionary": {"A": 1}}, "--decay and --dictionary each set"),
        ({"length_weights": [1], "dictionary": {"A": 1}}, "--length-weights and --dictionary"),
        ({"length_weights": [1, 0], "min_length": 2}, "no weight above zero for the lengths"),
        ({"whole_words": True}, "needs text, but the alphabet is dna"),
    ],
)
def test_weights_that_do_not_combine(options, message):
    with pytest.raises(UsageError, match=message):
        gram(WORKED, **options)


def test_a_motif_with_an_unknown_letter_gets_a_warning():
    with pytest.warns(SkcliWarning, match="can never match: GNT"):
        assert gram(WORKED, dictionary={"GNT": 1, "GAU": 1})[0, 1] == 2
