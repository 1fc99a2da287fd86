"""Fitting on one training set, and choosing C inside it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skcli.learn.evaluation.metrics import (
    Predictions,
    ancestors_by_level,
    balanced_error,
    measure,
    pooled,
)
from skcli.learn.evaluation.protocol import DEFAULT_COSTS, Protocol
from skcli.learn.evaluation.views import Candidate, View
from skcli.learn.folds import Truth, make_folds, most_folds
from skcli.learn.mmcrf.fitting import fit_mmcrf
from skcli.learn.mmcrf.hierarchy import ancestors_of, branches_of
from skcli.learn.svm import Svm, fit_classifier, fit_regressor, regression_defaults
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.thread_pool import ThreadPool


def level_ancestors(classes: tuple[str, ...], protocol: Protocol) -> list[Int64s]:
    """For `measure`. With MMCRF the labels are known to be branches, however short some are."""
    if protocol.learner == "mmcrf":
        return ancestors_of(branches_of(classes, protocol.level_separator))
    return ancestors_by_level(classes, protocol.level_separator)


class Choice(NamedTuple):
    C: float
    #: How well it did in the inner folds; more is better. None if there were none.
    merit: float | None


@dataclass(frozen=True)
class Learner:
    #: 0 for regression.
    class_count: int
    protocol: Protocol
    thread_pool: ThreadPool
    #: The group of every record of the matrix.
    groups: Int64s | None = None
    #: The classes' names, from which MMCRF makes its tree.
    classes: tuple[str, ...] = ()

    def fit(self, block: Floats, truth: Truth, cost: float) -> tuple[Svm, dict[str, float]]:
        """The machine, and what its solver has to report."""
        if not self.class_count:
            return fit_regressor(block, truth, cost, self.protocol.tube), {}
        balanced = self.protocol.balanced
        if self.protocol.learner == "mmcrf":
            branches = branches_of(self.classes, self.protocol.level_separator)
            fitted = fit_mmcrf(block, truth, branches, cost, balanced=balanced)
            names = tuple(map(str, fitted.known.tolist()))
            return Svm(names, fitted.coefficients, fitted.biases), {"duality_gap": fitted.gap}
        labels = [str(code) for code in truth.tolist()]
        return fit_classifier(
            block, labels, cost, balanced=balanced, thread_pool=self.thread_pool
        ), {}

    def predict(
        self, svm: Svm, view: View, rows: Int64s, train: Int64s, truth: Truth
    ) -> Predictions:
        support = svm.support
        found = view.block(rows, train[support]) @ svm.coefficients[support] + svm.biases
        if not self.class_count:
            return Predictions(truth, found)
        scores = np.full((len(rows), self.class_count), -np.inf)
        known = [int(code) for code in svm.classes]
        scores[:, known] = np.hstack([-found, found]) if len(known) == 2 else found
        return Predictions(truth, scores)

    def costs(self, truth: Truth) -> tuple[float, ...]:
        scale = 1.0 if self.class_count else regression_defaults(truth).C
        return self.protocol.C or tuple(scale * cost for cost in DEFAULT_COSTS)

    def choose(
        self, candidate: Candidate, train: Int64s, truth: Truth, needs_merit: bool = False
    ) -> Choice:
        """The C that does best in cross-validation on the training records; the least if tied."""
        costs = self.costs(truth)
        groups = None if self.groups is None else self.groups[train]
        folds = min(self.protocol.inner_folds, most_folds(truth, groups))
        tried: list[list[Predictions]] = []
        if (len(costs) > 1 or needs_merit) and folds > 1:
            for inner, held in make_folds(truth, folds, self.protocol.seed, groups):
                if not len(held) or (self.class_count and len(np.unique(truth[inner])) < 2):
                    continue
                view = candidate.seen_from(train[inner], truth[inner])
                svms = (self.fit(view.training, truth[inner], cost)[0] for cost in costs)
                tried.append(
                    [self.predict(s, view, train[held], train[inner], truth[held]) for s in svms]
                )
                del view
        merits = [self._merit(list(tested)) for tested in zip(*tried, strict=True)]
        if not merits or np.isnan(merits[0]):
            return Choice(costs[len(costs) // 2], None)
        best = int(np.argmax(np.round(merits, 12)))
        return Choice(costs[best], round(merits[best], 12))

    def _merit(self, folds: list[Predictions]) -> float:
        if not self.class_count:
            squares = np.mean([np.mean((one.predicted - one.truth) ** 2) for one in folds])
            return -float(squares / (np.var(pooled(folds).truth) or 1))
        if self.protocol.tasks is None and self.protocol.balanced:
            return -balanced_error(pooled(folds))
        criterion = "accuracy" if self.protocol.tasks is None else "roc"
        found = [one[criterion] for one in (measure(f, []) for f in folds) if criterion in one]
        return float(np.mean(found)) if found else np.nan
