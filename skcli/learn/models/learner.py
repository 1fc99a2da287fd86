"""An SVM's machines on any part of the training set, whichever solver fits them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from skcli.learn.folds import Truth
from skcli.learn.models.goal import Goal
from skcli.learn.solvers.problem import Problem, Solver
from skcli.learn.svm import TOLERANCE, Svm, regression_defaults
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.progress import Progress


@dataclass(frozen=True)
class Trial:
    train: Int64s
    test: Int64s
    C: float | None


@dataclass(frozen=True)
class Outcome:
    #: Has a row of coefficients for each of the trial's training records.
    svm: Svm
    #: Test records × scores.
    scores: Floats


class Learner:
    def __init__(self, goal: Goal, classes: tuple[str, ...], truth: Truth) -> None:
        self.goal, self.classes, self.truth = goal, classes, truth
        self.class_weights = goal.class_weights(classes)
        self.outputs = len(classes) if len(classes) > 2 else 1
        #: What a fit holds beside its solver, and what the last one has to say of itself.
        self.working_bytes = 0
        self.reported: dict[str, object] = {}

    def settings_of(self, trial: Trial) -> tuple[float, float | None, float]:
        """C, the tube and the tolerance. Defaults see only the trial's training labels."""
        goal = self.goal
        if self.classes:
            return trial.C or 1.0, None, goal.stopping_tolerance or TOLERANCE
        defaults = regression_defaults(self.truth[trial.train])
        tube = defaults.tube if goal.tube is None else float(goal.tube)
        return trial.C or defaults.C, tube, goal.stopping_tolerance or defaults.tolerance

    def run(self, solver: Solver, trials: Sequence[Trial]) -> Iterator[Outcome]:
        count = sum(len(self._known_outputs(trial)) for trial in trials)
        solved = solver.solve(problem for trial in trials for problem in self._problems(trial))
        with Progress("fitting", count if count > solver.together else None) as progress:
            for trial in trials:
                coefficients = np.zeros((len(trial.train), self.outputs))
                biases, scores = np.zeros(self.outputs), np.zeros((len(trial.test), self.outputs))
                for output in (known := self._known_outputs(trial)):
                    one = next(solved)
                    coefficients[:, output], biases[output] = one.coefficients, one.bias
                    scores[:, output] = one.scores
                    progress.advance(1)
                if unseen := sorted(set(range(self.outputs)) - set(known)):
                    # A class that the fold's training set lacks must never win.
                    scores[:, unseen] = scores[:, known].min(axis=1, keepdims=True, initial=0) - 1
                yield Outcome(Svm(self.classes, coefficients, biases), scores)

    def _known_outputs(self, trial: Trial) -> list[int]:
        return np.unique(self.truth[trial.train]).tolist() if self.outputs > 1 else [0]

    def _problems(self, trial: Trial) -> Iterator[Problem]:
        truth, (cost, tube, tolerance) = self.truth[trial.train], self.settings_of(trial)
        for output in self._known_outputs(trial):
            targets, weights = truth, np.ones(len(truth))
            if self.classes:
                targets = truth == (output if self.outputs > 1 else 1)
                weights = self.class_weights[truth]
            if self.goal.balanced:
                sides = targets.astype(np.intp)
                weights = (len(truth) / (2 * np.bincount(sides)))[sides]
            yield Problem(trial.train, trial.test, targets, cost * weights, tube, tolerance)
