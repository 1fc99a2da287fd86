import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, StratifiedKFold, cross_validate
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC

import skcli
from skcli.errors import InputError
from skcli.files.attachment import Attachment
from skcli.learn.evaluation.split_files import read_split, read_tasks

WEAK = ("--algo", "spectrum", "-k", 1)


def overlapping_families():
    """FASTA entries that are hard enough to tell apart for scores to differ from fold to fold."""
    random = np.random.default_rng(0)
    return [
        f">{family}{at} family={family}\n{''.join(random.choice([*'ACDEFGHIKL', *rich], 30))}\n"
        for family, rich in [("alpha", "AC"), ("beta", "AD"), ("gamma", "EF"), ("delta", "KL")]
        for at in range(15)
    ]


@pytest.fixture
def stored(cli):
    Path("p.fa").write_text("".join(overlapping_families()))
    cli("kernel", *WEAK, "p.fa", "--label-pattern", r"family=(\w+)", "-o", "K.h5")
    return skcli.load("K.h5")


def evaluate(cli, *arguments, matrix="K.h5"):
    return json.loads(cli("evaluate", matrix, "--json", *arguments).stdout)


def write_table(name, header, *columns):
    rows = [header, *zip(*columns, strict=True)]
    Path(name).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


def write_tasks(stored):
    testing = np.arange(60) % 3 == 0
    roles = {
        family: 1 + (np.array(stored.row_labels) != family) + 2 * testing
        for family in ("alpha", "beta")
    }
    roles["beta"][::7] = 0
    write_table(
        "tasks.tsv", ["id", *roles], stored.row_ids[::-1], *(r[::-1] for r in roles.values())
    )
    return roles


def test_nested_cross_validation_is_scikit_learns(cli, stored):
    found = evaluate(cli, "--folds", 4, "-C", "0.1,1000", "--seed", 3)
    search = GridSearchCV(
        OneVsRestClassifier(SVC(kernel="precomputed")),
        {"estimator__C": [0.1, 1000]},
        cv=StratifiedKFold(3, shuffle=True, random_state=3),
    )
    folds = StratifiedKFold(4, shuffle=True, random_state=3)
    expected = cross_validate(search, stored.K, stored.row_labels, cv=folds, return_estimator=True)
    assert [fold["accuracy"] for fold in found["splits"]] == pytest.approx(expected["test_score"])
    assert [fold["C"] for fold in found["splits"]] == [
        fitted.best_params_["estimator__C"] for fitted in expected["estimator"]
    ]
    scores = expected["test_score"]
    assert found["metrics"]["accuracy"] == pytest.approx(
        {"mean": scores.mean(), "sd": scores.std(ddof=1)}
    )
    assert sum(entry["records"] for entry in found["confusion"]) == 60


def test_the_seed_decides_the_result_and_threads_do_not(cli, stored):
    first = evaluate(cli, "-C", 10, "--threads", 1)
    assert evaluate(cli, "-C", 10, "--threads", 3) == first
    assert evaluate(cli, "-C", 10, "--seed", 1)["splits"] != first["splits"]
    assert evaluate(cli, "-C", 10, "--repeats", 2)["splits"][:5] == first["splits"]


def test_test_labels_do_not_reach_training(cli, stored):
    marks = ["train", "train", "test"] * 20
    scrambled = [
        "alpha" if mark == "test" else label
        for mark, label in zip(marks, stored.row_labels, strict=True)
    ]
    write_table(
        "t.tsv", ["id", "split", "x", "y"], stored.row_ids, marks, stored.row_labels, scrambled
    )
    scores = []
    for column in "xy":
        labels = "--labels", "t.tsv", "--label-column", column
        evaluate(cli, "--split", "t.tsv", *labels, "--predictions", "p.tsv")
        scores.append([line.split("\t")[3:] for line in Path("p.tsv").read_text().splitlines()])
    assert scores[0] == scores[1] and len(scores[0]) == 21


def test_three_ways_to_give_one_split_agree(cli):
    entries = overlapping_families()
    Path("train.fa").write_text("".join(entries[0::2]))
    Path("test.fa").write_text("".join(entries[1::2]))
    kernel = "kernel", *WEAK, "--label-pattern", r"family=(\w+)"
    cli(*kernel, "train.fa", "test.fa", "-o", "K.h5")
    cli(*kernel, "train.fa", "-o", "train.h5")
    cli(*kernel, "test.fa", "--against", "train.fa", "-o", "test.h5")
    write_table("s.tsv", ["ID", "Set"], skcli.load("K.h5").row_ids, ["Train"] * 30 + ["TEST"] * 30)
    found = evaluate(cli, "--train-size", 30, "-C", 10)
    assert evaluate(cli, "--split", "s.tsv", "-C", 10) == found
    assert evaluate(cli, "--test", "test.h5", "-C", 10, matrix="train.h5") == found
    accuracy = found["metrics"]["accuracy"]
    binomial = np.sqrt(accuracy["mean"] * (1 - accuracy["mean"]) / 30)
    assert accuracy["sd"] == pytest.approx(binomial, rel=0.3)
    assert "give this one as --test" in cli("evaluate", "test.h5", status=1).stderr
    assert (
        "not the training records" in cli("evaluate", "K.h5", "--test", "test.h5", status=1).stderr
    )


def test_tasks_are_matched_by_id(cli, stored):
    roles, found = write_tasks(stored), evaluate(cli, "--tasks", "tasks.tsv", "-C", 10)
    for task, (name, role) in zip(found["splits"], roles.items(), strict=True):
        train, test = np.isin(role, [1, 2]), role > 2
        svm = SVC(kernel="precomputed", C=10).fit(stored.K[train][:, train], role[train] == 1)
        expected = roc_auc_score(role[test] == 3, svm.decision_function(stored.K[test][:, train]))
        assert (task["name"], task["roc"]) == (name, pytest.approx(expected))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_tasks_as_a_spreadsheet_saves_them(cli, stored, encoding):
    write_tasks(stored)
    clean = evaluate(cli, "--tasks", "tasks.tsv", "-C", 10)
    text = "Tâches du projet\n\n" + Path("tasks.tsv").read_text().replace("\t", ";") + ";;\n"
    Path("my tasks.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert evaluate(cli, "--tasks", "my tasks.csv", "-C", 10) == clean


def test_hierarchical_labels_and_a_class_of_one(cli, stored):
    codes = {"alpha": "1.1.1", "beta": "1.1.2", "gamma": "1.2.1", "delta": "2.1.1"}
    labels = [f"{codes[label]}.{at}" for at, label in enumerate(stored.row_labels)]
    write_table("ec.tsv", ["id", "label"], stored.row_ids, ["3.1.1.1", *labels[1:]])
    result = cli("evaluate", "K.h5", "--labels", "ec.tsv", "--level", 3, "-C", 10, "--json")
    metrics = {name: one["mean"] for name, one in json.loads(result.stdout)["metrics"].items()}
    assert metrics["accuracy_level1"] > metrics["accuracy_level3"] == metrics["accuracy"]
    assert metrics["top5_error"] == pytest.approx(1 / 60)
    assert "not in every fold: class 3.1.1" in result.stderr


@pytest.mark.parametrize("option", ["--normalize", "--no-normalize", "--dtype=float32"])
def test_duplicates_are_records_with_equal_features(cli, option):
    sequences = ["AAC", "CAA", "AAAACC", "AAC", "AG", "GGT", "GT", "TTG", "", ""]
    Path("s.fa").write_text("".join(f">{at} {at % 2}\n{s}\n" for at, s in enumerate(sequences)))
    cli("kernel", *WEAK, "s.fa", "--label-pattern", r" (\d)", option, "-o", "K.h5")
    found = evaluate(cli, "--drop-duplicates", "--folds", 2)
    assert (found["duplicates_dropped"], found["records"]) == (2, 8)


def test_the_text_names_every_metric(cli, stored):
    text = cli("evaluate", "K.h5", "-C", 10).stdout
    for title in ("accuracy", "balanced error", "top-5 error", "F1", "ROC", "ROC50"):
        assert any(line.startswith(f"{title}  ") and "±" in line for line in text.splitlines())


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--folds 1", 2, "--folds must be at least 2"),
        ("--folds 16", 1, "the largest has 15"),
        ("-C 0", 2, "-C must be above 0"),
        ("-C 1,x", 2, '-C must be a number, not "x"'),
        ("--folds 3 --train-size 9", 2, "give one"),
        ("--train-size 60", 1, "no record is left to test"),
        ("--label-column x", 2, "needs --labels"),
        ("--positive alpha", 2, "one of two classes"),
        ("--tasks bad.tsv", 1, 'bad.tsv, line 3: expected a role from 0 to 4, found "7"'),
        ("--predictions K.h5", 2, "inputs are never replaced"),
    ],
)
def test_refusals(cli, stored, arguments, status, message):
    write_table("bad.tsv", ["id", "task"], stored.row_ids[:3], [1, 7, 2])
    assert message in cli("evaluate", "K.h5", *arguments.split(), status=status).stderr


def test_a_matrix_larger_than_memory_is_refused(cli, stored, monkeypatch):
    monkeypatch.setattr("skcli.learn.evaluation.matrix_file.usable_memory", lambda: 60 * 60 * 8 - 1)
    assert "needs the whole matrix in memory" in cli("evaluate", "K.h5", status=1).stderr


def test_a_matrix_without_labels_says_how_to_give_them(cli, stored):
    cli("kernel", *WEAK, "p.fa", "-o", "K.h5")
    assert "has no labels. Give --labels" in cli("evaluate", "K.h5", status=1).stderr


@given(st.lists(st.sampled_from([*'ab0149\t\t,\n\n" ', "id", "train", "test", "split"])))
def test_any_table_is_read_or_refused(pieces):
    file = Attachment("t", "".join(pieces).encode())
    try:
        assert all(len(roles) == 2 for _, roles in read_tasks(file, ["a", "b"]))
    except InputError as error:
        assert error.source == "t"
    try:
        assert not np.logical_and(*read_split(file, None, ["a", "b"])).any()
    except InputError as error:
        assert error.source == "t"


def test_ding_dubchak_is_near_the_brute_force_figure(cli, data):
    folder = data / "ding-dubchak"
    inputs = folder / "train.fasta", folder / "test.fasta", "--label-pattern", r"fold=(\d+)"
    cli("kernel", "--algo", "mismatch", "-k", 5, "-m", 2, *inputs, "-o", "K.h5")
    found = evaluate(cli, "--folds", 10, "-C", 10)
    assert found["metrics"]["accuracy"]["mean"] == pytest.approx(0.595, abs=0.025)
    assert evaluate(cli, "--folds", 2, "-C", 10, "--drop-duplicates")["records"] == 645
