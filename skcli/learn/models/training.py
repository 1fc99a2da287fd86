"""From labelled records to a fitted SVM."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from skcli.engine.estimate import readable_time
from skcli.engine.options import Finish, make_settings
from skcli.engine.request import Request
from skcli.errors import UsageError, counted, first_few, quoted, warn
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.registry import make_kernel
from skcli.learn.calibration import fit_calibration
from skcli.learn.models.cross_validation import CrossValidation, Findings
from skcli.learn.models.fitted import Fitted, predicting_kernel
from skcli.learn.models.goal import Goal as Goal
from skcli.learn.models.grouping import training_groups
from skcli.learn.models.held_out import HeldOut
from skcli.learn.models.learner import Learner, Trial
from skcli.learn.models.mmcrf_learner import MmcrfLearner
from skcli.learn.models.model import Model
from skcli.learn.models.targets import read_targets
from skcli.learn.solvers.choice import Choice
from skcli.learn.solvers.matrix import matrix_bytes
from skcli.learn.solvers.problem import Solver
from skcli.learn.svm import Svm
from skcli.readers.format import ReadOptions
from skcli.readers.frames import is_frame
from skcli.readers.inputs import as_records, read_given
from skcli.readers.labelling import relabelled
from skcli.readers.python_objects import written_labels
from skcli.records.dataset import check_alphabet
from skcli.records.records import Records
from skcli.runtime.budget import refuse
from skcli.runtime.progress import showing
from skcli.runtime.resources import readable_size


def train(
    records: Any,
    labels: Iterable[Any] | None = None,
    *,
    algo: str,
    task: str = "auto",
    C: float | Sequence[float] | None = None,
    tube: float | None = None,
    balanced: bool = False,
    positive: Any = None,
    class_weight: float | Mapping[Any, float] | None = None,
    probability: bool = False,
    folds: int | None = None,
    groups: Iterable[Any] | None = None,
    group_similarity: float | None = None,
    stopping_tolerance: float | None = None,
    solver: str = "auto",
    learner: str = "svm",
    level_separator: str = ".",
    normalize: bool = True,
    degree: int = 1,
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory: str | int | None = None,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    progress: bool = False,
    raw_labels: bool = False,
    skip_bad: bool = False,
    **params: Any,
) -> Model:
    """Fit an SVM. The arguments after `labels` are the options of `skcli train`.

    `labels` default to the records' own, and `groups` has a name for each record. For a data
    frame, either can be a column's name.
    """
    kernel = make_kernel(algo, params)
    settings = make_settings(kernel, method, seed, threads, memory)
    goal = Goal(
        task,
        C,
        tube,
        balanced,
        None if positive is None else str(positive),
        class_weight,
        probability,
        folds,
        None if groups is None else _group_names(records, groups),
        group_similarity,
        stopping_tolerance,
        solver,
        learner,
        level_separator,
    )
    raw_labels = raw_labels or learner == "mmcrf"
    reading = ReadOptions(None, kernel.takes, alphabet, raw_labels=raw_labels, skip_bad=skip_bad)
    check_alphabet(alphabet, alphabet_size)
    given, finish = _labelled(records, labels, reading), Finish(normalize, degree)
    with showing(progress):
        fitted = fit(kernel, given, goal, settings, finish, alphabet, alphabet_size, progress)
    return Model(fitted, threads, memory)


def _group_names(records: Any, groups: Any) -> list[str]:
    if not isinstance(groups, str):
        return written_labels(groups)
    if not is_frame(records) or groups not in list(records.columns):
        raise UsageError(f"groups must be a list or a data frame's column, not {quoted(groups)}.")
    return written_labels(records[groups])


def _labelled(records: Any, labels: Any, reading: ReadOptions) -> Records:
    if isinstance(labels, str) and is_frame(records):
        return read_given(records, replace(reading, label_column=labels))
    written = None if labels is None else written_labels(labels)
    if not isinstance(records, Records):
        return read_given(records, reading, written)
    assert reading.kind is not None
    given = as_records(records, reading.kind)
    if written is None and not reading.skip_bad:
        return given
    return relabelled(given, written, reading)


def fit(
    kernel: Kernel,
    records: Records,
    goal: Goal,
    settings: Settings,
    finish: Finish,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    show_progress: bool = False,
) -> Fitted:
    with showing(show_progress):
        return Training(
            Request(kernel, settings, finish, alphabet, alphabet_size), records, goal
        ).run()


class Training:
    """Checks the labels, draws the folds and chooses the solver. `run` does the rest."""

    def __init__(self, request: Request, records: Records, goal: Goal) -> None:
        self._request, self._records, self._goal = request, records, goal
        kind = MmcrfLearner if goal.learner == "mmcrf" else Learner
        self._learner = learner = kind(goal, *read_targets(records, goal))
        memory, held = request.settings.memory, learner.working_bytes
        if held and (needed := held + matrix_bytes(len(records), goal.holds_out)) > memory:
            refuse(needed, memory, f"MMCRF on {len(records):,} records", "train on fewer")
        self._square = request.computation(records)
        self._groups = training_groups(goal, self._square)
        self._validation = None
        if goal.holds_out:
            self._validation = CrossValidation(learner, self._groups, request.settings.seed)
        self._trials = self._validation.trials if self._validation else []
        self._machines = learner.outputs * (len(self._trials) + 1)
        self._choice = Choice(self._square, goal.solver, self._machines, goal.holds_out)

    def dry_run(self) -> str:
        """What `run` should take, in words. The settings must be those of a dry run."""
        settings, classes = self._request.settings, self._learner.classes
        assert settings.dry_run is not None
        needs = self._choice.needs()
        seconds = settings.dry_run.seconds() + needs.seconds
        task = f"{len(classes):,} classes" if classes else "regression"
        folds = f", with {len(self._validation.folds)} folds" if self._validation else ""
        records = counted(len(self._records), "record")
        memory = max(needs.memory_bytes, settings.dry_run.peak_bytes)
        lines = {
            "model": f"{self._request.kernel.name}, {records}, {task}",
            "solver": needs.how,
            "fits": f"{self._machines:,}{folds}",
            "threads": settings.threads,
            "time": f"about {readable_time(seconds)}; more for a large C",
            "memory": f"about {readable_size(memory)}",
        }
        return "\n".join(f"{name:<8} {value}" for name, value in lines.items())

    def run(self) -> Fitted:
        learner, validation, costs = self._learner, self._validation, self._goal.costs
        solver, everyone = self._choice.solver(), np.arange(len(self._records))
        final = Trial(everyone, everyone[:0], costs[0])
        # If C is settled, the last machine can share the folds' rows and threads.
        outcomes = learner.run(solver, [*self._trials, *([final] if len(costs) == 1 else [])])
        findings = validation and validation.findings(outcomes)
        last = list(outcomes)
        if findings and not last:
            final = replace(final, C=findings.C)
            last = list(learner.run(solver, [final]))
        svm, solver = last[0].svm, solver.successor or solver
        provenance = self._options(final) | {"solver": solver.name, "method": solver.method}
        if solver.shift is not None:
            provenance["diagonal_shift"] = solver.shift
        held_out = None
        if validation and findings:
            if self._goal.probability:
                svm = self._calibrated(svm, findings)
            if self._goal.folds is not None:
                held_out = self._held_out(validation, findings, svm)
            provenance["cross_validation"] = self._account(validation, findings, held_out)
        return replace(self._fitted(svm, solver, provenance), held_out=held_out)

    def _options(self, final: Trial) -> dict[str, Any]:
        learner, goal = self._learner, self._goal
        cost, tube, tolerance = learner.settings_of(final)
        found: dict[str, Any] = {"C": cost}
        found |= {"balanced": bool(goal.balanced)} if learner.classes else {"tube": tube}
        if (learner.class_weights != 1).any():
            weights = learner.class_weights.tolist()
            found["class_weight"] = dict(zip(learner.classes, weights, strict=True))
        return found | {"stopping_tolerance": float(tolerance)} | learner.reported

    def _calibrated(self, svm: Svm, findings: Findings) -> Svm:
        calibration = fit_calibration(findings.scores, self._learner.truth)
        names = svm.classes if len(svm.classes) > 2 else svm.classes[1:]
        if futile := [
            name for name, slope in zip(names, calibration[0], strict=True) if slope <= 0
        ]:
            warn(
                f"held-out scores do no better than chance for class {first_few(futile)}, so a "
                "higher score does not give it a higher probability."
            )
        return replace(svm, calibration=calibration)

    def _held_out(self, validation: CrossValidation, findings: Findings, svm: Svm) -> HeldOut:
        records, scores = self._records, findings.honest_scores
        folds = np.zeros(len(records), np.int64)
        for number, (_, test) in enumerate(validation.folds, 1):
            folds[test] = number
        metrics = validation.metrics(scores, np.arange(len(records)))
        return HeldOut(
            records.ids, folds, records.labels or [], svm.labels(scores), scores, metrics
        )

    def _account(
        self, validation: CrossValidation, findings: Findings, held_out: HeldOut | None
    ) -> dict[str, Any]:
        account: dict[str, Any] = {"folds": len(validation.folds)}
        if self._groups is not None:
            account["groups"] = len(np.unique(self._groups))
        if len(self._goal.costs) > 1:
            account["criterion"] = validation.criterion
            account["tried"] = list(map(list, zip(self._goal.costs, findings.merits, strict=True)))
        return account | ({"metrics": held_out.metrics} if held_out else {})

    def _fitted(self, svm: Svm, solver: Solver, provenance: dict[str, Any]) -> Fitted:
        request, records, kept = self._request, self._records, svm.support
        if not len(kept):
            remedy = "Lower --stopping-tolerance." if svm.classes else "Lower --tube."
            warn(f"no record is a support vector, so every score will be the same. {remedy}")
        if not len(kept) or predicting_kernel(request.kernel, solver.exact).learns_from_reference:
            kept = np.arange(len(records))
        provenance = provenance | {
            "training_records": len(records),
            "inputs": [origin.to_stored() for origin in records.origins],
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        return Fitted(
            request.kernel,
            request.finish,
            self._square.dataset.alphabet,
            records.take(kept),
            replace(svm, coefficients=svm.coefficients[kept]),
            solver.exact,
            request.settings.seed,
            provenance,
            estimate_fit=solver.estimate_fit,
        )
