"""Which records train and which test."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, SkcliError, counted, first_few, warn
from skcli.learn.evaluation.protocol import DEFAULT_FOLDS, Protocol
from skcli.learn.evaluation.split_files import read_split, read_tasks
from skcli.learn.labels import ordered_classes
from skcli.readers.labels import LabelFile
from skcli.records.label_values import settled, stray_cause, strays
from skcli.runtime.arrays import Int64s
from skcli.runtime.extras import require

Mask = NDArray[np.bool_]
_UNLABELLED = -1


@dataclass(frozen=True)
class Split:
    name: str
    train: Int64s
    test: Int64s
    #: The class of every record of the matrix, as a position among the design's classes.
    truth: Int64s


@dataclass(frozen=True)
class Design:
    description: str
    #: What one split is called: "fold", "task" or "split".
    unit: str
    classes: tuple[str, ...]
    splits: list[Split]
    #: The ids of the records that --skip-bad left out.
    unlabelled: tuple[str, ...] = ()

    @property
    def record_count(self) -> int:
        used = np.concatenate([part for one in self.splits for part in (one.train, one.test)])
        return len(np.unique(used))


def make_design(
    name: str, ids: list[str], labels: list[str] | None, kept: Mask, protocol: Protocol
) -> Design:
    """Divide the `kept` records of the matrix `name`."""
    if protocol.tasks is not None:
        return _task_design(protocol.tasks.name, read_tasks(protocol.tasks, ids), kept)
    labels = _labels(name, ids, labels, protocol)
    unlabelled = tuple(one for one, label in zip(ids, labels, strict=True) if not label)
    classes, truth = _classes(labels, kept, protocol)
    kept = truth != _UNLABELLED
    if protocol.split is not None:
        train, test = read_split(protocol.split, protocol.split_column, ids)
    elif protocol.train_size is not None:
        train = np.arange(len(ids)) < protocol.train_size
        test = ~train
    else:
        return replace(_cross_validation(name, classes, truth, protocol), unlabelled=unlabelled)
    split = Split("test", np.flatnonzero(train & kept), np.flatnonzero(test & kept), truth)
    _check(name, split)
    if unseen := sorted(set(truth[split.test].tolist()) - set(truth[split.train].tolist())):
        missing = first_few([classes[code] for code in unseen])
        warn(f"{name}: no training record has the label {missing}, so it is never predicted.")
    description = f"a fixed split, {len(split.train):,} to train and {len(split.test):,} to test"
    return Design(description, "split", classes, [split], unlabelled)


def stratified_folds(truth: Int64s, folds: int, seed: int) -> list[tuple[Int64s, Int64s]]:
    """scikit-learn's shuffled StratifiedKFold, as (train, test) positions."""
    selection = require("sklearn.model_selection", "learn", "skcli evaluate")
    return list(
        selection.StratifiedKFold(folds, shuffle=True, random_state=seed).split(truth, truth)
    )


def _classes(labels: list[str], kept: Mask, protocol: Protocol) -> tuple[tuple[str, ...], Int64s]:
    if protocol.level is not None:
        mark = protocol.level_separator
        labels = [mark.join(label.split(mark)[: protocol.level]) for label in labels]
    labels = [label if keep else "" for label, keep in zip(labels, kept, strict=True)]
    classes = ordered_classes(filter(None, labels), protocol.positive)
    code_of = {label: code for code, label in enumerate(classes)}
    return classes, np.array([code_of.get(label, _UNLABELLED) for label in labels])


def _labels(name: str, ids: list[str], stored: list[str] | None, protocol: Protocol) -> list[str]:
    """With "" for each record that --skip-bad leaves out."""
    # Levels are codes, in which 1.1 and 1.10 differ.
    raw = protocol.raw_labels or protocol.level is not None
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
    if odd := [] if raw else strays(labels):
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
    name: str, classes: tuple[str, ...], truth: Int64s, protocol: Protocol
) -> Design:
    folds, used = protocol.folds or DEFAULT_FOLDS, np.flatnonzero(truth != _UNLABELLED)
    sizes = Counter(classes[code] for code in truth[used].tolist())
    if (largest := max(sizes.values())) < folds:
        advice = "Use fewer --folds." if largest > 1 else "Are the labels ids or measurements?"
        raise SkcliError(
            f"{name}: {folds} folds need a class of at least {folds} records, but the largest has "
            f"{largest}. {advice}"
        )
    if rare := [label for label in classes if sizes[label] < folds]:
        warn(f"{name}: fewer than {folds} records, so not in every fold: class {first_few(rare)}.")
    splits: list[Split] = []
    for repeat in range(protocol.repeats):
        for train, test in stratified_folds(truth[used], folds, protocol.seed + repeat):
            splits.append(Split(str(len(splits) + 1), used[train], used[test], truth))
            _check(f"{name}, fold {len(splits)}", splits[-1])
    repeated = f", {protocol.repeats} times" if protocol.repeats > 1 else ""
    return Design(f"stratified {folds}-fold cross-validation{repeated}", "fold", classes, splits)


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
    if len(set(split.truth[split.train].tolist())) < 2:
        raise SkcliError(
            f"{place}: an SVM needs two classes, but the training set of "
            f"{counted(len(split.train), 'record')} has fewer."
        )
