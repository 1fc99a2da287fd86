import numpy as np
import pytest
from sklearn.svm import SVC, SVR

import skcli
from skcli.kernels.base import Settings
from skcli.kernels.registry import make_kernel
from skcli.kernels.scoring import Operator
from skcli.learn.dual_solver import NotConverged, solve_classes, solve_regression
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")

RANDOM = np.random.default_rng(0)
POSITIVE = np.arange(120) % 3 == 0
TEXTS = ["".join(RANDOM.choice(list("ACGT"), 40)) + "TGAGTCA" * int(one) for one in POSITIVE]
TEXTS[5], TEXTS[7] = "", TEXTS[6]
KERNELS = [
    ("gkm-svm", {"type": 4, "g": 7, "k": 5, "d": 2}, True),
    ("mismatch", {"k": 5, "m": 1, "reverse_complement": True}, True),
    ("spectrum", {"k": 2}, False),
    ("gkm-svm", {"type": 4, "g": 9, "k": 6}, True),
    ("gkm", {"g": 9, "k": 6}, True),
]


class Dense(Operator):
    def __init__(self, matrix):
        self.matrix, self.diagonal = matrix, matrix.diagonal()

    def product(self, vector, rows=None):
        return (self.matrix @ vector)[slice(None) if rows is None else rows]


def both_ways(algo, params, normalize):
    data = assemble(as_records(TEXTS, "sequences")).data
    operator = make_kernel(algo, params).scorer(data, Settings()).operator(normalize)
    return operator, skcli.gram(TEXTS, algo=algo, normalize=normalize, **params)


def scores(matrix, solution):
    return matrix @ solution.coefficients + solution.bias


@pytest.mark.parametrize("kernel", KERNELS, ids=str)
def test_the_operator_is_the_matrix(kernel):
    (operator, matrix), rows = both_ways(*kernel), np.array([9, 5, 0])
    vector = np.sin(np.arange(len(TEXTS)))
    np.testing.assert_allclose(operator.diagonal, matrix.diagonal())
    np.testing.assert_allclose(operator.product(vector), matrix @ vector, atol=1e-10)
    np.testing.assert_allclose(operator.product(vector, rows), matrix[rows] @ vector, atol=1e-10)


@pytest.mark.parametrize("C", [0.01, 1, 30])
@pytest.mark.parametrize("kernel", KERNELS[:3], ids=str)
def test_classes_with_weights_and_a_fold(kernel, C):
    (operator, matrix), kept = both_ways(*kernel), np.arange(len(TEXTS)) % 5 != 1
    C /= matrix.max()
    found = solve_classes(operator, POSITIVE, C * np.where(POSITIVE, 3, 1) * kept, tolerance=1e-6)
    machine = SVC(kernel="precomputed", C=C, class_weight={True: 3, False: 1}, tol=1e-7)
    machine.fit(matrix[kept][:, kept], POSITIVE[kept])
    assert not found.coefficients[~kept].any()
    np.testing.assert_allclose(
        scores(matrix, found), machine.decision_function(matrix[:, kept]), atol=1e-4
    )


@pytest.mark.parametrize("tube", [0, 0.1, 50])
@pytest.mark.parametrize("kernel", KERNELS[:2], ids=str)
def test_regression(kernel, tube):
    (operator, matrix), targets = both_ways(*kernel), 7 + POSITIVE + np.cos(np.arange(len(TEXTS)))
    found = solve_regression(operator, targets, 2.0, tube, tolerance=1e-6)
    machine = SVR(kernel="precomputed", C=2.0, epsilon=tube, tol=1e-7).fit(matrix, targets)
    np.testing.assert_allclose(scores(matrix, found), machine.predict(matrix), atol=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_an_indefinite_matrix_still_meets_the_conditions(seed):
    noise = np.random.default_rng(seed).normal(size=(120, 120))
    matrix = np.eye(120) + 0.1 * (noise + noise.T)
    assert np.linalg.eigvalsh(matrix)[0] < -1
    found, signs = solve_classes(Dense(matrix), POSITIVE, 5.0), np.where(POSITIVE, 1, -1)
    alphas, margins = signs * found.coefficients, signs * scores(matrix, found)
    assert abs(found.coefficients.sum()) < 1e-9
    assert 0 <= alphas.min() <= alphas.max() <= 5
    assert margins[alphas < 5].min() > 1 - 1e-3
    assert margins[alphas > 0].max() < 1 + 1e-3


def test_no_convergence_is_an_error():
    operator, _ = both_ways(*KERNELS[1])
    with pytest.raises(NotConverged, match="did not converge: after 4 steps"):
        solve_classes(operator, POSITIVE, 100.0, max_products=3)
