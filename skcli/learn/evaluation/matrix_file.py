"""From one matrix, or several to choose among, to an evaluation."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from skcli.errors import InputError, SkcliError, UsageError, first_few, warn
from skcli.learn.combining.relearning import relearner
from skcli.learn.definiteness import may_be_indefinite
from skcli.learn.evaluation import relatives
from skcli.learn.evaluation.learner import Choice, Learner
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.result import Evaluation
from skcli.learn.evaluation.splits import Design, make_design
from skcli.learn.evaluation.summary import summarise
from skcli.learn.evaluation.trials import Outcome, run_trials
from skcli.learn.evaluation.views import Candidate, Fixed, Matrix, Relearnt, is_semidefinite
from skcli.records.origins import has_raw_labels
from skcli.results.reading.foreign import AnyMatrix, ForeignMatrix
from skcli.results.reading.matrix import StoredMatrix, load_matrix
from skcli.results.reading.naming import named_by
from skcli.results.reading.stored import COMBINED
from skcli.results.reading.views import check_training, diagonals
from skcli.runtime.extras import require
from skcli.runtime.progress import Progress
from skcli.runtime.resources import readable_size, usable_memory
from skcli.runtime.thread_pool import ThreadPool


def evaluate_matrices(
    matrices: Sequence[AnyMatrix],
    protocol: Protocol,
    threads: int,
    memory: int,
    test_path: str | None = None,
    show_progress: bool = False,
    *,
    names: Sequence[str] = (),
    groups: Sequence[str] | None = None,
    choose_final: bool = False,
) -> Evaluation:
    """Among several matrices, each training set picks one. The first gives labels and relatives.

    `test_path` is a matrix of test records against the training ones. `groups` has a name for each
    record. `choose_final` adds to the summary the choice for a model of `Design.final_training`.
    """
    require("sklearn", "learn", "skcli evaluate")
    names = names or [_name(one) for one in matrices]
    matrices = [named_by(one, protocol.labels, protocol.sheet) for one in matrices]
    _check_matrices(matrices, protocol, test_path)
    first, several = matrices[0], len(matrices) > 1
    parts = [first]
    if test_path is not None:
        parts.append(_load_test(test_path, first, protocol))
        protocol = replace(protocol, train_size=first.shape[0])
    values: Matrix | None = _values(parts)
    assert values is not None
    ids, design, dropped = _design(parts, values, protocol, groups)
    best: list[Outcome] = []
    finals: list[Choice] = []
    with Progress("evaluate", len(design.splits) * len(matrices), show_progress) as progress:
        # One matrix is in memory at a time.
        for name, stored in zip(names, matrices, strict=True):
            values = _values([stored]) if values is None else values
            candidate = _candidate(stored, values, test_path is not None)
            tried = run_trials(candidate, design, protocol, threads, memory, progress, several)
            if several:
                tried = [replace(one, learnt=one.learnt | {"kernel": name}) for one in tried]
            best = list(map(_better, best, tried)) if best else tried
            if choose_final:
                learner = Learner(
                    len(design.classes),
                    protocol,
                    ThreadPool(threads),
                    design.groups,
                    design.classes,
                )
                train = design.final_training
                truth = design.splits[0].truth[train]
                finals.append(learner.choose(candidate, train, truth, several))
            values = None
            del candidate
    summary = summarise(best, design, protocol) | {"duplicates_dropped": dropped}
    if design.unlabelled:
        summary["skipped"] = [{"id": name, "cause": "no label"} for name in design.unlabelled]
    if several:
        summary["kernels"] = list(names)
    if finals:
        at = max(range(len(finals)), key=lambda one: finals[one].merit or 0)
        summary["final"] = {"kernel": names[at], "position": at, "C": finals[at].C}
    return Evaluation(ids, design, best, summary)


def _name(matrix: AnyMatrix) -> str:
    return matrix.file.name if isinstance(matrix, StoredMatrix) else matrix.path


def _better(held: Outcome, new: Outcome) -> Outcome:
    """By the inner folds alone. A tie goes to the earlier matrix."""
    if held.choice.merit is None or new.choice.merit is None:
        raise SkcliError(
            f"the training set of split {first_few([new.split.name])} has too few records or "
            "groups for inner folds, so it cannot choose a kernel."
        )
    return new if new.choice.merit > held.choice.merit else held


def _candidate(stored: AnyMatrix, values: Matrix, all_train: bool) -> Candidate:
    """With `all_train`, whatever the matrix has learnt is from training records alone."""
    if not stored.normalized:
        warn(f"{_name(stored)} is not normalised: the solver may be slow, and a good C far from 1.")
    if isinstance(stored, ForeignMatrix):
        return Fixed(values, not is_semidefinite(values))
    indefinite = _may_be_indefinite(stored.algo, stored.params)
    again = None if all_train else relearner(stored)
    return Fixed(values, indefinite) if again is None else Relearnt(again, indefinite)


def _may_be_indefinite(algo: str, params: dict[str, Any]) -> bool:
    """A part from another program has no algo."""
    if algo == COMBINED:
        return any(_may_be_indefinite(part["algo"], part["params"]) for part in params["parts"])
    return not algo or may_be_indefinite(algo)


def _design(
    parts: list[AnyMatrix], values: Matrix, protocol: Protocol, groups: Sequence[str] | None
) -> tuple[list[str], Design, int]:
    """Also the ids, and the number of duplicates that were dropped."""
    first, name = parts[0], _name(parts[0])
    ids = [one for part in parts for one in part.row_ids]
    labels = first.row_labels and [one for part in parts for one in part.row_labels or []]
    if protocol.labels is None and has_raw_labels(first.inputs):
        protocol = replace(protocol, raw_labels=True)
    kept = np.full(len(ids), True)
    if protocol.drop_duplicates:
        kept = relatives.first_copies(values, np.concatenate([part.row_self for part in parts]))
    diagonal = np.concatenate([values.diagonal(), *map(_diagonal, parts[1:])], dtype=np.float64)
    similarities = relatives.Similarities(values, diagonal)
    inputs: list[dict[str, Any]] = [entry for part in parts for entry in part.inputs]
    if groups is not None and len(groups) != len(ids):
        raise UsageError(f"there are {len(groups):,} groups for {len(ids):,} records.")
    named = ("groups", groups) if groups else relatives.named_groups(name, ids, inputs, protocol)
    grouping = partial(relatives.find_groups, named, similarities, ids, protocol.group_similarity)
    design = make_design(name, ids, labels, kept, protocol, grouping)
    if design.unit == "fold" and design.groups is None:
        relatives.warn_of_twins(name, similarities, design)
    return ids, design, int((~kept).sum())


def _diagonal(test: AnyMatrix) -> Matrix:
    assert isinstance(test, StoredMatrix)
    return diagonals(test)[0]


def _check_matrices(matrices: Sequence[AnyMatrix], protocol: Protocol, test: str | None) -> None:
    if test is not None and protocol.schemes:
        raise UsageError(f"--test and {protocol.schemes[0]} each divide the records: give one.")
    if test is not None and len(matrices) > 1:
        raise UsageError("--test goes with one matrix. For several, use --train-size or --split.")
    ids = matrices[0].row_ids
    for stored in matrices:
        if not stored.square:
            raise InputError(
                _name(stored),
                "was computed with --against, so it cannot train an SVM. "
                "Evaluate the training matrix, and give this one as --test.",
            )
        if stored.row_ids != ids:
            odd = [one for one, other in zip(stored.row_ids, ids, strict=False) if one != other]
            found = f"it has {first_few(odd)}" if odd else f"it has {stored.shape[0]:,} of them"
            cause = f"its records are not those of {_name(matrices[0])}, in their order: {found}."
            raise InputError(_name(stored), cause)


def _values(parts: list[AnyMatrix]) -> Matrix:
    needed = sum(math.prod(part.shape) * np.dtype(part.dtype).itemsize for part in parts)
    if needed > usable_memory():
        raise SkcliError(
            f"{_name(parts[0])}: an SVM needs the whole matrix in memory, and its "
            f"{readable_size(needed)} are more than the {readable_size(usable_memory())} that this "
            "process may use."
        )
    # Not a stored matrix's `K`, which it would keep.
    blocks = [p.K if isinstance(p, ForeignMatrix) else p.rows(0, p.shape[0]) for p in parts]
    return np.vstack(blocks) if len(blocks) > 1 else blocks[0]


def _load_test(path: str, training: AnyMatrix, protocol: Protocol) -> StoredMatrix:
    if isinstance(training, ForeignMatrix):
        raise UsageError(
            "--test needs matrices that skcli wrote. Give one square matrix of all the records, "
            "with --train-size or --split."
        )
    test = load_matrix(path)
    check_training(test, training)
    if test.row_labels is None and protocol.labels is None:
        raise InputError(path, "has no labels. Give --labels FILE with the ids of both matrices.")
    return test
