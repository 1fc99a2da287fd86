"""From a matrix file to its evaluation."""

import csv
import math
import warnings
from dataclasses import dataclass, replace
from typing import Any, TextIO

import numpy as np

from skcli.errors import InputError, SkcliError, UsageError, warn
from skcli.files.spreadsheet_cells import guarded, guarded_label
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.splits import Design, Mask, make_design
from skcli.learn.evaluation.summary import summarise
from skcli.learn.evaluation.trials import Matrix, Outcome, run_trials
from skcli.records.origins import has_raw_labels
from skcli.results.reading.matrix import StoredMatrix, load_matrix
from skcli.runtime.arrays import Floats
from skcli.runtime.extras import require
from skcli.runtime.progress import Progress
from skcli.runtime.resources import readable_size, usable_memory

_SAME_KERNEL = ("algo", "params", "normalized", "degree", "alphabet", "alphabet_size")


@dataclass(frozen=True)
class Evaluation:
    ids: list[str]
    design: Design
    outcomes: list[Outcome]
    summary: dict[str, Any]

    def write_predictions(self, stream: TextIO) -> None:
        """A row for each test of a record. With two classes, the score is the positive one's."""
        table, classes = (
            csv.writer(stream, delimiter="\t", lineterminator="\n"),
            list(map(guarded_label, self.design.classes)),
        )
        table.writerow([self.design.unit, "id", "label", "predicted", "score"])
        for outcome in self.outcomes:
            tested = outcome.predictions
            scores = tested.scores[:, 1] if len(classes) == 2 else tested.scores.max(axis=1)
            columns = outcome.split.test, tested.truth, tested.predicted, scores.tolist()
            table.writerows(
                (
                    guarded(outcome.split.name),
                    guarded(self.ids[record]),
                    classes[true],
                    classes[called],
                    score,
                )
                for record, true, called, score in zip(*columns, strict=True)
            )


def evaluate_file(
    path: str,
    protocol: Protocol,
    threads: int,
    memory: int,
    test_path: str | None = None,
    show_progress: bool = False,
) -> Evaluation:
    """`test_path` is a matrix of test records against those of `path`."""
    require("sklearn", "learn", "skcli evaluate")
    if test_path is not None and protocol.schemes:
        raise UsageError(f"--test and {protocol.schemes[0]} each divide the records: give one.")
    stored = load_matrix(path)
    if not stored.square:
        raise InputError(
            path,
            "was computed with --against, so it cannot train an SVM. "
            "Evaluate the training matrix, and give this one as --test.",
        )
    parts = [stored]
    if test_path is not None:
        parts.append(_load_test(test_path, stored, protocol))
        protocol = replace(protocol, train_size=stored.shape[0])
    ids = [name for part in parts for name in part.row_ids]
    labels = stored.row_labels and [one for part in parts for one in part.row_labels or []]
    if protocol.labels is None and has_raw_labels(stored.inputs):
        protocol = replace(protocol, raw_labels=True)
    _check_fits(path, parts)
    matrix = np.vstack([part.K for part in parts]) if test_path else stored.K
    if not stored.normalized:
        warn(f"{path} is not normalised: the solver may be slow, and a good C far from 1.")
    kept = np.full(len(ids), True)
    if protocol.drop_duplicates:
        kept = first_copies(matrix, np.concatenate([part.row_self for part in parts]))
    with warnings.catch_warnings():
        # make_design has its own words for this.
        warnings.filterwarnings("ignore", "The least populated class|The number of unique classes")
        design = make_design(path, ids, labels, kept, protocol)
        with Progress("evaluate", len(design.splits), show_progress) as progress:
            outcomes = run_trials(matrix, design, protocol, threads, memory, progress)
    summary = summarise(outcomes, design, protocol)
    if design.unlabelled:
        summary["skipped"] = [{"id": name, "cause": "no label"} for name in design.unlabelled]
    return Evaluation(ids, design, outcomes, summary | {"duplicates_dropped": int((~kept).sum())})


def _check_fits(path: str, parts: list[StoredMatrix]) -> None:
    needed = sum(math.prod(part.shape) * np.dtype(part.dtype).itemsize for part in parts)
    if needed > usable_memory():
        raise SkcliError(
            f"{path}: an SVM needs the whole matrix in memory, and its {readable_size(needed)} are "
            f"more than the {readable_size(usable_memory())} that this process may use."
        )


def _load_test(path: str, training: StoredMatrix, protocol: Protocol) -> StoredMatrix:
    test = load_matrix(path)
    for name in _SAME_KERNEL:
        if getattr(test, name) != getattr(training, name):
            found = f"{getattr(test, name)}, not {getattr(training, name)}"
            raise InputError(path, f"differs from the training matrix in its {name}: {found}.")
    if test.col_ids != training.row_ids or not np.allclose(
        test.col_self, training.row_self, atol=0
    ):
        raise InputError(
            path, "its columns are not the training records. Compute it --against them."
        )
    if test.row_labels is None and protocol.labels is None:
        raise InputError(path, "has no labels. Give --labels FILE with the ids of both matrices.")
    return test


def first_copies(matrix: Matrix, selves: Floats) -> Mask:
    """False for each record with the same features as an earlier one.

    That is so when K(x, y) = K(y, y) as stored, and x and y have one length in feature space.
    """
    diagonal, tolerance = matrix.diagonal(), 8 * np.finfo(matrix.dtype).eps
    kept = np.full(len(matrix), True)
    for record in np.flatnonzero(selves > 0):
        own = diagonal[:record]
        alike = np.flatnonzero(abs(matrix[record, : len(own)] - own) <= tolerance * own)
        kept[record] = not np.isclose(selves[alike], selves[record], rtol=1e-12, atol=0).any()
    return kept
