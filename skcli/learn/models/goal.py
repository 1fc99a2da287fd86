"""What training is asked to do. Its fields are the options of `skcli train`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from numbers import Integral, Real
from typing import Any

import numpy as np

from skcli.errors import UsageError, first_few, quoted, suggestion
from skcli.learn.svm import solvers
from skcli.records.label_values import spelt_as
from skcli.runtime.arrays import Floats

TASKS = ("auto", "classification", "regression")
SOLVERS = ("auto", "matrix", "products", "rows")


@dataclass(frozen=True)
class Goal:
    task: str = "auto"
    #: One value, or several to choose among. None is 1 or, for regression, suits the labels.
    C: float | Sequence[float] | None = None
    tube: float | None = None
    balanced: bool = False
    positive: str | None = None
    #: What multiplies C for each class. A bare number, or the key None, is the positive class's.
    class_weight: float | Mapping[Any, float] | None = None
    probability: bool = False
    #: Report cross-validated scores from so many folds.
    folds: int | None = None
    #: Each record's group, which no fold splits; or the similarity that makes groups.
    groups: Sequence[Any] | None = None
    group_similarity: float | None = None
    stopping_tolerance: float | None = None
    solver: str = "auto"
    learner: str = "svm"
    level_separator: str = "."

    def __post_init__(self) -> None:
        self._settle_learner()
        for flag, value, choices in [("task", self.task, TASKS), ("solver", self.solver, SOLVERS)]:
            if value not in choices:
                raise UsageError(f"--{flag} must be one of {', '.join(choices)}, not {value}.")
        if not self.costs:
            raise UsageError("-C needs at least one value.")
        if self.tube is not None and not (
            isinstance(self.tube, Real) and 0 <= self.tube < math.inf
        ):
            raise UsageError(f"--tube must be a number from 0 up, not {self.tube}.")
        for weight in self._weights.values():
            _positive("--class-weight", weight)
        if self.stopping_tolerance is not None:
            _positive("--stopping-tolerance", self.stopping_tolerance)
        if self.folds is not None and not (isinstance(self.folds, Integral) and self.folds >= 2):
            raise UsageError(f"--folds must be a whole number from 2 up, not {self.folds}.")
        if self.balanced and self._weights:
            raise UsageError("--balanced and --class-weight each weigh the classes: give one.")
        self._check_groups()
        if self.task != "auto":
            self.check_for(self.task == "regression")
        # Say early that it is missing, but do not load it for the solvers that need none.
        if find_spec("sklearn") is None:
            solvers()

    def _settle_learner(self) -> None:
        if self.learner not in ("svm", "mmcrf"):
            raise UsageError(f"--learner must be svm or mmcrf, not {self.learner}.")
        if self.learner == "svm" and self.level_separator != ".":
            raise UsageError("--level-separator needs --learner mmcrf.")
        if self.learner == "mmcrf":
            for name, needed in [("task", "classification"), ("solver", "matrix")]:
                if getattr(self, name) not in ("auto", needed):
                    raise UsageError(f"--learner mmcrf needs --{name} {needed}.")
                object.__setattr__(self, name, needed)

    def _check_groups(self) -> None:
        similarity = self.group_similarity
        if similarity is not None and not (isinstance(similarity, Real) and 0 < similarity <= 1):
            raise UsageError(f"--group-similarity must be above 0 and at most 1, not {similarity}.")
        if similarity is not None and self.groups is not None:
            raise UsageError("--group-similarity makes its own groups, so give no others.")
        if (similarity is not None or self.groups is not None) and not self.holds_out:
            raise UsageError("groups are for folds: add --folds, --probability or several -C.")

    def check_for(self, regression: bool) -> None:
        if regression and (self.balanced or self.positive is not None):
            raise UsageError("--balanced and --positive need --task classification.")
        if regression and (self._weights or self.probability):
            raise UsageError("--class-weight and --probability need --task classification.")
        if not regression and self.tube is not None:
            raise UsageError("--tube needs --task regression.")

    @property
    def costs(self) -> tuple[float | None, ...]:
        """The values of C to try, ascending."""
        if self.C is None:
            return (None,)
        several = isinstance(self.C, Iterable) and not isinstance(self.C, str)
        given: Any = self.C if several else [self.C]
        return tuple(sorted({_positive("-C", cost) for cost in given}))

    @property
    def holds_out(self) -> bool:
        return self.folds is not None or self.probability or len(self.costs) > 1

    @property
    def _weights(self) -> Mapping[Any, float]:
        weights = {} if self.class_weight is None else self.class_weight
        return weights if isinstance(weights, Mapping) else {None: weights}

    def class_weights(self, classes: tuple[str, ...]) -> Floats:
        weights: dict[str, float] = {}
        for label, weight in self._weights.items():
            if label is None and len(classes) > 2:
                raise UsageError("with more than two classes, write --class-weight LABEL=WEIGHT.")
            name = classes[1] if label is None else spelt_as(str(label), classes)
            if name not in classes:
                raise UsageError(
                    f"--class-weight names {quoted(name)}, but the classes are "
                    f"{first_few(classes, 12)}.{suggestion(name, classes)}"
                )
            if name in weights:
                raise UsageError(f"--class-weight gives {quoted(name)} two weights.")
            weights[name] = float(weight)
        return np.array([weights.get(name, 1.0) for name in classes])


def _positive(flag: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 < float(value) <= 1e30:
        raise UsageError(f"{flag} must be a number above 0 and at most 1e30, not {value}.")
    return float(value)
