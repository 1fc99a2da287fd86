"""The work after the matrix, against scikit-learn and NumPy on public datasets."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.calibration import CalibratedClassifierCV
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GridSearchCV, StratifiedKFold, cross_val_predict
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import KernelCenterer, normalize
from sklearn.svm import SVC

import skcli

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning", "ignore:The least populated")
SPECTRUM = {"algo": "spectrum", "k": 4}


def svc(C=1.0):
    return SVC(kernel="precomputed", C=C, tol=1e-7)


def stratified(folds):
    return StratifiedKFold(folds, shuffle=True, random_state=0)


def unit_counts(texts, k):
    return normalize(CountVectorizer(analyzer="char", ngram_range=(k, k)).fit_transform(texts))


@pytest.fixture(scope="module")
def sites(data):
    """Every fifth CTCF site without unknown bases, its label, and its 4-mers by scikit-learn."""
    records = skcli.read(data / "dna-tfbs/CTCF.train.fasta", label_pattern="(.+)")
    pairs = list(zip(records.data.strings, records.labels, strict=True))[::5]
    texts, labels = zip(*(one for one in pairs if set(one[0].upper()) <= set("ACGT")), strict=True)
    return list(texts), np.array(labels, int), unit_counts(texts, 4).toarray()


@pytest.fixture(scope="module")
def proteins(data):
    """Ding and Dubchak's, of which 49 occur twice."""
    files = [data / "ding-dubchak" / name for name in ("train.fasta", "test.fasta")]
    records = skcli.read(*files, label_pattern=r"fold=(\d+)")
    return skcli.gram(records, algo="mismatch", k=5, m=2), np.array(records.labels, int)


def test_training_chooses_C_and_calibrates(sites):
    texts, labels, points = sites
    K, costs, new = points @ points.T, [0.01, 1, 100], slice(0, None, 4)
    known = np.arange(len(texts)) % 4 != 0
    options = {"C": costs, "folds": 5, "probability": True, "stopping_tolerance": 1e-7}
    trained = [text for text, wanted in zip(texts, known, strict=True) if wanted]
    model = skcli.train(trained, labels[known], **SPECTRUM, **options)

    training = K[known][:, known], labels[known]
    best = GridSearchCV(svc(), {"C": costs}, cv=stratified(5)).fit(*training).best_params_["C"]
    assert model.fitted.provenance["C"] == best != costs[0]
    inner = GridSearchCV(svc(), {"C": costs}, cv=stratified(3))
    nested = cross_val_predict(inner, *training, cv=stratified(5), method="decision_function")
    assert_allclose(model.held_out.scores[:, 0], nested, atol=1e-3)
    theirs = CalibratedClassifierCV(svc(best), cv=stratified(5), ensemble=False).fit(*training)
    expected = theirs.predict_proba(K[new][:, known])[:, 1:]
    assert_allclose(model.predict(texts[new]).probabilities, expected, atol=1e-3)


def test_balanced_error_is_pooled_over_the_folds(proteins):
    K, labels = proteins
    called = cross_val_predict(OneVsRestClassifier(svc(10)), K, labels, cv=stratified(5))
    found = skcli.evaluate(K, labels, C=10)["metrics"]["balanced_error"]["mean"]
    assert found == pytest.approx(1 - balanced_accuracy_score(labels, called))


def test_groups_by_similarity_take_the_copies_gain_away(proteins):
    K, labels = proteins
    plain, grouped = (skcli.evaluate(K, labels, C=10, group_similarity=x) for x in (None, 0.9))
    assert grouped["groups"] == connected_components(K >= 0.9)[0] <= len(K) - 49
    assert grouped["metrics"]["accuracy"]["mean"] < plain["metrics"]["accuracy"]["mean"] - 0.02


def test_each_training_set_picks_its_kernel(sites):
    texts, labels, _ = sites
    matrices = {str(k): skcli.gram(texts, algo="spectrum", k=k) for k in (2, 4, 6)}
    found = skcli.evaluate(matrices, labels, C=1, folds=3)["splits"]
    for fold, (train, test) in zip(found, stratified(3).split(labels, labels), strict=True):
        searches = {
            name: GridSearchCV(svc(), {}, cv=stratified(3)).fit(K[train][:, train], labels[train])
            for name, K in matrices.items()
        }
        best = max(searches, key=lambda name: round(searches[name].best_score_, 12))
        accuracy = searches[best].score(matrices[best][test][:, train], labels[test])
        assert (fold["kernel"], fold["accuracy"]) == (best, pytest.approx(accuracy))


def test_extending_and_the_views_of_a_matrix(cli, sites, tmp_path):
    texts, _, points = sites
    for name, count in [("old", len(texts) - 10), ("all", len(texts))]:
        lines = (f">r{i}\n{text}\n" for i, text in enumerate(texts[:count]))
        (tmp_path / f"{name}.fa").write_text("".join(lines))
    cli("kernel", "--algo", "spectrum", "-k", 4, "old.fa", "-o", "old.h5")
    cli("kernel", "--algo", "spectrum", "-k", 4, "all.fa", "--extend", "old.h5", "-o", "K.h5")
    frame = skcli.load("K.h5").to_frame()
    assert list(frame.index) == list(frame.columns) == [f"r{i}" for i in range(len(texts))]
    assert_allclose(frame, points @ points.T, atol=1e-12)
    centered = KernelCenterer().fit_transform(points @ points.T)
    for view, expected in [("distance", cdist(points, points)), ("centered", centered)]:
        cli("export", "K.h5", "--as", view, "-o", f"{view}.npy")
        assert_allclose(np.load(f"{view}.npy"), expected, atol=1e-7)
