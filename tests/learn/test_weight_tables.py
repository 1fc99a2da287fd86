"""Scores, windows and explanations from tables and from close pairs, against the oracles."""

import numpy as np
import pytest

import skcli
from skcli.engine.options import Finish
from skcli.kernels.registry import make_kernel
from skcli.kernels.weight_tables.scorer import TableScorer
from skcli.learn.models.explanation import Wanted
from skcli.learn.models.fitted import Fitted
from skcli.learn.models.kmer_weights import kmer_sums
from skcli.learn.models.model import Model
from skcli.learn.svm import Svm
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from tests.oracles.gkm_svm import Oracle, other_strand

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")

BIAS = 0.25


def texts_of(seed, sizes, letters="ACGT" * 8 + "N"):
    random = np.random.default_rng(seed)
    return ["".join(random.choice(list(letters), size)) for size in sizes]


SUPPORT, COEFFICIENTS = texts_of(0, [30, 21, 3, 26]), np.array([0.5, -1.25, 2.0, -1.25])
NEW = [*texts_of(1, [25, 0, 4, 18]), SUPPORT[0][:12] + other_strand(SUPPORT[0][:12]), "A" * 15]
SETTINGS = [
    {"type": kind, "g": g, "k": k, "d": d, "center_weight": 9, "half_life": 3, "single_strand": one}
    for kind, g, k, d, one in [
        *((kind, 7, 4, 2, False) for kind in range(7)),
        (1, 6, 4, 5, True),
        (4, 6, 3, 3, False),
        (0, 1, 1, 0, False),
    ]
]


def model_of(algo, params, support, coefficients, alphabet="dna", normalize=True, classes=()):
    records = as_records(support, "sequences")
    coefficients = np.asarray(coefficients, float).reshape(len(support), -1)
    svm = Svm(classes, coefficients, np.full(coefficients.shape[1], BIAS))
    letters = assemble(records, alphabet=alphabet).alphabet
    return Model(
        Fitted(make_kernel(algo, params), Finish(normalize), letters, records, svm, True, 0)
    )


@pytest.fixture(params=["table", "pairs"])
def route(request, monkeypatch):
    monkeypatch.setattr(TableScorer, "pays", lambda *_: request.param == "table")
    return request.param


def close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-11)


@pytest.mark.parametrize("params", SETTINGS, ids=str)
def test_scores_and_explanations(params, route):
    oracle, model = (
        Oracle(**params),
        model_of("gkm-svm", params, SUPPORT, COEFFICIENTS, normalize=False),
    )
    assert model.predictor.merges_support == (route == "table" and not oracle.rbf)
    found = model.predict(NEW, explain=True)
    close(found.scores[:, 0], oracle.matrix(NEW, SUPPORT) @ COEFFICIENTS + BIAS)
    for mode in range(5):
        (batch,) = model.explain_batches([NEW], Wanted(False, mode=mode))
        expected = np.concatenate([oracle.explanation(x, SUPPORT, COEFFICIENTS, mode) for x in NEW])
        close(batch.arrays["letters"], expected)
        if mode == 0:
            close(np.concatenate(found.shares)[:, 0], expected.sum(axis=1))


@pytest.mark.parametrize("params", SETTINGS, ids=str)
def test_scan_is_predict_on_each_window(params, route, vector_level):
    model = model_of("gkm-svm", params, SUPPORT, COEFFICIENTS)
    text = "".join([*texts_of(2, [90]), "N" * 50, "AT" * 30, *NEW])
    for window, step in [(45, 1), (params["g"], 1), (5, 1), (100, 3), (30, 40), (len(text), 1)]:
        (track,) = model.scan([text], window=window, step=step)
        windows = [text[start : start + window] for start in range(0, len(text) - window + 1, step)]
        close(track.scores, model.predict(windows).scores)


@pytest.mark.parametrize("params", SETTINGS[:6], ids=str)
def test_kmer_sums(params, route):
    oracle, model = Oracle(**params), model_of("gkm-svm", params, SUPPORT, COEFFICIENTS)
    expected = [
        sum(oracle.matrix([one[1]], SUPPORT)[0] @ COEFFICIENTS + BIAS for one in oracle.windows(x))
        for x in NEW
    ]
    data = model.predictor.encode(as_records(NEW, "sequences"))
    close(kmer_sums(model.predictor, data)[:, 0], expected)


def test_worked_explanation_and_delta_svm():
    model = model_of("gkm-svm", {"type": 0, "g": 5, "k": 3, "d": 2}, ["GATCACATAT"], [1])
    found = model.explain(["GATTACAGAT"])
    expected = [0.0152145, 0.030429, 0.0456435, 0]
    np.testing.assert_allclose(found.importance[0].sum(axis=0)[:4], expected, atol=1e-7)
    np.testing.assert_allclose(found.hypothetical[0, :, 3], [0, 0.106502, 0, 0], atol=1e-6)
    pair = model.predictor.encode(as_records(["GATTACAGAT", "GATCACAGAT"], "sequences"))
    assert np.diff(kmer_sums(model.predictor, pair)[:, 0]) == pytest.approx(0.857159, abs=1e-6)


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize(
    ("algo", "params", "alphabet", "letters"),
    [
        ("spectrum", {"k": 3, "reverse_complement": True}, "dna", "ACGTACGTN"),
        ("gkm", {"g": 8, "k": 5, "reverse_complement": True}, "dna", "ACGT" * 8 + "N"),
        ("mismatch", {"k": 4, "m": 2}, "dna", "ACGT" * 8 + "N"),
        ("mismatch", {"k": 3, "m": 1}, "protein", "ACDEFWYACDEFWYX"),
        ("wildcard", {"k": 5, "m": 2, "decay": 0.3}, "chars", "abc"),
    ],
)
def test_the_hamming_kernels_gain_the_table(algo, params, alphabet, letters, normalize, route):
    support = texts_of(3, [40, 2, 33], letters)
    # As characters, "z" and "y" are new to the model.
    new = texts_of(4, [35, 0, 2, 2100], letters + "zy" * (alphabet == "chars"))
    coefficients = np.random.default_rng(5).normal(size=(3, 3))
    model = model_of(algo, params, support, coefficients, alphabet, normalize, ("a", "b", "c"))
    assert model.predictor.merges_support == (route == "table")
    block = skcli.gram(
        new, against=support, algo=algo, alphabet=alphabet, normalize=normalize, **params
    )
    found = model.predict(new, explain=True)
    scale = np.abs(block).max()
    close(found.scores / scale, (block @ coefficients + BIAS) / scale)
    close([(one.sum(axis=0) + BIAS) / scale for one in found.shares], found.scores / scale)
    (track,) = model.scan([new[3][:120]], window=50)
    close(
        track.scores / scale, model.predict([new[3][i : i + 50] for i in range(71)]).scores / scale
    )
    if alphabet != "chars":
        explained = model.explain(new[:3], label="b", mutate=True)
        mutants = [new[0][:i] + explained.letters[1] + new[0][i + 1 :] for i in range(35)]
        changes = model.predict(mutants).scores[:, 1] - found.scores[0, 1]
        close(explained.effect[0, 1] / scale, changes / scale)
        close(explained.importance[0].sum(axis=0) / scale, found.shares[0][:, 1] / scale)


def test_a_table_beyond_memory_is_not_built():
    fitted = model_of("gkm-svm", {"g": 9, "k": 6}, texts_of(6, [300] * 40), np.ones(40)).fitted
    ample, tight, none = (Model(fitted, memory=memory) for memory in ("1G", "10M", "2M"))
    assert [one.predictor.merges_support for one in (ample, tight, none)] == [True, True, False]
    expected = ample.explain(NEW)
    for model in (tight, none):
        found = model.explain(NEW)
        close(found.scores, expected.scores)
        close(found.hypothetical, expected.hypothetical)


@pytest.mark.parametrize("params", [*SETTINGS[1:6], *SETTINGS[7:]], ids=str)
def test_mutations_are_exact(params, route):
    model = model_of("gkm-svm", params, SUPPORT, COEFFICIENTS, classes=("no", "yes"))
    found = model.explain(NEW, mutate=True, label="no")
    for index, text in enumerate(NEW):
        mutants = [text[:i] + base + text[i + 1 :] for base in "ACGT" for i in range(len(text))]
        scores = -model.predict([text, *mutants]).scores[:, 0]
        close(found.scores[index], scores[0])
        close(found.effect[index, :, : len(text)].ravel(), scores[1:] - scores[0])
        assert not found.effect[index, :, len(text) :].any()


@pytest.fixture
def saved(tmp_path):
    model = model_of("gkm-svm", SETTINGS[4], SUPPORT, COEFFICIENTS, classes=("no", "yes"))
    model.save(tmp_path / "model.h5")
    (tmp_path / "new.fa").write_text("".join(f">r{i}\n{text}\n" for i, text in enumerate(NEW)))
    return model.explain(NEW, mutate=True)


def test_arrays_from_the_command(cli, saved):
    for _ in range(2):
        cli("predict", "model.h5", "new.fa", "--explain", "--mutate", "-o", "x.npz")
    with np.load("x.npz") as arrays:
        assert arrays["ids"].tolist() == [f"r{i}" for i in range(len(NEW))]
        assert arrays["onehot"].shape == (len(NEW), 4, 25)
        assert arrays["onehot"][5, 0].tolist() == [1] * 15 + [0] * 10
        for name in ("lengths", "scores", "onehot", "importance", "hypothetical", "effect"):
            close(arrays[name], getattr(saved, name))
    result = cli("predict", "model.h5", "new.fa", "--modisco", "motifs")
    assert len(result.stdout.splitlines()) == len(NEW) + 1
    for name in ("onehot", "hypothetical"):
        close(np.load(f"motifs/{name}.npy"), getattr(saved, name))


def test_mutations_as_a_table(cli, saved):
    header, *rows = map(
        str.split, cli("predict", "model.h5", "new.fa", "--mutate").stdout.splitlines()
    )
    assert header == ["id", "class", "score", "position", "ref", "alt", "effect"]
    assert len(rows) == sum(3 * len(text) + text.count("N") for text in NEW)
    for name, _, _, position, ref, alt, effect in rows:
        record, place = int(name[1:]), int(position) - 1
        assert ref == NEW[record][place] != alt
        assert float(effect) == pytest.approx(saved.effect[record, "ACGT".index(alt), place])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o x.npz", "arrays need --explain or --mutate"),
        ("--explain --mutate", "use -o FILE.npz"),
        ("--gkmexplain 1 --explain", "no other explanation"),
        ("--mutate --class maybe", "not a class"),
    ],
)
def test_flags_that_do_not_fit(cli, saved, flags, message):
    assert message in cli("predict", "model.h5", "new.fa", *flags.split(), status=2).stderr


def test_other_kernels_have_importance_alone(cli, saved):
    model = model_of("substring", {}, SUPPORT, COEFFICIENTS)
    model.save("other.h5")
    found = model.explain(NEW)
    assert found.hypothetical is None
    close(found.importance.sum(axis=(1, 2)) + BIAS, found.scores)
    refused = cli("predict", "other.h5", "new.fa", "--modisco", "motifs", status=2)
    assert "needs hypothetical scores" in refused.stderr
