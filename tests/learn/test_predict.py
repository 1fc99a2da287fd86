import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.svm import SVC, SVR

import skcli
from skcli.errors import InputError, SkcliError, SkcliWarning, UsageError
from skcli.files.attachment import Attachment
from skcli.kernels.registry import KERNELS
from skcli.learn.models import model as model_module
from skcli.learn.models import predictor
from tests.kernels.substring.cases import WEIGHTS, as_params
from tests.learn.planted import planted_dna, random_phrases, random_texts
from tests.samples import sample_params, sample_records


def reloaded(model, tmp_path):
    model.save(tmp_path / "model.h5")
    return skcli.load_model(tmp_path / "model.h5", threads=1)


def assert_predicts_as_the_svm(tmp_path, train, labels, test, C=1.0, **options):
    """Returns the model, which has been through its file."""
    options["threads"] = 1
    model = reloaded(skcli.train(train, labels, C=C, **options), tmp_path)
    svm = SVC(kernel="precomputed", C=C).fit(skcli.gram(train, **options), labels)
    block, prediction = skcli.gram(test, train, **options), model.predict(test)
    assert block.any()
    assert_allclose(prediction.scores[:, 0], svm.decision_function(block), atol=1e-9)
    return model


def variants():
    """Each kernel's example, plain and finished otherwise, and with each flag and choice."""
    for algo, kernel in KERNELS.items():
        yield pytest.param(algo, {}, id=algo)
        yield pytest.param(algo, {"normalize": False}, id=f"{algo}-unnormalised")
        yield pytest.param(algo, {"degree": 2}, id=f"{algo}-squared")
        for one in kernel.parameters():
            for value in [True] if one.type is bool else one.choices:
                # These need other records than the samples, and have cases of their own.
                if value != one.default and one.name not in ("whole_words", "core", "regions"):
                    yield pytest.param(algo, {one.name: value}, id=f"{algo}-{one.name}-{value}")


@pytest.mark.parametrize(("algo", "extra"), list(variants()))
def test_every_kernel_predicts_as_the_svm_on_the_against_matrix(tmp_path, algo, extra):
    kernel = KERNELS[algo]
    records = sample_records(KERNELS["reaction-walk"] if "direction" in extra else kernel)
    options = {"algo": algo, **sample_params(kernel), **extra}
    assert_predicts_as_the_svm(tmp_path, records[:4], list("abba"), records[3:], **options)


def test_core_paths_of_reactions(tmp_path):
    records = sample_records(KERNELS["reaction-walk"])
    assert_predicts_as_the_svm(tmp_path, records[:4], list("abba"), records, algo="path", core=True)


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize("name", WEIGHTS)
def test_every_substring_weight(tmp_path, name, normalize):
    train, test = random_phrases(12), [*random_phrases(6, seed=1), ""]
    options = {"alphabet": "chars", "normalize": normalize, **as_params(WEIGHTS[name])}
    assert_predicts_as_the_svm(tmp_path, train, list("xy" * 6), test, algo="substring", **options)


def test_weights_below_the_range_of_floats(tmp_path):
    train = random_texts(6, "ACGT", 60)
    options = {"algo": "substring", "decay": 1e-20, "min_length": 30}
    assert_predicts_as_the_svm(tmp_path, train, list("xy" * 3), [x[5:] for x in train], **options)


@pytest.mark.parametrize(
    ("options", "keeps_all"),
    [
        ({"algo": "substring", "tfidf": True, "max_length": 4}, True),
        ({"algo": "approx-mismatch", "k": 8, "m": 2, "samples": 9, "method": "sample"}, True),
        ({"algo": "approx-mismatch", "k": 5, "m": 1, "method": "scan"}, False),
        ({"algo": "mismatch", "k": 4, "m": 1, "alphabet": "chars"}, False),
    ],
)
def test_what_is_learnt_comes_from_the_whole_training_set(tmp_path, options, keeps_all):
    train, labels = planted_dna(40, copies=4)
    if "alphabet" in options:
        # Only a record far from the margin has this symbol, but it sets the alphabet's size.
        train[1] = "GATTACAGG" * 5 + "z"
    test = planted_dna(6, seed=1)[0]
    model = assert_predicts_as_the_svm(tmp_path, train, labels, test, C=100, seed=3, **options)
    kept = model.fitted.reference.data.strings
    assert len(model.fitted.svm.support) < len(train)
    assert (kept == train) == keeps_all
    assert "z" not in "".join(kept)


def test_neighbourhoods_travel_with_the_model(tmp_path):
    train, labels = planted_dna(10)
    pool = "".join(f">u{i}\n{text}\n" for i, text in enumerate(planted_dna(8, seed=2)[0]))
    options = {"k": 3, "unlabeled": Attachment("pool.fa", pool.encode()), "top_neighbors": 2}
    test = planted_dna(4, seed=1)[0]
    assert_predicts_as_the_svm(tmp_path, train, labels, test, algo="spectrum", **options)


@pytest.mark.parametrize("options", [{"algo": "substring"}, {"algo": "spectrum", "k": 3}])
def test_one_against_rest_and_regression(tmp_path, options):
    train, test = random_texts(18, "ACGT", 30), random_texts(5, "ACGT", 30, seed=1)
    square, block = skcli.gram(train, **options), skcli.gram(test, train, **options)

    labels = np.array([10, 9, 2] * 6)
    model = reloaded(skcli.train(train, labels, balanced=True, **options), tmp_path)
    machine = SVC(kernel="precomputed", class_weight="balanced")
    expected = [machine.fit(square, labels == c).decision_function(block) for c in (2, 9, 10)]
    prediction = model.predict(test)
    assert model.classes == ("2", "9", "10")
    assert_allclose(prediction.scores.T, expected, atol=1e-9)
    assert prediction.labels == [model.classes[i] for i in np.argmax(expected, axis=0)]

    targets = [text.count("G") / 7 for text in train]
    model = reloaded(skcli.train(train, targets, C=3, tube=0.05, **options), tmp_path)
    expected = SVR(kernel="precomputed", C=3, epsilon=0.05).fit(square, targets).predict(block)
    prediction = model.predict(test)
    assert_allclose(prediction.scores[:, 0], expected, atol=1e-9)
    assert list(map(float, prediction.labels)) == prediction.scores[:, 0].tolist()


@pytest.mark.parametrize("options", [{"algo": "substring"}, {"algo": "gkm", "g": 5, "k": 3}])
def test_batches_threads_and_processes_change_nothing(monkeypatch, options):
    train, labels = planted_dna(10)
    test = planted_dna(25, seed=1)[0]
    whole = skcli.train(train, labels, threads=1, **options).predict(test)
    monkeypatch.setattr(model_module, "_LEAST_BATCH", 1)
    monkeypatch.setattr(predictor, "_PART_SIZE", 100)
    parted = pickle.loads(pickle.dumps(skcli.train(train, labels, threads=3, **options))).predict(
        test
    )
    assert (parted.ids, parted.labels) == (whole.ids, whole.labels)
    assert_allclose(parted.scores, whole.scores, atol=1e-12)


@pytest.mark.parametrize(
    ("labels", "options", "classes"),
    [
        (["+1", "-1"], {}, ("-1", "+1")),
        (["bound", "free"], {"positive": "bound"}, ("free", "bound")),
        ([0.5, 1.5], {}, ("0.5", "1.5")),
        ([1, 2, 3, 4], {"task": "regression"}, ()),
        ([1.1, 2.1, 1.2, 1.1], {"task": "classification"}, ("1.1", "1.2", "2.1")),
    ],
)
def test_the_task_and_the_order_of_classes(labels, options, classes):
    records = random_texts(len(labels), "ACGT", 30)
    model = skcli.train(records, labels, algo="substring", C=100, **options)
    assert model.classes == classes
    assert not classes or model.predict(records).labels == list(map(str, labels))


@pytest.mark.parametrize(
    ("labels", "options", "error", "message"),
    [
        (None, {}, UsageError, "training needs labels"),
        ("ab", {}, UsageError, "2 labels for 3 records"),
        ("aaa", {}, SkcliError, 'at least two classes, but every label is "a"'),
        (["a", None, "b"], {}, InputError, "no label for 1 record: 2"),
        ([1, "NA", 2], {"task": "regression"}, InputError, "no label for 1 record: 2"),
        ([1.5, float("nan"), 2], {}, InputError, "no label for 1 record: 2"),
        ("aba", {"C": 0}, UsageError, "-C must be a number above 0"),
        ("aba", {"C": float("nan")}, UsageError, "-C must be a number above 0"),
        ("aba", {"tube": 1}, UsageError, "--tube needs --task regression"),
        ([0.5, 1, 2], {"balanced": True}, UsageError, "need --task classification"),
        ("abc", {"positive": "a"}, UsageError, "must name one of two classes"),
        ("aba", {"task": "ranking"}, UsageError, "--task must be one of"),
    ],
)
def test_training_that_cannot_work(labels, options, error, message):
    with pytest.raises(error, match=message):
        skcli.train(["ACGT", "AACC", "GGTT"], labels, algo="substring", **options)


def test_a_model_without_support_vectors_gives_its_bias(tmp_path):
    with pytest.warns(SkcliWarning, match="no record is a support vector"):
        model = skcli.train(["ACGT", "AACC", "GGTT"], [0.1, 0.2, 0.3], algo="substring", tube=5)
    assert reloaded(model, tmp_path).predict(["GAT"]).scores.tolist() == [model.biases.tolist()]


@pytest.mark.parametrize("options", [{"algo": "substring"}, {"algo": "spectrum", "k": 3}])
def test_odd_records_get_one_warning_each_kind(options):
    model = skcli.train(*planted_dna(8), **options)
    with pytest.warns(SkcliWarning) as caught:
        scores = model.predict(["", "GATTACA", "MKLV"]).scores
    unknown, empty = (str(warning.message) for warning in caught)
    assert "36.4% of the letters are unknown in the model's dna alphabet" in unknown
    assert "bias alone for 2 records" in empty
    assert scores[0] == scores[2] == model.biases
