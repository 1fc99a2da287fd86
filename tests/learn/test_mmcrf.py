from types import SimpleNamespace

import numpy as np
import pytest

from skcli.errors import SkcliError, SkcliWarning
from skcli.learn.mmcrf import fitting
from skcli.learn.mmcrf.ascent import ascent_trial
from skcli.learn.mmcrf.hierarchy import branches_of
from skcli.learn.svm import Svm
from skcli.runtime.simd import VectorLevel
from skcli_ext.mmcrf.solver import greatest_gain
from tests.oracles import mmcrf as oracle

TREES = {
    "even": ["1.1", "1.2", "2.1"],
    "uneven": ["1.1.1", "1.1.2", "1.1.-", "1.-.-", "2"],
    "chain": ["1.1.1.1", "1.1", "-"],
    "flat": ["a", "b", "c", "d"],
    "two": ["1.1", "1.2"],
}


def fit_mmcrf(matrix, labels, *cost, **options):
    classes, truth = np.unique(labels, return_inverse=True)
    fitted = fitting.fit_mmcrf(matrix, truth, branches_of(classes.tolist(), "."), *cost, **options)
    machine = Svm(tuple(classes.tolist()), fitted.coefficients, fitted.biases)
    return SimpleNamespace(machine=machine, solution=fitted.solution)


def branch(label):
    return tuple(level for level in label.split(".") if level != "-")


@pytest.mark.parametrize("seed", range(20))
def test_max_product_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    count = 1 + seed % 10
    parents = np.sort([random.integers(-1, node) for node in range(count)])
    gains = random.normal(size=2 * count)
    found = greatest_gain(np.searchsorted(parents, np.arange(count + 1)), gains)
    assert found == pytest.approx(oracle.greatest_gain(parents, gains[::2], gains[1::2]))


@pytest.mark.parametrize("tree", TREES)
@pytest.mark.parametrize(("cost", "balanced"), [(0.05, False), (1, True), (10, False)])
def test_agrees_with_a_general_solver(tree, cost, balanced, monkeypatch):
    monkeypatch.setattr(fitting, "MOST_EPOCHS", 5000)
    random, labels = np.random.default_rng(1), (TREES[tree] * 4)[:7]
    points, new = random.normal(size=(7, 3)), random.normal(size=(5, 3))
    # A record without features, and twins with different labels.
    points[0], points[1] = 0, points[2]
    shares = [7 / len(set(labels)) / labels.count(label) if balanced else 1 for label in labels]
    problem = oracle.Problem(points, [branch(label) for label in labels])
    least, weights = problem.solve(cost * np.array(shares))

    fitted = fit_mmcrf(points @ points.T, labels, cost, balanced=balanced, tolerance=1e-9)
    assert fitted.solution.primal == pytest.approx(least, rel=1e-6)
    expected = problem.scores(weights, new, [branch(label) for label in fitted.machine.classes])
    expected = np.diff(expected) if tree == "two" else expected
    np.testing.assert_allclose(fitted.machine.scores(new @ points.T), expected, atol=2e-3)

    rough = fit_mmcrf(points @ points.T, labels, cost, balanced=balanced).solution
    assert rough.dual - 1e-5 <= least <= rough.primal + 1e-5
    assert rough.gap <= 0.01


def clusters(count):
    random = np.random.default_rng(0)
    leaves = random.integers(12, size=count)
    points = random.normal(size=(3, 30))[leaves // 4] + random.normal(size=(12, 30))[leaves]
    points += random.normal(size=points.shape)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points @ points.T, [f"{leaf // 4}.{leaf // 2}.{leaf}" for leaf in leaves]


def test_the_objective_is_that_of_the_coefficients_over_several_batches():
    matrix, labels = clusters(601)
    fitted = fit_mmcrf(matrix, labels)
    tree = fitting.Hierarchy.of([branch(label) for label in fitted.machine.classes])
    outputs = matrix @ fitted.solution.coefficients * tree.weights
    signs = tree.signs[[fitted.machine.classes.index(label) for label in labels]]
    gains = np.resize([1.0, 0.0], outputs.shape[1]) - signs * outputs
    slack = sum(greatest_gain(tree.children, row) for row in gains)
    norm = np.vdot(outputs, fitted.solution.coefficients)
    assert fitted.solution.primal == pytest.approx(norm / 2 + slack, rel=1e-9)
    assert np.mean(np.array(fitted.machine.labels(fitted.machine.scores(matrix))) == labels) > 0.98


def test_says_when_it_has_not_converged(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_EPOCHS", 2)
    with pytest.warns(SkcliWarning, match=r"did not converge with C = 100: .* gap is \d+"):
        fit_mmcrf(*clusters(100), 100)


@pytest.mark.parametrize("labels", [["1.1", "2.1", "2.1"], ["1.1", "2.1", "2.1", "3.1"]])
def test_a_record_like_no_other_gets_the_commonest_label(labels):
    machine = fit_mmcrf(np.eye(len(labels)), labels).machine
    assert machine.labels(machine.scores(np.zeros((1, len(labels))))) == ["2.1"]


@pytest.mark.parametrize(
    ("labels", "cause"),
    [(["1.-.3", "1.2.3"], "skips a level"), (["1.2", "1.2.-"], "are the same branch")],
)
def test_labels_that_make_no_tree_are_refused(labels, cause):
    with pytest.raises(SkcliError, match=cause):
        fit_mmcrf(np.eye(2), labels)


def test_every_level_gives_the_same_outputs(vector_level):
    expected = ascent_trial(VectorLevel.SCALAR)
    assert np.array_equal(ascent_trial(vector_level), expected)
    assert np.all(np.any(expected, axis=1)) and len(np.unique(expected)) > 37
