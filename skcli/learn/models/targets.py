"""The training labels as classes or as quantities."""

import numpy as np

from skcli.errors import InputError, UsageError, counted, first_few, quoted, warn
from skcli.learn.folds import Truth
from skcli.learn.labels import are_quantities, as_number, ordered_classes
from skcli.learn.models.goal import Goal
from skcli.records.label_values import stray_cause, strays
from skcli.records.origins import has_raw_labels
from skcli.records.records import Records


def read_targets(records: Records, goal: Goal) -> tuple[tuple[str, ...], Truth]:
    """The classes and each record's place among them; or no classes, and each record's value."""
    labels = _labels(records)
    raw = has_raw_labels(origin.to_stored() for origin in records.origins)
    if goal.task == "auto" and not raw and (odd := strays(labels)):
        cause = stray_cause(labels[odd[0]], records.ids[odd[0]], len(odd))
        advice = "--skip-bad leaves such records out. For classes, use --task classification."
        raise InputError(
            records.name, f"{cause} {advice}", records.lines[odd[0]] if records.lines else None
        )
    regression = are_quantities(labels) if goal.task == "auto" else goal.task == "regression"
    goal.check_for(regression)
    if not regression:
        classes = ordered_classes(labels, goal.positive)
        if goal.task == "auto" and len(classes) > max(20, len(labels) / 2):
            warn(
                f"{len(labels):,} records have {len(classes):,} different labels, each taken as a "
                "class. If they are quantities, use --task regression."
            )
        code_of = {label: code for code, label in enumerate(classes)}
        return classes, np.array([code_of[label] for label in labels])
    numbers = [as_number(label) for label in labels]
    for name, label, number in zip(records.ids, labels, numbers, strict=True):
        if number is None or abs(number) > 1e30:
            raise InputError(
                records.name,
                f"regression needs numbers up to 1e30, but {quoted(name)} has the label "
                f"{quoted(label)}. For classes, use --task classification.",
            )
    return (), np.array(numbers)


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
