"""How much the way of combining binary SVMs matters, on one split."""

from typing import Any

import numpy as np

import skcli
from scripts.reproduce.section import NotRun, Section
from skcli.experiment.report import markdown_table

_CALIBRATION_FOLDS = 5


def multiclass_schemes(section: Section) -> str:
    """The first `train_size` records train. Cells are the error and the balanced error."""
    spec, rows = section.spec, []
    for row in spec["rows"]:
        result = section.result(f"mismatch {row['kernel']}")
        if not result.matrix:
            raise NotRun(row["kernel"])
        stored, train = skcli.load(result.cell.job.output), slice(spec["train_size"])
        matrix, labels, test = stored.K, np.array(stored.row_labels), slice(train.stop, None)
        calls = _predictions(matrix[train, train], labels[train], matrix[test, train], spec["C"])
        cells = [_errors(labels[test], called) for called in calls]
        rows.append([row["kernel"], *cells, row.get("published", "")])
    header = ["kernel", "largest score", "largest calibrated score", "one against one", "paper"]
    return markdown_table(header, rows)


def _predictions(training: Any, labels: Any, block: Any, C: float) -> list[Any]:
    from sklearn.calibration import CalibratedClassifierCV
    from sklearn.svm import SVC

    def svm() -> Any:
        return SVC(kernel="precomputed", C=C)

    classes, scores, chances = np.unique(labels), [], []
    for label in classes:
        scores.append(svm().fit(training, labels == label).decision_function(block))
        platt = CalibratedClassifierCV(svm(), cv=_CALIBRATION_FOLDS, ensemble=False)
        chances.append(platt.fit(training, labels == label).predict_proba(block)[:, 1])
    by_votes = svm().fit(training, labels).predict(block)
    return [classes[np.argmax(scores, axis=0)], classes[np.argmax(chances, axis=0)], by_votes]


def _errors(labels: Any, called: Any) -> str:
    wrong = labels != called
    balanced = np.mean([wrong[labels == label].mean() for label in np.unique(labels)])
    return f"{100 * wrong.mean():.1f} / {100 * balanced:.1f}"
