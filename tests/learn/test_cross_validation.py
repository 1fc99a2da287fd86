"""Folds, the choice of C, probabilities and groups of `train`, against scikit-learn."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import connected_components
from sklearn.calibration import CalibratedClassifierCV
from sklearn.metrics import r2_score, roc_auc_score
from sklearn.model_selection import GridSearchCV, KFold, StratifiedKFold, cross_val_predict
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC, SVR

import skcli
from skcli.errors import SkcliError, SkcliWarning
from tests.learn.test_solvers import KERNEL, SOLVERS, dna, options

FLAGS = ["--algo", "mismatch", "-k", "5", "-m", "1"]
STRINGS, SHARES = dna(90)
NEW = dna(15, 1)[0]
TWO, THREE = (SHARES > 0.5).astype(int), np.digitize(SHARES, [0.42, 0.58])
KEPT = Path(__file__).parents[1] / "formats" / "model-1-probability.h5"


@pytest.fixture(scope="module")
def K():
    return skcli.gram(STRINGS, **KERNEL)


def svc(C=1.0):
    return SVC(kernel="precomputed", C=C, tol=1e-7)


def stratified(folds):
    return StratifiedKFold(folds, shuffle=True, random_state=0)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def write_table(labels):
    lines = (f"r{i},{STRINGS[i]},{label},g{i % 9}\n" for i, label in enumerate(labels))
    Path("t.csv").write_text("id,sequence,label,family\n" + "".join(lines))


@pytest.mark.parametrize("solver", SOLVERS)
def test_held_out_scores(solver, K):
    held = skcli.train(STRINGS, TWO, folds=3, **KERNEL, **options(solver)).held_out
    theirs = cross_val_predict(svc(), K, TWO, cv=stratified(3), method="decision_function")
    assert_allclose(held.scores[:, 0], theirs, atol=2e-5)
    assert held.metrics["roc"] == pytest.approx(roc_auc_score(TWO, theirs))
    assert held.metrics["accuracy"] == np.mean((theirs > 0) == TWO)


def test_C_is_chosen_again_inside_each_reported_fold(K):
    costs = [0.01, 0.3, 1, 10]
    model = skcli.train(STRINGS, TWO, C=costs, folds=5, **KERNEL, **options("matrix"))
    search = GridSearchCV(svc(), {"C": costs}, cv=stratified(5)).fit(K, TWO)
    provenance = model.fitted.provenance
    assert provenance["C"] == search.best_params_["C"] != costs[0]
    tried = np.array(provenance["cross_validation"]["tried"])
    assert_allclose(tried[:, 1], search.cv_results_["mean_test_score"])
    block = skcli.gram(NEW, STRINGS, **KERNEL)
    assert_allclose(model.predict(NEW).scores[:, 0], search.decision_function(block), atol=2e-5)
    inner = GridSearchCV(svc(), {"C": costs}, cv=stratified(3))
    nested = cross_val_predict(inner, K, TWO, cv=stratified(5), method="decision_function")
    assert_allclose(model.held_out.scores[:, 0], nested, atol=2e-5)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e4, 1e12])
def test_regression_suits_the_scale_of_each_training_set(scale, K):
    y = (SHARES + 3) * scale
    held = skcli.train(STRINGS, y, task="regression", folds=3, **KERNEL).held_out
    expected = np.zeros(len(y))
    for train, test in KFold(3, shuffle=True, random_state=0).split(y):
        mean, spread = y[train].mean(), y[train].std()
        svr = SVR(kernel="precomputed").fit(K[np.ix_(train, train)], (y[train] - mean) / spread)
        expected[test] = mean + spread * svr.predict(K[np.ix_(test, train)])
    assert_allclose(held.scores[:, 0], expected, atol=0.01 * y.std(), rtol=0)
    assert held.metrics["r2"] == pytest.approx(r2_score(y, expected), abs=0.01)
    assert held.metrics["r2"] > 0.4


@pytest.mark.parametrize("labels", [TWO, THREE], ids=["two", "three"])
def test_probabilities(labels, K, cli):
    write_table(labels)
    cli("train", *FLAGS, "t.csv", "--probability", "--stopping-tolerance", "1e-6", "-o", "m.h5")
    Path("new.txt").write_text("\n".join(NEW) + "\n")
    rows = rows_of(cli("predict", "m.h5", "new.txt").stdout)
    names = ["probability"] if labels is TWO else [f"probability_{c}" for c in range(3)]
    ours = np.array([[float(row[name]) for name in names] for row in rows])
    machine = svc() if labels is TWO else OneVsRestClassifier(svc())
    theirs = CalibratedClassifierCV(machine, cv=stratified(5), ensemble=False).fit(K, labels)
    expected = theirs.predict_proba(skcli.gram(NEW, STRINGS, **KERNEL))
    assert_allclose(ours, expected[:, -len(names) :], atol=1e-4)
    assert_allclose(skcli.load_model("m.h5").predict(NEW).probabilities, ours, atol=1e-12)


def test_a_stored_calibration_still_opens():
    found = skcli.load_model(KEPT).predict(["GGCGCCGGC", "ATTATAATA"])
    slope, offset = skcli.load_model(KEPT).fitted.svm.calibration
    assert_allclose(found.probabilities, 1 / (1 + np.exp(-slope * found.scores - offset)))
    assert found.labels == ["gc", "at"]
    assert found.probabilities[0, 0] > 0.7 > 0.3 > found.probabilities[1, 0]


def test_a_class_that_a_fold_lacks_is_never_predicted():
    labels = ["rare", *(f"c{code}" for code in THREE[1:])]
    with pytest.warns(SkcliWarning) as caught:
        model = skcli.train(STRINGS, labels, folds=3, probability=True, **KERNEL)
    assert "not in every fold" in str(caught[0].message)
    assert model.held_out.predicted[0] != "rare" and np.isfinite(model.held_out.scores).all()
    assert_allclose(model.predict(NEW).probabilities.sum(axis=1), 1)


@pytest.mark.parametrize(
    "given",
    [
        ["--group-column", "family"],
        ["--groups", "groups.tsv"],
        ["--labels", "both.tsv", "--group-column", "clan"],
        ["--labels", "both.tsv", "--group-column", "family"],
    ],
)
def test_no_group_is_split(given, cli):
    write_table(TWO)
    order = range(89, -1, -1)
    Path("groups.tsv").write_text("id\tgroup\n" + "".join(f"r{i}\tg{i % 9}\n" for i in order))
    lines = (f"r{i}\t{TWO[i]}\tg{i % 9}\n" for i in order)
    Path("both.tsv").write_text("id\tlabel\tclan\n" + "".join(lines))
    done = cli(
        "train", *FLAGS, "t.csv", *given, "--folds", "3", "--held-out", "h.tsv", "-o", "m.h5"
    )
    rows = rows_of(Path("h.tsv").read_text())
    assert [(row["id"], row["label"]) for row in rows] == [
        (f"r{i}", str(TWO[i])) for i in range(90)
    ]
    assert len({(i % 9, row["fold"]) for i, row in enumerate(rows)}) == 9
    assert {row["fold"] for row in rows} == {"1", "2", "3"} and "3 folds of 9 groups" in done.stdout
    stored = json.loads(cli("info", "m.h5", "--json").stdout)["cross_validation"]["metrics"]
    assert stored["accuracy"] == np.mean([row["label"] == row["predicted"] for row in rows])


def test_groups_by_similarity(K):
    count, groups = connected_components(K >= 0.55)
    assert 10 < count < 85
    model = skcli.train(STRINGS, TWO, folds=3, group_similarity=0.55, **KERNEL, memory=30_000)
    assert model.fitted.provenance["cross_validation"]["groups"] == count
    assert len(set(zip(groups, model.held_out.folds, strict=True))) == count


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"C": []}, "at least one value"),
        ({"C": [1, -1]}, "above 0"),
        ({"folds": 1}, "from 2 up"),
        ({"folds": 60}, "60 folds need as many records in the largest class"),
        ({"folds": 3, "groups": TWO}, "3 folds need as many groups, but found 2"),
        ({"folds": 2, "groups": TWO}, "train on two classes"),
        ({"folds": 2, "groups": [1, 2]}, "2 groups for 90 records"),
        ({"folds": 2, "groups": [None, *range(89)]}, "no group for 1 record"),
        ({"groups": range(90)}, "groups are for folds"),
        ({"class_weight": {"x": 2}}, 'names "x", but the classes are'),
        ({"class_weight": 0}, "above 0"),
        ({"class_weight": 2, "balanced": True}, "give one"),
        ({"task": "regression", "probability": True}, "need --task classification"),
    ],
)
def test_what_cannot_work(given, message):
    with pytest.raises(SkcliError, match=message):
        skcli.train(STRINGS, TWO, **KERNEL, **given)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_dry_run_writes_nothing(solver, cli):
    write_table(THREE)
    flags = "-C", "1,10", "--solver", solver, "--dry-run", "-o", "m.h5"
    lines = dict(
        line.split(None, 1) for line in cli("train", *FLAGS, "t.csv", *flags).stdout.splitlines()
    )
    assert lines["solver"].startswith(solver) and lines["fits"] == "33, with 5 folds"
    assert not Path("m.h5").exists()
