"""Support vector machines on a precomputed matrix. Only fitting needs scikit-learn."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import SkcliError, warn
from skcli.learn.labels import ordered_classes
from skcli.runtime.arrays import Floats
from skcli.runtime.extras import require
from skcli.runtime.thread_pool import ThreadPool

# LIBSVM's own cap. Without one, a badly scaled matrix keeps the solver busy for ever.
MAX_ITERATIONS = 10_000_000
# Only what is used of it is taken.
_MOST_CACHE_BYTES, _LEAST_CACHE_BYTES = 1000 << 20, 16 << 20
_ALONE = ThreadPool()
# LIBSVM's defaults, which suit labels with a standard deviation near 1.
_TUBE, TOLERANCE = 0.1, 1e-3


@dataclass(frozen=True)
class Svm:
    """Score o of x is Σ_j coefficients[j, o] · K(x, training record j) + biases[o].

    Regression has no classes and one score. Two classes have one score, positive for the second.
    More classes have a score each, that class against the rest.
    """

    classes: tuple[str, ...]
    coefficients: Floats
    biases: Floats
    #: If calibrated, a slope and an offset for each score, which give its log-odds.
    calibration: Floats | None = None

    @property
    def task(self) -> str:
        return {0: "regression", 2: "binary"}.get(len(self.classes), "one-against-rest")

    @property
    def support(self) -> NDArray[np.intp]:
        """The training records that count in any score."""
        return np.flatnonzero(self.coefficients.any(axis=1))

    def scores(self, block: NDArray[np.floating]) -> Floats:
        """The decision function, records × scores, on a test-by-train matrix."""
        return block @ self.coefficients + self.biases

    def probabilities(self, scores: Floats) -> Floats | None:
        """Like `scores`: the positive class's, or each class's. None unless it is calibrated."""
        if self.calibration is None:
            return None
        logs = -np.logaddexp(0, -(scores * self.calibration[0] + self.calibration[1]))
        if len(self.classes) > 2:
            logs -= np.logaddexp.reduce(logs, axis=1, keepdims=True)
        return np.exp(logs)

    def labels(self, scores: Floats) -> list[str]:
        """Each record's class or, for regression, its value in writing."""
        if not self.classes:
            return [repr(value) for value in scores[:, 0].tolist()]
        chosen = scores[:, 0] > 0 if len(self.classes) == 2 else scores.argmax(axis=1)
        return [self.classes[index] for index in chosen.tolist()]


def fit_classifier(
    matrix: NDArray[np.floating],
    labels: Sequence[str],
    C: float = 1.0,
    *,
    balanced: bool = False,
    positive: str | None = None,
    thread_pool: ThreadPool = _ALONE,
) -> Svm:
    """A binary or one-against-rest SVM. `balanced` gives both sides the same total penalty."""
    classes = ordered_classes(map(str, labels), positive)
    code_of = {label: code for code, label in enumerate(classes)}
    codes = np.array([code_of[str(label)] for label in labels])
    targets = [codes == code for code in ([1] if len(classes) == 2 else range(len(classes)))]
    options = {"C": C, "class_weight": "balanced" if balanced else None}
    return Svm(classes, *_fit("SVC", options, matrix, targets, thread_pool))


@dataclass(frozen=True)
class RegressionDefaults:
    C: float
    tube: float
    tolerance: float


def regression_defaults(targets: Floats) -> RegressionDefaults:
    """LIBSVM's defaults as if the training labels were standardised, in the labels' own units."""
    scale = float(np.std(targets)) if np.ptp(targets) else 1.0
    # Between these, LIBSVM's absolute tolerance is fine enough and within reach.
    tolerance = TOLERANCE if 0.1 <= scale <= 1e4 else TOLERANCE * scale
    return RegressionDefaults(scale, _TUBE * scale, tolerance)


def fit_regressor(
    matrix: NDArray[np.floating],
    targets: Sequence[float] | Floats,
    C: float | None = None,
    tube: float | None = None,
) -> Svm:
    """ε-insensitive regression; errors up to `tube` are free. None suits the targets' scale."""
    values = np.asarray(targets, dtype=np.float64)
    defaults = regression_defaults(values)
    options = {
        "C": defaults.C if C is None else C,
        "epsilon": defaults.tube if tube is None else tube,
        "tol": defaults.tolerance,
    }
    return Svm((), *_fit("SVR", options, matrix, [values], _ALONE))


def solvers() -> Any:
    return require("sklearn.svm", "learn", "Fitting an SVM")


def _fit(
    name: str,
    options: dict[str, Any],
    matrix: NDArray[np.floating],
    targets: list[NDArray[Any]],
    thread_pool: ThreadPool,
) -> tuple[Floats, Floats]:
    matrix = np.ascontiguousarray(matrix, dtype=np.float64)
    check_single_precision(matrix)
    coefficients, biases = np.zeros((len(matrix), len(targets))), np.zeros(len(targets))

    def converges(output: int) -> bool:
        found = run_libsvm(name, options, matrix, targets[output])
        coefficients[:, output], biases[output], converged = found
        return converged

    if not all(list(thread_pool.finishing(converges, range(len(targets))))):
        warn(unconverged(MAX_ITERATIONS))
    return coefficients, biases


def run_libsvm(
    name: str,
    options: dict[str, Any],
    matrix: Floats,
    targets: NDArray[Any],
    weights: Floats | None = None,
    cache_bytes: int = _MOST_CACHE_BYTES,
) -> tuple[Floats, float, bool]:
    """One SVC or SVR: its coefficients, its bias and whether it converged. Weights multiply C."""
    solver = getattr(solvers(), name)
    from sklearn import config_context
    from sklearn.exceptions import ConvergenceWarning

    # Not `catch_warnings`: callers fit on several threads, and it is not thread-safe.
    warnings.filterwarnings("ignore", "Solver terminated early", ConvergenceWarning)
    megabytes = min(max(cache_bytes, _LEAST_CACHE_BYTES), _MOST_CACHE_BYTES) >> 20
    machine = solver(kernel="precomputed", max_iter=MAX_ITERATIONS, cache_size=megabytes, **options)
    with config_context(assume_finite=True):
        machine.fit(matrix, targets, weights)
    coefficients = np.zeros(len(matrix))
    coefficients[machine.support_] = machine.dual_coef_[0]
    return coefficients, float(machine.intercept_[0]), not machine.fit_status_


def check_single_precision(values: NDArray[np.floating]) -> None:
    """LIBSVM keeps kernel values in single precision."""
    if not max(values.max(), -values.min()) < np.finfo(np.float32).max / 4:
        raise SkcliError("the kernel's values are too large for the SVM solver. Normalise them.")


def unconverged(steps: int) -> str:
    return (
        f"the SVM solver stopped after {steps:,} steps without converging. "
        "Normalise the kernel or lower C."
    )
