"""Held-out scores within a training set: to choose C, to calibrate and to report."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from skcli.errors import SkcliError, counted, first_few, warn
from skcli.learn.evaluation.metrics import Predictions, measure
from skcli.learn.folds import make_folds, most_folds
from skcli.learn.models.learner import Learner, Outcome, Trial
from skcli.runtime.arrays import Floats, Int64s

# As in `skcli evaluate`.
DEFAULT_FOLDS, INNER_FOLDS = 5, 3

Folds = list[tuple[Int64s, Int64s]]


@dataclass(frozen=True)
class Findings:
    #: The best C for the whole training set, and the scores that it gave each held-out record.
    C: float | None
    scores: Floats
    #: Each C's value of the criterion.
    merits: list[float]
    #: The same scores, but with C chosen again inside each fold's training set.
    honest_scores: Floats


class CrossValidation:
    def __init__(self, learner: Learner, groups: Int64s | None, seed: int) -> None:
        self._learner, self._groups, self._seed = learner, groups, seed % 2**32
        goal, truth = learner.goal, learner.truth
        self._costs, most = goal.costs, most_folds(truth, groups)
        count = int(goal.folds or max(2, min(DEFAULT_FOLDS, most)))
        self._check_enough(count, most)
        self.folds = self._divided(np.arange(len(truth)), count)
        if len(self.folds) < count:
            remedy = "more records" if groups is None else "smaller groups"
            raise SkcliError(
                f"cannot make {count} folds that each test on some records and train on two "
                f"classes. Use {remedy} or fewer --folds."
            )
        nested = goal.folds is not None and len(self._costs) > 1
        self._inner = [self._divided(train, INNER_FOLDS) for train, _ in self.folds if nested]
        weighted = goal.balanced or np.ptp(learner.class_weights if learner.classes else 0) > 0
        self.criterion = "balanced_error" if weighted else "accuracy" if learner.classes else "rmse"

    def _check_enough(self, count: int, most: int) -> None:
        classes, truth, groups = self._learner.classes, self._learner.truth, self._groups
        if most < count:
            what = "records in the largest class" if classes else "records"
            what = "groups" if groups is not None and len(np.unique(groups)) == most else what
            raise SkcliError(f"{counted(count, 'fold')} need as many {what}, but found {most:,}.")
        if classes and (rare := [classes[c] for c in np.flatnonzero(np.bincount(truth) < count)]):
            warn(f"fewer than {count} records, so not in every fold: class {first_few(rare)}.")

    def _divided(self, records: Int64s, count: int) -> Folds:
        """Without the folds that cannot be trained or tested."""
        truth = self._learner.truth[records]
        groups = None if self._groups is None else self._groups[records]
        if (count := min(count, most_folds(truth, groups))) < 2:
            return []
        return [
            (records[train], records[test])
            for train, test in make_folds(truth, count, self._seed, groups)
            if len(test) and len(train) and (not self._learner.classes or np.ptp(truth[train]))
        ]

    @property
    def trials(self) -> list[Trial]:
        return [
            Trial(train, test, cost)
            for folds in [self.folds, *self._inner]
            for train, test in folds
            for cost in self._costs
        ]

    def findings(self, outcomes: Iterator[Outcome]) -> Findings:
        """Takes an outcome for each of `trials`."""
        scores = self._pooled(self.folds, outcomes)
        merits = self._merits(self.folds, scores)
        best = self._best(merits)
        honest = scores[best].copy()
        for (_, test), inner in zip(self.folds, self._inner, strict=False):
            chosen = len(self._costs) // 2
            if inner:
                chosen = self._best(self._merits(inner, self._pooled(inner, outcomes)))
            honest[test] = scores[chosen, test]
        return Findings(self._costs[best], scores[best], merits, honest)

    def _pooled(self, folds: Folds, outcomes: Iterator[Outcome]) -> Floats:
        """Values of C × records × scores."""
        scores = np.zeros((len(self._costs), len(self._learner.truth), self._learner.outputs))
        for _, test in folds:
            for one in scores:
                one[test] = next(outcomes).scores
        return scores

    def _merits(self, folds: Folds, scores: Floats) -> list[float]:
        tested = np.concatenate([test for _, test in folds])
        return [self.metrics(one, tested)[self.criterion] for one in scores]

    def _best(self, merits: list[float]) -> int:
        """The least C, if tied."""
        losses = np.array([float(f"{merit:.12g}") for merit in merits])
        return int(losses.argmax() if self.criterion == "accuracy" else losses.argmin())

    def metrics(self, scores: Floats, records: Int64s) -> dict[str, float]:
        truth, scores, classes = (
            self._learner.truth[records],
            scores[records],
            self._learner.classes,
        )
        if not classes:
            return measure(Predictions(truth, scores), [])
        both = np.hstack([-scores, scores]) if len(classes) == 2 else scores
        found = measure(Predictions(truth, both), [])
        if len(classes) <= 5:
            del found["top5_error"]
        return found
