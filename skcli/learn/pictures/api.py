"""`skcli.plot`."""

import os
from dataclasses import replace
from typing import Any

from skcli.errors import UsageError
from skcli.files.output import StrPath
from skcli.learn.pictures.figures import check_picture
from skcli.learn.pictures.plot import Picture, plot_matrix, relabelled
from skcli.readers.labels import LabelFile
from skcli.readers.python_objects import written_labels
from skcli.results.reading.foreign import as_matrix
from skcli.results.reading.naming import named_by


def plot(
    matrix: Any,
    output: StrPath,
    *,
    kind: str = "heatmap",
    order: str = "auto",
    labels: Any = None,
    label_column: str | None = None,
    sheet: str | None = None,
    raw_labels: bool = False,
    task: str = "auto",
    title: str | None = None,
    dpi: int = 150,
    seed: int = 0,
    force: bool = False,
) -> tuple[int, int]:
    """Picture a matrix, with the options of `skcli plot`. Returns its shape.

    `matrix` is a file, a loaded matrix, an array or a data frame. `labels` is a file, or has a
    value for each record.
    """
    picture = Picture(kind, order, title, dpi, seed, task)
    is_file = isinstance(labels, str | os.PathLike)
    if label_column is not None and not is_file:
        raise UsageError("--label-column needs --labels.")
    check_picture(
        output, [one for one in (matrix, labels) if isinstance(one, str | os.PathLike)], force
    )
    stored = as_matrix(matrix)
    if is_file:
        file = LabelFile(labels, label_column, sheet, raw=raw_labels)
        stored = relabelled(named_by(stored, labels, sheet), file)
    elif labels is not None:
        if len(listed := written_labels(labels)) != stored.shape[0]:
            raise UsageError(f"there are {len(listed):,} labels for {stored.shape[0]:,} records.")
        columns = listed if stored.square else stored.col_labels
        stored = replace(stored, row_labels=listed, col_labels=columns)
    plot_matrix(stored, output, picture)
    return stored.shape
