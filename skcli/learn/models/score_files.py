"""Predictions as TSV, and window scores as bedGraph. Numbers keep all their digits."""

import csv
import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import count, repeat
from pathlib import Path
from typing import Any, TextIO, TypeVar

from skcli.errors import UsageError, quoted
from skcli.files.output import check_output, text_output
from skcli.files.spreadsheet_cells import guarded, guarded_label
from skcli.learn.models.columns import column_of as column_of
from skcli.learn.models.columns import explained_class
from skcli.learn.models.explanation import Explained
from skcli.learn.models.model import Prediction
from skcli.learn.models.scanning import Sliding, Track
from skcli.learn.svm import Svm
from skcli.runtime.progress import LOG_INTERVAL_SECONDS
from skcli_ext.matrix.bedgraph import bedgraph_lines

Part = TypeVar("Part", Prediction, Explained, Track)

# Our headers, or a bedGraph line with more digits than other programs write.
_OWN_START = re.compile(
    rb"id\t(label\t)?(class\t)?score|[^\t\n]*\t-?\d+\.\d{13}\d*\t|"
    rb"(\S+\t\d+\t\d+\t\S+\n)*\S+\t\d+\t\d+\t-?\d+\.\d{13}"
)


def checked_output(
    output: str | None, inputs: list[str], force: bool
) -> AbstractContextManager[TextIO]:
    if inputs.count("-") > 1:
        raise UsageError("standard input (-) can be read only once.")
    if output not in (None, "-"):
        check_output(output, inputs, force, _holds_scores)
    return text_output(output)


def _holds_scores(path: Path) -> bool:
    with path.open("rb") as stream:
        return _OWN_START.match(stream.read(4096)) is not None


def with_progress(parts: Iterable[Part], shown: bool) -> Iterator[Part]:
    """A stream has no known end, so all there is to tell, now and then, is how far it has come."""
    started = logged = time.monotonic()
    for part in parts:
        yield part
        if shown and (now := time.monotonic()) - logged >= LOG_INTERVAL_SECONDS:
            if isinstance(part, Track):
                place = f"position {part.starts[-1]:,} of {quoted(part.id)}"
            else:
                place = f"record {quoted(part.ids[-1])}"
            print(f"at {place} after {now - started:.0f} s", file=sys.stderr)
            logged = now


def write_predictions(stream: TextIO, svm: Svm, predictions: Iterable[Prediction]) -> int:
    """Returns the number of records."""
    scores = [f"score_{name}" for name in svm.classes] if len(svm.classes) > 2 else ["score"]
    if svm.calibration is not None:
        scores += [name.replace("score", "probability", 1) for name in scores]
    table, records = table_writer(stream), 0
    for part in predictions:
        if not records:
            table.writerow(["id", "label", *scores])
        table.writerows(
            zip(
                map(guarded, part.ids),
                map(guarded_label, part.labels),
                *part.scores.T.tolist(),
                *([] if part.probabilities is None else part.probabilities.T.tolist()),
                strict=True,
            )
        )
        records += len(part.ids)
        stream.flush()
    return records


def write_explanations(
    stream: TextIO, svm: Svm, predictions: Iterable[Prediction], explained: str | None
) -> int:
    """A row for each position. Without `explained`, many classes explain the predicted one."""
    table, records = table_writer(stream), 0
    column_of(svm, explained)
    for part in predictions:
        assert part.shares is not None and part.symbols is not None
        if not records:
            table.writerow(["id", "label", "class", "score", "bias", "position", "symbol", "share"])
        for index, label in enumerate(part.labels):
            name = explained_class(svm, explained, label)
            column, sign = column_of(svm, name)
            totals = (repr(float(sign * one[column])) for one in (part.scores[index], svm.biases))
            head = map(
                repeat,
                [guarded(part.ids[index]), *map(guarded_label, [label, name or ""]), *totals],
            )
            shares = (sign * part.shares[index][:, column] + 0.0).tolist()
            # An empty record keeps a row, at position 0.
            tail = (
                (count(1), map(guarded_label, part.symbols[index]), shares)
                if shares
                else ([0], [""], [0.0])
            )
            table.writerows(zip(*head, *tail, strict=False))
        records += len(part.ids)
        stream.flush()
    return records


def write_bedgraph(
    stream: TextIO,
    tracks: Iterable[Track],
    sliding: Sliding,
    center: bool,
    score: tuple[int, float],
) -> int:
    """Returns the number of windows. `score` comes from `column_of`."""
    width = min(sliding.step, sliding.window) if center else sliding.window
    (column, sign), windows = score, 0
    for track in tracks:
        # Readers of bedGraph split on any white space.
        name = guarded(re.sub(r"\s", "_", track.id))
        starts = track.starts + (sliding.window - width) // 2
        stream.write(bedgraph_lines(name.encode(), starts, width, sign * track.scores[:, column]))
        windows += len(starts)
    return windows


def table_writer(stream: TextIO) -> Any:
    return csv.writer(stream, delimiter="\t", lineterminator="\n")
