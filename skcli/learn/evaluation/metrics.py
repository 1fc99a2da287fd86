"""How well scores and predictions agree with the true classes or values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skcli.learn.folds import Truth, is_measured
from skcli.runtime.arrays import Floats, Int64s

TITLES = {
    "accuracy": "accuracy",
    "balanced_error": "balanced error",
    "top5_error": "top-5 error",
    "f1": "F1",
    "roc": "ROC",
    "roc50": "ROC50",
    "training_accuracy": "training accuracy",
    "r2": "R²",
    "rmse": "RMSE",
    "mae": "MAE",
    "spearman": "Spearman",
    "training_r2": "training R²",
}


def title_of(metric: str) -> str:
    return TITLES.get(metric) or metric.replace("accuracy_level", "accuracy at level ")


@dataclass(frozen=True)
class Predictions:
    """Classes are positions in one list. With two, the second is the positive one."""

    truth: Truth
    #: Records × classes. A class that the training set lacked scores minus infinity.
    #: For regression, one column of predicted values.
    scores: Floats

    @property
    def predicted(self) -> Truth:
        return self.scores[:, 0] if is_measured(self.truth) else self.scores.argmax(axis=1)

    def take(self, records: Int64s) -> "Predictions":
        return Predictions(self.truth[records], self.scores[records])


def pooled(parts: list[Predictions]) -> Predictions:
    return Predictions(
        np.concatenate([one.truth for one in parts]), np.vstack([one.scores for one in parts])
    )


def balanced_error(predictions: Predictions) -> float:
    truth = predictions.truth
    members, wrong = np.bincount(truth), np.bincount(truth, truth != predictions.predicted)
    return float(np.mean(wrong[members > 0] / members[members > 0]))


def regression_metrics(truth: Floats, predicted: Floats) -> dict[str, float]:
    """R² needs true values that differ, and Spearman's correlation predicted ones too."""
    from scipy.stats import spearmanr

    errors = predicted - truth
    values = {"r2": 1 - np.mean(errors**2) / np.var(truth)} if np.ptp(truth) else {}
    values |= {"rmse": np.sqrt(np.mean(errors**2)), "mae": np.mean(abs(errors))}
    if np.ptp(truth) and np.ptp(predicted):
        values["spearman"] = spearmanr(truth, predicted).statistic
    return {name: float(value) for name, value in values.items()}


def measure(predictions: Predictions, ancestors: list[Int64s]) -> dict[str, float]:
    """Every metric that is defined for these records.

    `ancestors` has, for each level of a hierarchy, each class's ancestor at that level.
    """
    truth, predicted, scores = predictions.truth, predictions.predicted, predictions.scores
    if is_measured(truth):
        return regression_metrics(truth, predicted)
    class_count = scores.shape[1]
    members = np.bincount(truth, minlength=class_count)
    called = np.bincount(predicted, minlength=class_count)
    hits = np.bincount(truth[truth == predicted], minlength=class_count)
    present = members > 0
    judged = np.arange(class_count) == 1 if class_count == 2 else np.full(class_count, True)

    values = {
        "accuracy": hits.sum() / len(truth),
        "balanced_error": balanced_error(predictions),
        "top5_error": top_error(predictions, 5),
    }
    if (met := judged & (members + called > 0)).any():
        values["f1"] = np.mean(2 * hits[met] / (members + called)[met])
    if len(ranked := np.flatnonzero(judged & present & (members < len(truth)))):
        areas = [roc_areas(truth == code, scores[:, code]) for code in ranked]
        values["roc"], values["roc50"] = np.mean(areas, axis=0)
    for level, ancestor in enumerate(ancestors, 1):
        values[f"accuracy_level{level}"] = np.mean(ancestor[truth] == ancestor[predicted])
    return {name: float(value) for name, value in values.items()}


def top_error(predictions: Predictions, places: int) -> float:
    """The share of records whose class is not among the best scored. Ties go to the first class."""
    truth, scores = predictions.truth[:, None], predictions.scores
    own = np.take_along_axis(scores, truth, axis=1)
    ahead = (scores > own) | ((scores == own) & (np.arange(scores.shape[1]) < truth))
    return float(np.mean((ahead.sum(axis=1) >= places) | np.isinf(own[:, 0])))


def roc_areas(positive: NDArray[np.bool_], scores: Floats) -> tuple[float, float]:
    """The area under the ROC curve, and under its first 50 false positives, each scaled to 1.

    Tied scores make a sloping line, so the order of the records does not matter.
    """
    order = np.argsort(-scores)
    ranked = scores[order]
    ends = np.flatnonzero(np.append(ranked[1:] != ranked[:-1], True))
    true = np.append(0, np.cumsum(positive[order])[ends])
    false = np.append(0, ends + 1) - true

    def area(limit: int) -> float:
        widths = np.diff(np.minimum(false, limit))
        heights = true[:-1] + np.diff(true) * widths / np.maximum(np.diff(false), 1) / 2
        return float(widths @ heights / (limit * true[-1]))

    return area(false[-1]), area(min(50, false[-1]))


def ancestors_by_level(classes: tuple[str, ...], separator: str) -> list[Int64s]:
    """For `measure`. Empty unless every label has several levels, as 1.14.13 has."""
    paths = [label.split(separator) for label in classes] if separator and classes else [[]]
    if min(map(len, paths)) < 2:
        return []
    return [
        np.unique([separator.join(path[:depth]) for path in paths], return_inverse=True)[1]
        for depth in range(1, max(map(len, paths)) + 1)
    ]
