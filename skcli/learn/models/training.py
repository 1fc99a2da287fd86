"""From labelled records to a fitted SVM."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from numbers import Real
from typing import Any

import numpy as np

from skcli.engine.driver import compute_array
from skcli.engine.options import Finish, make_settings
from skcli.engine.request import Request
from skcli.errors import InputError, SkcliError, UsageError, counted, first_few, quoted, warn
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.registry import make_kernel
from skcli.learn.labels import are_quantities, as_number, ordered_classes
from skcli.learn.models.fitted import Fitted, predicting_kernel
from skcli.learn.models.model import Model
from skcli.learn.svm import fit_classifier, fit_regressor, solvers
from skcli.readers.format import ReadOptions
from skcli.readers.frames import is_frame
from skcli.readers.inputs import as_records, read_given
from skcli.readers.labelling import relabelled
from skcli.readers.python_objects import written_labels
from skcli.records.dataset import check_alphabet
from skcli.records.label_values import stray_cause, strays
from skcli.records.origins import has_raw_labels
from skcli.records.records import Records
from skcli.runtime.arrays import Floats
from skcli.runtime.progress import Progress, showing
from skcli.runtime.resources import readable_size
from skcli.runtime.thread_pool import ThreadPool

TASKS = ("auto", "classification", "regression")
DEFAULT_TUBE = 0.1


@dataclass(frozen=True)
class Goal:
    """What the SVM is to learn, and how closely."""

    task: str = "auto"
    C: float = 1.0
    tube: float | None = None
    balanced: bool = False
    positive: str | None = None

    def __post_init__(self) -> None:
        if self.task not in TASKS:
            raise UsageError(f"--task must be one of {', '.join(TASKS)}, not {self.task}.")
        if not isinstance(self.C, Real) or not 0 < self.C <= 1e30:
            raise UsageError(f"-C must be a number above 0 and at most 1e30, not {self.C}.")
        if self.tube is not None and not (
            isinstance(self.tube, Real) and 0 <= self.tube < math.inf
        ):
            raise UsageError(f"--tube must be a number from 0 up, not {self.tube}.")
        if self.task != "auto":
            self.check_for(self.task == "regression")
        solvers()

    def check_for(self, regression: bool) -> None:
        if regression and (self.balanced or self.positive is not None):
            raise UsageError("--balanced and --positive need --task classification.")
        if not regression and self.tube is not None:
            raise UsageError("--tube needs --task regression.")


def train(
    records: Any,
    labels: Iterable[Any] | None = None,
    *,
    algo: str,
    task: str = "auto",
    C: float = 1.0,
    tube: float | None = None,
    balanced: bool = False,
    positive: Any = None,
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

    `labels` default to the records' own. For a data frame, they can be a column's name.
    """
    kernel = make_kernel(algo, params)
    settings = make_settings(kernel, method, seed, threads, memory)
    goal = Goal(task, C, tube, balanced, None if positive is None else str(positive))
    reading = ReadOptions(None, kernel.takes, alphabet, raw_labels=raw_labels, skip_bad=skip_bad)
    check_alphabet(alphabet, alphabet_size)
    given, finish = _labelled(records, labels, reading), Finish(normalize, degree)
    with showing(progress):
        fitted = fit(kernel, given, goal, settings, finish, alphabet, alphabet_size, progress)
    return Model(fitted, threads, memory)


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
    labels = _labels(records)
    targets = _regression_targets(records, labels, goal)
    if (needed := 8 * len(records) ** 2) > settings.memory:
        raise SkcliError(
            f"training on {len(records):,} records holds a matrix of {readable_size(needed)}, but "
            f"--memory is {readable_size(settings.memory)}. Raise it, or train on fewer."
        )
    plan = Request(kernel, settings, finish, alphabet, alphabet_size).computation(records).plan()
    plan.warn_of_empty_records()
    gram, matrix = plan.gram, compute_array(plan, show_progress)
    provenance: dict[str, object] = {"C": float(goal.C)}
    if targets is None:
        thread_pool = ThreadPool(settings.threads)
        with Progress("fitting"):
            svm = fit_classifier(
                matrix,
                labels,
                goal.C,
                balanced=goal.balanced,
                positive=goal.positive,
                thread_pool=thread_pool,
            )
        provenance["balanced"] = bool(goal.balanced)
    else:
        provenance["tube"] = tube = DEFAULT_TUBE if goal.tube is None else float(goal.tube)
        with Progress("fitting"):
            svm = fit_regressor(matrix, targets, goal.C, tube)
    kept, exact = svm.support, gram.prepared.exact
    if not len(kept):
        warn("no record is a support vector, so every score will be the same. Lower --tube.")
    if not len(kept) or predicting_kernel(kernel, exact).learns_from_reference:
        kept = np.arange(len(records))
    provenance |= {
        "method": gram.prepared.method,
        "training_records": len(records),
        "inputs": [origin.to_stored() for origin in records.origins],
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    reference, svm = records.take(kept), replace(svm, coefficients=svm.coefficients[kept])
    return Fitted(
        kernel, finish, gram.dataset.alphabet, reference, svm, exact, settings.seed, provenance
    )


def _labels(records: Records) -> list[str]:
    if records.labels is None:
        raise UsageError(
            "training needs labels: use --labels, --label-column, --label-by-file or "
            "--label-pattern. If each header is the label, that is --label-pattern '(.+)'."
        )
    if missing := [
        name for name, label in zip(records.ids, records.labels, strict=True) if not label
    ]:
        cause = f"no label for {counted(len(missing), 'record')}: {first_few(missing)}."
        line = records.lines[records.labels.index("")] if records.lines else None
        raise InputError(records.name, f"{cause} --skip-bad leaves such records out.", line)
    return records.labels


def _regression_targets(records: Records, labels: list[str], goal: Goal) -> Floats | None:
    """None if the labels are classes. Unless told, only fractions make them quantities."""
    raw = has_raw_labels(origin.to_stored() for origin in records.origins)
    if goal.task == "auto" and not raw and (odd := strays(labels)):
        cause = stray_cause(labels[odd[0]], records.ids[odd[0]], len(odd))
        advice = "--skip-bad leaves such records out. For classes, use --task classification."
        raise InputError(
            records.name, f"{cause} {advice}", records.lines[odd[0]] if records.lines else None
        )
    numbers = [as_number(label) for label in labels]
    regression = are_quantities(labels) if goal.task == "auto" else goal.task == "regression"
    goal.check_for(regression)
    if not regression:
        classes = ordered_classes(labels, goal.positive)
        if goal.task == "auto" and len(classes) > max(20, len(labels) / 2):
            warn(
                f"{len(labels):,} records have {len(classes):,} different labels, each taken as a "
                "class. If they are quantities, use --task regression."
            )
        return None
    for name, label, number in zip(records.ids, labels, numbers, strict=True):
        if number is None or abs(number) > 1e30:
            raise InputError(
                records.name,
                f"regression needs numbers up to 1e30, but {quoted(name)} has the label "
                f"{quoted(label)}. For classes, use --task classification.",
            )
    return np.array(numbers)
