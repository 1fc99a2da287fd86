"""Each solver against scikit-learn on the whole matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.svm import SVC, SVR

import skcli
from skcli.errors import SkcliError, SkcliWarning, UsageError
from skcli.learn.dual_solver import NotConverged
from skcli.learn.solvers import choice, matrix, row_cache, rows

SOLVERS = ["matrix", "products", "rows"]
KERNEL = {"algo": "mismatch", "k": 5, "m": 1}
# Room for 32 rows of these records.
TIGHT = {"memory": 20_000, "threads": 1}


def dna(count, seed=0):
    rng = np.random.default_rng(seed)
    shares = rng.uniform(0.3, 0.7, count)
    odds = [[1 - s, s, s, 1 - s] for s in shares]
    strings = ["".join(rng.choice(list("ACGT"), 40, p=np.divide(p, 2))) for p in odds]
    return strings, shares


def options(solver):
    return {"solver": solver, "stopping_tolerance": 1e-6} | (TIGHT if solver == "rows" else {})


def gap(model, K, y, C):
    """By how much the model breaks the optimality conditions, as LIBSVM measures it."""
    beta = np.zeros(len(y))
    beta[[int(name) - 1 for name in model.fitted.reference.ids]] = model.fitted.svm.coefficients.T
    low, high = np.minimum(0, C * y), np.maximum(0, C * y)
    assert abs(beta.sum()) < 1e-9 and (low <= beta).all() and (beta <= high).all()
    gradient = K @ beta - y
    return gradient[beta > low].max() - gradient[beta < high].min()


@pytest.mark.parametrize("solver", SOLVERS)
def test_weighted_classes(solver):
    (strings, shares), (new, _) = dna(120), dna(20, 1)
    K, block = skcli.gram(strings, **KERNEL), skcli.gram(new, strings, **KERNEL)
    y = (shares > 0.55).astype(int)
    model = skcli.train(strings, y, C=0.5, class_weight=3, **KERNEL, **options(solver))
    theirs = SVC(kernel="precomputed", C=0.5, class_weight={1: 3}, tol=1e-7).fit(K, y)
    assert model.fitted.provenance["solver"] == solver
    assert_allclose(model.predict(new).scores[:, 0], theirs.decision_function(block), atol=2e-5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_balanced_one_against_rest(solver):
    (strings, shares), (new, _) = dna(90), dna(20, 1)
    K, block = skcli.gram(strings, **KERNEL), skcli.gram(new, strings, **KERNEL)
    y = np.digitize(shares, [0.4, 0.6])
    scores = skcli.train(strings, y, balanced=True, **KERNEL, **options(solver)).predict(new).scores
    for code in range(3):
        theirs = SVC(kernel="precomputed", class_weight="balanced", tol=1e-7).fit(K, y == code)
        assert_allclose(scores[:, code], theirs.decision_function(block), atol=2e-5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_regression(solver):
    (strings, y), (new, _) = dna(100), dna(20, 1)
    K, block = skcli.gram(strings, **KERNEL), skcli.gram(new, strings, **KERNEL)
    model = skcli.train(strings, y, C=0.2, tube=0.02, **KERNEL, **options(solver))
    theirs = SVR(kernel="precomputed", C=0.2, epsilon=0.02, tol=1e-7).fit(K, y)
    assert_allclose(model.predict(new).scores[:, 0], theirs.predict(block), atol=2e-5)


@pytest.mark.parametrize(
    "kernel",
    [
        {"algo": "substring", "tfidf": True, "min_length": 3},
        {"algo": "subsequence", "p": 3, "degree": 2},
        {"algo": "spectrum", "k": 5, "normalize": False},
        {"algo": "approx-mismatch", "k": 6, "m": 2, "method": "sample", "samples": 3},
    ],
    ids=lambda kernel: kernel["algo"],
)
def test_a_matrix_beyond_the_memory_is_solved_by_rows(kernel, monkeypatch):
    strings, shares = dna(100)
    strings[7], y = strings[3], np.where(shares > 0.5, 1, -1)
    loaded, load = [], row_cache.RowCache.load

    def counting(cache, records, slots):
        assert len(cache.rows) == 32
        loaded.extend(records)
        load(cache, records, slots)

    monkeypatch.setattr(row_cache.RowCache, "load", counting)
    forced = {"solver": "rows"} if kernel["algo"] == "spectrum" else {}
    model = skcli.train(strings, y, **kernel, **TIGHT, **forced)
    assert model.fitted.provenance["solver"] == "rows" and len(loaded) > len(set(loaded))
    assert gap(model, skcli.gram(strings, **kernel), y, 1.0) < 1.01e-3


def test_rows_of_trees_are_computed_once_if_they_fit(monkeypatch):
    rng = np.random.default_rng(0)
    words = rng.choice(list("abcd"), (40, 3))
    trees = [f"(S (A {a}) (B (C {b}) (D {c})))" for a, b, c in words]
    y, made, start = np.where(words[:, 0] < words[:, 1], 1, -1), [], row_cache.RowCache.__init__
    monkeypatch.setattr(
        row_cache.RowCache, "__init__", lambda c, *a: made.append(c) or start(c, *a)
    )
    model = skcli.train(trees, y, algo="subset-tree", solver="rows", C=[1, 2], folds=2)
    assert made[0].computed == 40
    assert gap(model, skcli.gram(trees, algo="subset-tree"), y, model.fitted.provenance["C"]) < 1e-3


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_convergence_is_no_model(solver, monkeypatch):
    monkeypatch.setattr("skcli.learn.svm.MAX_ITERATIONS", 2)
    monkeypatch.setattr(matrix, "MAX_ITERATIONS", 2)
    monkeypatch.setattr(choice, "MAX_PRODUCTS", 2)
    monkeypatch.setattr(rows, "_MAX_PASSES", 0)
    strings, shares = dna(100)
    with pytest.raises(NotConverged, match="converg"):
        skcli.train(strings, shares > 0.5, **KERNEL, **options(solver))


def test_products_that_fail_hand_over_to_the_matrix(monkeypatch):
    monkeypatch.setattr(choice, "_QUICK_SECONDS", 0)
    monkeypatch.setattr(choice, "_PRODUCTS_A_PROBLEM", 1e-6)
    strings, shares = dna(60)
    y = np.where(shares > 0.5, 1, -1)
    tried = []
    monkeypatch.setattr(choice.Choice, "_warn_of_empty_records", lambda *_: tried.append(True))
    model = skcli.train(strings, y, folds=2, **KERNEL)
    assert tried and model.fitted.provenance["solver"] == "matrix"
    assert gap(model, skcli.gram(strings, **KERNEL), y, 1.0) < 1e-3


@pytest.mark.parametrize("solver", SOLVERS)
def test_empty_records_get_one_warning(solver):
    strings, shares = dna(40)
    with pytest.warns(SkcliWarning, match="1 record has no features") as caught:
        skcli.train([*strings, "AC"], [*(shares > 0.5), True], solver=solver, **KERNEL)
    assert len(caught) == 1


def test_a_solver_that_cannot_serve():
    strings, shares = dna(40)
    with pytest.raises(UsageError, match="--solver products needs"):
        skcli.train(strings, shares, algo="subsequence", p=2, solver="products")
    with pytest.raises(SkcliError, match=r"the matrix of 40 records needs .* drop --solver"):
        skcli.train(strings, shares, solver="matrix", memory=2000, **KERNEL)


def test_an_indefinite_kernel_is_corrected_from_the_training_records():
    rng = np.random.default_rng(0)
    protein = "".join(rng.choice(list("ARNDWEFHKL"), 60))
    spans = zip(rng.integers(0, 40, 50), rng.integers(8, 30, 50), strict=True)
    strings = [protein[start : start + length] for start, length in spans]
    train, new, y = strings[:40], strings[40:], np.arange(40) % 2
    K = skcli.gram(train, algo="local-alignment")
    shift = -np.linalg.eigvalsh(K)[0]
    model = skcli.train(train, y, algo="local-alignment")
    assert shift > 1e-3 and model.fitted.provenance["diagonal_shift"] == pytest.approx(shift)
    theirs = SVC(kernel="precomputed").fit(K + shift * np.eye(40), y)
    expected = theirs.decision_function(skcli.gram(new, train, algo="local-alignment"))
    assert_allclose(model.predict(new).scores[:, 0], expected, atol=2e-3)
    with pytest.raises(UsageError, match="train on fewer"):
        skcli.train(train, y, algo="local-alignment", memory=2000)
