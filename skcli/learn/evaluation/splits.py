"""Which records train and which test."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, SkcliError, UsageError, counted, first_few, quoted, warn
from skcli.learn.evaluation.protocol import DEFAULT_FOLDS, Protocol
from skcli.learn.evaluation.split_files import read_split, read_tasks
from skcli.learn.folds import Truth, is_measured, make_folds
from skcli.learn.labels import are_quantities, as_number, ordered_classes
from skcli.readers.labels import LabelFile
from skcli.records.label_values import settled, stray_cause, strays
from skcli.runtime.arrays import Int64s

Mask = NDArray[np.bool_]
_UNLABELLED = -1


@dataclass(frozen=True)
class Split:
    name: str
    train: Int64s
    test: Int64s
    #: For every record of the matrix, its position among the design's classes, or its value.
    truth: Truth


@dataclass(frozen=True)
class Design:
    description: str
    #: What one split is called: "fold", "task" or "split".
    unit: str
    #: None at all for regression.
    classes: tuple[str, ...]
    splits: list[Split]
    #: The ids of the records that --skip-bad left out.
    unlabelled: tuple[str, ...] = ()
    #: The group of every record of the matrix.
    groups: Int64s | None = None
    repeats: int = 1

    @property
    def used(self) -> Int64s:
        parts = [part for one in self.splits for part in (one.train, one.test)]
        return np.unique(np.concatenate(parts))

    @property
    def final_training(self) -> Int64s:
        """The records of a model that the scores speak for. A fixed test set stays unseen."""
        return self.used if self.unit == "fold" else self.splits[0].train


def make_design(
    name: str,
    ids: list[str],
    labels: list[str] | None,
    kept: Mask,
    protocol: Protocol,
    grouping: Callable[[Mask], Int64s | None],
) -> Design:
    """Divide the `kept` records of the matrix `name`. `grouping` is told which records are used."""
    if protocol.tasks is not None:
        design = _task_design(protocol.tasks.name, read_tasks(protocol.tasks, ids), kept)
        return _with_groups(name, ids, design, grouping)
    labels = _labels(name, ids, labels, protocol)
    unlabelled = tuple(one for one, label in zip(ids, labels, strict=True) if not label)
    kept = kept & np.array(list(map(bool, labels)))
    classes: tuple[str, ...] = ()
    if is_regression(list(filter(None, labels)), protocol):
        truth: Truth = _values(name, ids, labels, kept)
    else:
        classes, truth = _classes(labels, kept, protocol)
    if protocol.split is not None:
        train, test = read_split(protocol.split, protocol.split_column, ids)
    elif protocol.train_size is not None:
        train = np.arange(len(ids)) < protocol.train_size
        test = ~train
    else:
        design = _cross_validation(name, classes, truth, kept, grouping(kept), protocol)
        return replace(design, unlabelled=unlabelled)
    split = Split("test", np.flatnonzero(train & kept), np.flatnonzero(test & kept), truth)
    _check(name, split)
    if classes and len(unseen := np.setdiff1d(truth[split.test], truth[split.train])):
        missing = first_few([classes[code] for code in unseen])
        warn(f"{name}: no training record has the label {missing}, so it is never predicted.")
    description = f"a fixed split, {len(split.train):,} to train and {len(split.test):,} to test"
    design = Design(description, "split", classes, [split], unlabelled)
    return _with_groups(name, ids, design, grouping)


def is_regression(labels: list[str], protocol: Protocol) -> bool:
    if protocol.task != "auto":
        return protocol.task == "regression"
    regression = not protocol.needing_classes and are_quantities(labels)
    if protocol.tube is not None and not regression:
        raise UsageError("--tube needs --task regression.")
    return regression


def _with_groups(
    name: str, ids: list[str], design: Design, grouping: Callable[[Mask], Int64s | None]
) -> Design:
    """Splits that the user made stay as they are, so groups can only shape their inner folds."""
    groups = grouping(np.isin(np.arange(len(ids)), design.used))
    for split in design.splits if groups is not None else ():
        assert groups is not None
        if len(related := split.test[np.isin(groups[split.test], groups[split.train])]):
            where = f"task {quoted(split.name)}" if design.unit == "task" else "the split"
            raise SkcliError(
                f"{name}: {where} divides groups. Training records share one with "
                f"{counted(len(related), 'test record')}: {first_few([ids[at] for at in related])}."
                " Mend the split, or use --folds."
            )
    return replace(design, groups=groups)


def _values(name: str, ids: list[str], labels: list[str], kept: Mask) -> Truth:
    values = np.zeros(len(ids))
    for at in np.flatnonzero(kept):
        if (number := as_number(labels[at])) is None or abs(number) > 1e30:
            raise InputError(
                name,
                f"regression needs numbers up to 1e30, but {quoted(ids[at])} has the label "
                f"{quoted(labels[at])}. For classes, use --task classification.",
            )
        values[at] = number
    if len(np.unique(values[kept])) < 2:
        raise InputError(name, "regression needs at least two different values.")
    return values


def _classes(labels: list[str], kept: Mask, protocol: Protocol) -> tuple[tuple[str, ...], Int64s]:
    if protocol.level is not None:
        mark = protocol.level_separator
        labels = [mark.join(label.split(mark)[: protocol.level]) for label in labels]
    labels = [label if keep else "" for label, keep in zip(labels, kept, strict=True)]
    classes = ordered_classes(filter(None, labels), protocol.positive)
    if protocol.task == "auto" and len(classes) > max(20, kept.sum() / 2):
        warn(
            f"{kept.sum():,} records have {len(classes):,} different labels, each taken as a "
            "class. If they are quantities, use --task regression."
        )
    code_of = {label: code for code, label in enumerate(classes)}
    return classes, np.array([code_of.get(label, _UNLABELLED) for label in labels])


def _labels(name: str, ids: list[str], stored: list[str] | None, protocol: Protocol) -> list[str]:
    """With "" for each record that --skip-bad leaves out."""
    # Levels are codes, in which 1.1 and 1.10 differ.
    raw = protocol.raw_labels or protocol.level is not None or protocol.learner == "mmcrf"
    if protocol.labels is not None:
        choices = protocol.label_column, protocol.sheet, protocol.skip_bad, raw
        file = LabelFile(protocol.labels, *choices)
        name, labels = file.name, file.values(ids)
    elif stored is not None:
        labels = stored if raw else settled(stored, lambda _: (name, None))
    else:
        raise SkcliError(
            f"{name} has no labels. Give --labels FILE, or compute the matrix with --labels, "
            "--label-pattern or --label-by-file."
        )
    if odd := [] if raw or protocol.task == "classification" else strays(labels):
        if not protocol.skip_bad:
            advice = "--skip-bad leaves such records out, and --raw-labels makes it a class."
            raise InputError(name, f"{stray_cause(labels[odd[0]], ids[odd[0]], len(odd))} {advice}")
        labels = list(labels)
        for at in odd:
            labels[at] = ""
    if unlabelled := [one for one, label in zip(ids, labels, strict=True) if not label]:
        count, listed = counted(len(unlabelled), "record"), first_few(unlabelled)
        if not protocol.skip_bad:
            raise InputError(name, f"no label for {count}: {listed}. --skip-bad leaves them out.")
        warn(f"{name}: leaving out {count} without a label: {listed}.")
    return labels


def _cross_validation(
    name: str,
    classes: tuple[str, ...],
    truth: Truth,
    kept: Mask,
    groups: Int64s | None,
    protocol: Protocol,
) -> Design:
    folds, used = protocol.folds or DEFAULT_FOLDS, np.flatnonzero(kept)
    own = None if groups is None else groups[used]
    if classes:
        _check_classes(name, [classes[code] for code in truth[used].tolist()], folds, own)
    elif len(used) < folds:
        raise SkcliError(f"{name}: {len(used)} records are too few for {folds} folds.")
    description = f"{'stratified ' if classes else ''}{folds}-fold cross-validation"
    if own is not None:
        description += f" over {_checked_groups(name, own, folds, protocol)}"
    splits: list[Split] = []
    for repeat in range(protocol.repeats):
        for train, test in make_folds(truth[used], folds, protocol.seed + repeat, own):
            splits.append(Split(str(len(splits) + 1), used[train], used[test], truth))
            _check(f"{name}, fold {len(splits)}", splits[-1])
    description += f", {protocol.repeats} times" if protocol.repeats > 1 else ""
    return Design(description, "fold", classes, splits, (), groups, protocol.repeats)


def _check_classes(name: str, labels: list[str], folds: int, groups: Int64s | None) -> None:
    sizes = Counter(labels)
    if (largest := max(sizes.values())) < folds:
        measured = "Are the labels ids? For measurements, use --task regression."
        raise SkcliError(
            f"{name}: {folds} folds need a class of at least {folds} records, but the largest has "
            f"{largest}. {'Use fewer --folds.' if largest > 1 else measured}"
        )
    if groups is not None:
        sizes = Counter(label for label, _ in set(zip(labels, groups.tolist(), strict=True)))
    if rare := sorted(label for label, size in sizes.items() if size < folds):
        unit = "records" if groups is None else "groups"
        warn(f"{name}: fewer than {folds} {unit}, so not in every fold: class {first_few(rare)}.")


def _checked_groups(name: str, groups: Int64s, folds: int, protocol: Protocol) -> str:
    """Their number, in words."""
    sizes = np.unique(groups, return_counts=True)[1]
    advice = "Use fewer --folds"
    advice += "." if protocol.group_similarity is None else ", or a higher --group-similarity."
    if len(sizes) < folds:
        found = counted(len(sizes), "group")
        raise SkcliError(f"{name}: the records form {found}, too few for {folds} folds. {advice}")
    if (share := sizes.max() / len(groups)) > min(0.6, 2 / folds):
        warn(f"{name}: one group holds {share:.0%} of the records, so the folds are uneven.")
    return counted(len(sizes), "group")


def _task_design(name: str, tasks: list[tuple[str, Int64s]], kept: Mask) -> Design:
    splits = []
    for task, all_roles in tasks:
        roles = np.where(kept, all_roles, 0)
        for role, count in enumerate(np.bincount(roles, minlength=5)[1:], 1):
            if not count:
                what = (
                    f"{'positive' if role % 2 else 'negative'} {'test' if role > 2 else 'training'}"
                )
                raise SkcliError(f"{name}: task {first_few([task])} has no {what} record ({role}).")
        train, test = np.flatnonzero((roles == 1) | (roles == 2)), np.flatnonzero(roles > 2)
        splits.append(Split(task, train, test, roles % 2))
    return Design(counted(len(splits), "binary task"), "task", ("negative", "positive"), splits)


def _check(place: str, split: Split) -> None:
    if not len(split.test):
        raise SkcliError(f"{place}: no record is left to test on.")
    if is_measured(split.truth):
        if not len(split.train):
            raise SkcliError(f"{place}: no record is left to train on.")
    elif len(set(split.truth[split.train].tolist())) < 2:
        raise SkcliError(
            f"{place}: an SVM needs two classes, but the training set of "
            f"{counted(len(split.train), 'record')} has fewer."
        )
