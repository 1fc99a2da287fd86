"""MMCRF on any part of the training set."""

from collections.abc import Iterator, Sequence

import numpy as np

from skcli.learn.folds import Truth
from skcli.learn.mmcrf.fitting import TOLERANCE, fit_mmcrf, working_bytes
from skcli.learn.mmcrf.hierarchy import checked_branches
from skcli.learn.models.goal import Goal
from skcli.learn.models.learner import Learner, Outcome, Trial
from skcli.learn.solvers.matrix import MatrixSolver
from skcli.learn.solvers.problem import Solver
from skcli.learn.svm import Svm
from skcli.runtime.progress import Progress


class MmcrfLearner(Learner):
    def __init__(self, goal: Goal, classes: tuple[str, ...], truth: Truth) -> None:
        super().__init__(goal, classes, truth)
        self._branches = checked_branches(classes, goal.level_separator)
        self.working_bytes = working_bytes(len(truth), self._branches)

    def settings_of(self, trial: Trial) -> tuple[float, float | None, float]:
        return trial.C or 1.0, None, self.goal.stopping_tolerance or TOLERANCE

    def run(self, solver: Solver, trials: Sequence[Trial]) -> Iterator[Outcome]:
        assert isinstance(solver, MatrixSolver)
        with Progress("fitting", len(trials) if len(trials) > 1 else None) as progress:
            for trial in trials:
                svm = self._fit(solver, trial)
                progress.advance(1)
                scores = svm.scores(solver.values(trial.test, trial.train))
                known = self._known_outputs(trial)
                if unseen := sorted(set(range(self.outputs)) - set(known)):
                    scores[:, unseen] = scores[:, known].min(axis=1, keepdims=True) - 1
                yield Outcome(svm, scores)

    def _fit(self, solver: MatrixSolver, trial: Trial) -> Svm:
        cost, _, tolerance = self.settings_of(trial)
        fitted = fit_mmcrf(
            solver.values(trial.train, trial.train),
            self.truth[trial.train],
            self._branches,
            cost,
            balanced=self.goal.balanced,
            class_weights=self.class_weights,
            tolerance=tolerance,
        )
        self.reported = {
            "learner": "mmcrf",
            "level_separator": self.goal.level_separator,
            "duality_gap": fitted.gap,
        }
        known = self._known_outputs(trial)
        # A fold with two of many classes has one score, which the first takes negated.
        signs = [-1, 1] if len(known) == 2 else 1
        coefficients, biases = np.zeros((len(trial.train), self.outputs)), np.zeros(self.outputs)
        coefficients[:, known], biases[known] = fitted.coefficients * signs, fitted.biases * signs
        return Svm(self.classes, coefficients, biases)
