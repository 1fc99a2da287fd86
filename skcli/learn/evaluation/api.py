"""`skcli.evaluate`."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from skcli.errors import UsageError, suggestion
from skcli.files.output import StrPath
from skcli.learn.evaluation.matrix_file import evaluate_matrices
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.result import Evaluation
from skcli.learn.pictures.figures import check_picture
from skcli.readers.python_objects import written_labels
from skcli.results.reading.foreign import as_matrix
from skcli.runtime.resources import memory_bytes, thread_count


def evaluate(
    matrix: Any,
    labels: Any = None,
    *,
    groups: Any = None,
    test: StrPath | None = None,
    plot: StrPath | None = None,
    force: bool = False,
    threads: int | None = None,
    memory: str | int | None = None,
    progress: bool = False,
    **options: Any,
) -> Evaluation:
    """Test an SVM on a matrix. `options` are those of `skcli evaluate`, such as `folds` and `C`.

    `matrix` is a file, a loaded matrix, an array or a data frame; or a list of those, or a dict of
    them by name, among which each training set picks. `labels` and `groups` are files, or have a
    value for each record.
    """
    known = [one.name for one in Protocol.parameters()]
    for name in options.keys() - known:
        raise UsageError(f'evaluate has no option "{name}".{suggestion(name, known)}')
    options = {name: value for name, value in options.items() if value is not None}
    if "positive" in options:
        options["positive"] = str(options["positive"])
    if isinstance(options.get("C"), np.ndarray):
        options["C"] = options["C"].tolist()
    named = _named_matrices(matrix)
    matrices = [as_matrix(one, name) for name, one in named.items()]
    listed: dict[str, list[str]] = {}
    for name, given in [("labels", labels), ("groups", groups)]:
        if isinstance(given, str | os.PathLike):
            options[name] = given
        elif given is not None:
            listed[name] = written_labels(given)
    protocol = Protocol(**options)
    if "labels" in listed:
        if len(listed["labels"]) != matrices[0].shape[0] or test is not None:
            found = f"{len(listed['labels']):,} labels for {matrices[0].shape[0]:,} records"
            raise UsageError("with test, labels must be a file." if test else f"there are {found}.")
        matrices[0] = replace(matrices[0], row_labels=listed["labels"])
    if plot is not None:
        check_picture(plot, [one.path for one in matrices], force)
    evaluation = evaluate_matrices(
        matrices,
        protocol,
        thread_count(threads),
        memory_bytes(memory),
        None if test is None else os.fspath(test),
        progress,
        names=list(named) if isinstance(matrix, dict) else (),
        groups=listed.get("groups"),
    )
    if plot is not None:
        evaluation.plot(plot)
    return evaluation


def _named_matrices(given: Any) -> dict[str, Any]:
    if isinstance(given, dict | list | tuple) and not given:
        raise UsageError("there is no matrix to evaluate.")
    if isinstance(given, dict):
        return {str(name): one for name, one in given.items()}
    # A list of rows is one matrix.
    if isinstance(given, list | tuple) and np.ndim(given[0]) != 1:
        return {f"matrix {number}": one for number, one in enumerate(given, 1)}
    return {"the matrix": given}
