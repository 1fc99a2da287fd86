"""`skcli combine`: from the user's matrices and options to the file."""

import os
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from skcli.engine.options import Finish
from skcli.errors import InputError, UsageError, counted, first_few, warn
from skcli.files.output import StrPath
from skcli.files.output_names import check_hdf5_name
from skcli.learn.combining.parts import Part, has_ids, name_of
from skcli.learn.combining.sources import ROLE
from skcli.learn.combining.weights import (
    ALIGN,
    TASKS,
    Weighting,
    given_weights,
    learnt_weights,
    weights_of,
)
from skcli.learn.combining.writing import combined, described, write_combination
from skcli.readers.labels import LabelFile
from skcli.results.reading.foreign import AnyMatrix, as_matrix
from skcli.results.reading.matrix import StoredMatrix, load_matrix
from skcli.results.reading.naming import named_by
from skcli.results.writing.disk_space import check_result_output
from skcli.runtime.arrays import Floats
from skcli.runtime.progress import Progress, showing

# Matrices whose diagonals differ by more than this are not mixed evenly by their mean.
_UNEVEN = 10


def combine(
    matrices: Iterable[Any],
    output: StrPath,
    *,
    weights: str | Sequence[float] | None = None,
    product: bool = False,
    weights_from: StrPath | None = None,
    labels: StrPath | None = None,
    label_column: str | None = None,
    task: str = "auto",
    dtype: Any = "float64",
    force: bool = False,
    progress: bool = False,
    command: str = "",
) -> str:
    """Write the mean, a weighted sum or the product of matrices, whose records are matched by id.

    Each is a file, what `skcli.load` returns, a square array or a data frame. The other arguments
    are the options of `skcli combine`. Returns a summary.
    """
    started, dtype = time.perf_counter(), Finish(dtype=dtype).dtype
    if isinstance(matrices, str | os.PathLike) or len(given := list(matrices)) < 2:
        raise UsageError("combine needs at least two matrices.")
    aligns = isinstance(weights, str) and weights == ALIGN
    if (weights is not None) + bool(product) + (weights_from is not None) > 1:
        raise UsageError("use only one of --weights, --product and --weights-from.")
    if task not in TASKS or (task != "auto" and not aligns):
        raise UsageError(f"--task is {' or '.join(TASKS[1:])}, and goes with --weights {ALIGN}.")
    if label_column is not None and labels is None:
        raise UsageError("--label-column needs --labels.")
    weighting = Weighting(None) if product or aligns else given_weights(weights, len(given))
    files = [getattr(one, "path", one) for one in (*given, labels, weights_from)]
    check_hdf5_name(output)
    check_result_output(output, [one for one in files if isinstance(one, str | os.PathLike)], force)
    with showing(progress):
        with Progress("reading the matrices"):
            opened = [as_matrix(one, f"matrix {at}") for at, one in enumerate(given, 1)]
            training = None if weights_from is None else load_matrix(weights_from)
            model, parts = _matched(opened, labels, training)
            diagonals = [part.diagonals() for part in parts]
        lists = _lists(model, parts, labels, label_column)
        if training is not None:
            weighting = weights_of(training, parts)
        elif aligns:
            with Progress("learning the weights"):
                weighting = learnt_weights(parts, lists.get("row_labels"), task)
        elif weights is None and not product:
            _warn_if_uneven(parts, [columns for _, columns in diagonals])
        selves = {
            f"{side}_self": combined((one[at] for one in diagonals), weighting.weights, "float64")
            for at, side in enumerate(("row", "col"))
        }
        inputs = [entry for entry in model.inputs if entry.get("role") != ROLE]
        header = described(parts, weighting, inputs).extended({}, lists | selves)
        write_combination(output, parts, weighting.weights, header, dtype, command, started)
    height, width = model.shape
    return f"{output}: {height} × {width}, {_in_words(parts, weighting)}"


def _matched(
    matrices: list[AnyMatrix], labels: StrPath | None, training: StoredMatrix | None
) -> tuple[AnyMatrix, list[Part]]:
    """The matrix whose order the result has, and all of them in that order."""
    for one in matrices:
        if isinstance(one, StoredMatrix) and one.knows_labels:
            raise InputError(
                one.file.name,
                "its weights were learnt from labels, and could not be learnt again inside another "
                "combination. Combine its sources with the others in one step.",
            )
    model = next(filter(has_ids, matrices), None) or named_by(matrices[0], labels)
    if training is not None and model.square:
        raise UsageError(
            f"--weights-from is for matrices computed with --against, but {name_of(model)} was not."
        )
    parts = [Part.matching(one, model) for one in matrices]
    if training is not None and model.col_ids != training.row_ids:
        cause = f"its columns are not the records of {training.file.name}, in their order."
        raise InputError(name_of(model), cause)
    for one in matrices:
        if has_ids(one) or not any(map(has_ids, matrices)):
            continue
        if not all(part.in_order for part in parts):
            raise InputError(
                name_of(one),
                "has no ids, and the other matrices have different orders. Give it as a table "
                "with ids.",
            )
        warn(f"{name_of(one)} has no ids, so its rows are taken to be those of {name_of(model)}.")
    return model, parts


def _lists(
    model: AnyMatrix, parts: list[Part], labels: StrPath | None, column: str | None
) -> dict[str, Any]:
    """Ids, and headers and labels from the first matrix that has them."""
    lists = {"row_ids": model.row_ids, "col_ids": model.col_ids}
    if labels is not None:
        lists["row_labels"] = LabelFile(labels, column).values(model.row_ids)
    for side in ("row",) if model.square else ("row", "col"):
        for name in sorted({f"{side}_headers", f"{side}_labels"} - lists.keys()):
            found = [(part, strings) for part in parts if (strings := part.strings(name))]
            for part, strings in found:
                pairs = zip(
                    lists[f"{side}_ids"], lists.setdefault(name, strings), strings, strict=True
                )
                if name.endswith("labels") and (odd := [id_ for id_, a, b in pairs if a != b]):
                    warn(
                        f"{part.name} has other labels for {counted(len(odd), 'record')} "
                        f"({first_few(odd)}). Those of {found[0][0].name} are kept."
                    )
    if model.square:
        rows = {name: strings for name, strings in lists.items() if name.startswith("row_")}
        lists |= {name.replace("row_", "col_"): strings for name, strings in rows.items()}
    return lists


def _warn_if_uneven(parts: list[Part], diagonals: list[Floats]) -> None:
    sizes = np.array([(abs(diagonal) / len(diagonal)).sum() for diagonal in diagonals])
    if sizes.max() / _UNEVEN > sizes.min():
        large, small = parts[sizes.argmax()].name, parts[sizes.argmin()].name
        warn(
            f"{large} will outweigh {small}: their diagonals average {sizes.max():.3g} and "
            f"{sizes.min():.3g}. Normalise them, or give --weights."
        )


def _in_words(parts: list[Part], weighting: Weighting) -> str:
    if weighting.weights is None:
        return " × ".join(part.name for part in parts)
    terms = (f"{w:.3g} × {part.name}" for w, part in zip(weighting.weights, parts, strict=True))
    return ", ".join(filter(None, [" + ".join(terms), weighting.source]))
