"""Regression, groups, the choice among matrices, and matrices from elsewhere."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.stats import spearmanr
from sklearn import metrics
from sklearn.model_selection import KFold, StratifiedKFold, cross_val_score
from sklearn.svm import SVC, SVR

import skcli
from skcli.errors import InputError, SkcliError, SkcliWarning
from skcli.learn.evaluation.api import evaluate
from skcli.learn.evaluation.views import Fixed
from skcli.learn.groups import similarity_groups
from skcli.results.reading.foreign import open_matrix

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")
AMINO_ACIDS = list("ACDEFGHIKLMNPQRSTVWY")


def cosine_matrix(points):
    unit = points / np.linalg.norm(points, axis=1, keepdims=True)
    return unit @ unit.T, unit


@pytest.fixture
def families(cli):
    """Twenty families of four near copies, with labels that only the family explains."""
    random, rows = np.random.default_rng(0), ["id,sequence,family,label"]
    for family in range(20):
        parent = "".join(random.choice(AMINO_ACIDS, 30))
        rows += [f"p{family}{end},{parent}{end},f{family},{'xy'[family % 2]}" for end in "ACDE"]
    Path("p.csv").write_text("\n".join(rows) + "\n")
    cli("kernel", "--algo", "spectrum", "-k", 3, "p.csv", "-o", "K.h5")
    return skcli.load("K.h5")


@pytest.mark.parametrize("given", [{}, {"C": 50, "tube": 3}])
def test_regression_is_scikit_learns_and_suits_the_scale(given):
    K, points = cosine_matrix(np.random.default_rng(0).normal(size=(60, 12)))
    y = 5000 + 3000 * points[:, 0]
    found = evaluate(K, y, folds=3, **given)
    for fold, (train, test) in zip(
        found["splits"], KFold(3, shuffle=True, random_state=0).split(y), strict=True
    ):
        assert fold["tube"] == pytest.approx(given.get("tube", y[train].std() / 10))
        svr = SVR(kernel="precomputed", C=given.get("C", fold["C"]), epsilon=fold["tube"])
        pair = y[test], svr.fit(K[train][:, train], y[train]).predict(K[test][:, train])
        expected = metrics.r2_score(*pair), metrics.root_mean_squared_error(*pair)
        expected += metrics.mean_absolute_error(*pair), spearmanr(*pair).statistic
        own = [fold[name] for name in ("r2", "rmse", "mae", "spearman")]
        assert own == pytest.approx(expected, rel=1e-3)
    assert (found["metrics"]["r2"]["mean"] > 0.9) == (not given)


def test_groups_remove_the_leak_and_the_warning(cli, families):
    plain = cli("evaluate", "K.h5", "--json", "-C", 10)
    assert "100% of the test records have a near twin" in plain.stderr
    assert json.loads(plain.stdout)["metrics"]["accuracy"]["mean"] > 0.95
    Path("g.tsv").write_text("".join(f"{one}\t{one[:-1]}\n" for one in families.row_ids[::-1]))
    for option in ("--group-column=family", "--groups=g.tsv", "--group-similarity=0.8"):
        result = cli("evaluate", "K.h5", "--json", option, "--predictions", "p.tsv")
        found = json.loads(result.stdout)
        assert found["groups"] == 20 and found["metrics"]["accuracy"]["mean"] < 0.75
        rows = [line.split("\t") for line in Path("p.tsv").read_text().splitlines()[1:]]
        assert len({(row[0], row[1][:-1]) for row in rows}) == 20 and "twin" not in result.stderr


def test_inner_folds_keep_groups_whole(families, monkeypatch):
    seen, original = [], Fixed.seen_from
    monkeypatch.setattr(Fixed, "seen_from", lambda s, at, y: seen.append(at) or original(s, at, y))
    evaluate(families, groups=np.arange(80) // 4)
    assert len(seen) == 5 * 4 and all(set(np.bincount(at // 4)) <= {0, 4} for at in seen)


def test_groups_that_cannot_be_kept_are_refused(families):
    with pytest.raises(SkcliError, match="divides groups"):
        evaluate(families, group_column="family", train_size=42)
    with pytest.raises(SkcliError, match="2 groups, too few"):
        evaluate(families, group_column="label")
    Path("p.csv").write_text("id,sequence,family\n")
    with pytest.raises(InputError, match="moved or changed"):
        evaluate(families, group_column="family")


def test_similarity_groups_are_connected_components():
    points = np.random.default_rng(1).normal(size=(50, 4))
    K, expected = points @ points.T, connected_components(cosine_matrix(points)[0] >= 0.9)[1]
    found = similarity_groups(((at, K[at : at + 7]) for at in range(0, 50, 7)), K.diagonal(), 0.9)
    assert np.array_equal(found[:, None] == found, expected[:, None] == expected)


def test_balanced_error_is_pooled():
    y = np.repeat([0, 1, 2], [20, 20, 2])
    K, _ = cosine_matrix(np.random.default_rng(0).normal(size=(42, 30)) + 5 * np.eye(30)[y % 2])
    found = evaluate(K, y, C=1)
    tests = [outcome.predictions for outcome in found.outcomes]
    pair = np.hstack([one.truth for one in tests]), np.hstack([one.predicted for one in tests])
    error = found["metrics"]["balanced_error"]["mean"]
    assert error == pytest.approx(1 - metrics.balanced_accuracy_score(*pair))
    assert error > np.mean([fold["balanced_error"] for fold in found["splits"]])


def test_each_training_set_picks_its_matrix():
    random, y = np.random.default_rng(0), np.arange(48) % 2
    matrices = {name: cosine_matrix(random.normal(size=(48, 20)))[0] for name in "abcd"}
    found, svc = evaluate(matrices, y, C=1, folds=3), SVC(kernel="precomputed")
    folds = StratifiedKFold(3, shuffle=True, random_state=0)
    for fold, (train, test) in zip(found["splits"], folds.split(y, y), strict=True):
        inner = {
            name: cross_val_score(svc, K[train][:, train], y[train], cv=folds).mean().round(12)
            for name, K in matrices.items()
        }
        K = matrices[best := max(inner, key=inner.get)]
        accuracy = svc.fit(K[train][:, train], y[train]).score(K[test][:, train], y[test])
        assert (fold["kernel"], fold["accuracy"]) == (best, pytest.approx(accuracy))


def test_an_indefinite_matrix_is_corrected_from_training_records():
    K = cosine_matrix(np.random.default_rng(0).normal(size=(30, 8)))[0] - 0.3 * np.eye(30)
    K[25:, 25:] -= 0.2 * np.eye(5)
    found = evaluate(K, np.arange(30) % 2, train_size=20)
    assert found["splits"][0]["diagonal_shift"] == pytest.approx(0.3)
    assert "added 0.3 to the diagonal" in str(found)


def test_matrices_from_elsewhere_give_the_same_result(cli, families):
    expected = evaluate(families, C=1).summary
    np.save("K.npy", families.K)
    np.savetxt("K.txt", families.K)
    cli("export", "K.h5", "-o", "K.csv")
    assert evaluate("K.csv", "p.csv", C=1).summary == expected
    for name in ("K.npy", "K.txt"):
        with pytest.warns(SkcliWarning, match="has no ids"):
            assert evaluate(name, "p.csv", C=1).summary == expected
    cli("plot", "K.npy", "--kind", "pca", "-o", "K.png")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n2,1,3\n3,3,1\n1,1,1\n1,1,1\n", "not a square matrix"),
        ("1,0.5\n0.2,1\n", "not symmetric"),
        ("0,2\n2,0\n", "distances"),
        ("1,nan\nnan,1\n", "has nan in row"),
        ("id,a,b\na,1,0\nb,x,1\n", 'line 3: expected a number, found "x"'),
        ("id,a,b\na,1,0\nc,0,1\n", "rows are not its columns"),
    ],
)
def test_bad_tables(cli, text, message):
    Path("K.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        open_matrix("K.csv")


@pytest.mark.parametrize(
    ("step", "words"), [(0.5, "measured"), (2, "precision"), (3, "true class")]
)
def test_the_picture_fits_the_task(cli, step, words):
    K = cosine_matrix(np.random.default_rng(0).normal(size=(30, 8)))[0]
    evaluate(K, np.arange(30) * step if step < 1 else np.arange(30) % step, C=1, plot="r.svg")
    assert words in Path("r.svg").read_text()


def test_a_config_skips_chooses_and_saves(cli, families):
    Path("c.yaml").write_text(
        "datasets: {p: p.csv}\nkernels: {algo: mismatch, k: [1, 3], m: [0, 2]}\nplots: false\n"
        "evaluate: {folds: 2, C: 10, save_model: true}\n"
    )
    assert "mismatch k=1 m=2: m 2 is more than k 1" in cli("run", "c.yaml").stderr
    assert "best of 3, chosen in training" in Path("results/c/results.tsv").read_text()
    assert "Skipped as impossible" in Path("results/c/report.md").read_text()
    model = Path("results/c/p.model.h5")
    called = [row.split("\t")[1] for row in cli("predict", model, "p.csv").stdout.splitlines()[1:]]
    assert called == families.row_labels
    written = model.stat().st_mtime_ns
    cli("run", "c.yaml")
    assert model.stat().st_mtime_ns == written


def test_regression_on_real_proteins_is_scikit_learns(data):
    records = skcli.read(data / "ding-dubchak" / "train.fasta")
    K = skcli.gram(records, algo="spectrum", k=2)
    y = np.log(skcli.gram(records, algo="spectrum", k=1, normalize=False).diagonal())
    folds = KFold(5, shuffle=True, random_state=0)
    expected = cross_val_score(SVR(kernel="precomputed", C=3, epsilon=0.1), K, y, cv=folds)
    found = evaluate(K, y, C=3, tube=0.1)["metrics"]["r2"]["mean"]
    assert found == pytest.approx(expected.mean(), abs=1e-4)
