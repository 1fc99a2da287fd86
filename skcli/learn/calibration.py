"""Probabilities from scores, by Platt's (1999) sigmoid."""

import numpy as np

from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.extras import require


def fit_calibration(scores: Floats, truth: Int64s) -> Floats:
    """`Svm.calibration`, from scores that each record got while it was held out."""
    linear = require("sklearn.linear_model", "learn", "--probability")
    calibration = np.zeros((2, scores.shape[1]))
    for output, column in enumerate(scores.T):
        positive = truth == (output if scores.shape[1] > 1 else 1)
        count = int(positive.sum())
        # Platt's targets fall short of 0 and 1, so that separable classes have a finite slope.
        targets = np.where(positive, (count + 1) / (count + 2), 1 / (len(truth) - count + 2))
        middle, spread = column.mean(), column.std() if np.ptp(column) else 1.0
        machine = linear.LogisticRegression(C=1e12, tol=1e-10, max_iter=1000).fit(
            np.tile((column - middle) / spread, 2)[:, None],
            np.repeat([1, 0], len(truth)),
            np.concatenate([targets, 1 - targets]),
        )
        slope = machine.coef_[0, 0] / spread
        calibration[:, output] = slope, machine.intercept_[0] - slope * middle
    return calibration
