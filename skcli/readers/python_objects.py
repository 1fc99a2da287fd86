"""Records from lists, arrays, data frames and Biopython's objects."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from skcli.errors import InputError, UsageError
from skcli.files.attachment import Attachment
from skcli.files.source import Source
from skcli.readers import frames
from skcli.readers.families import parse_cells
from skcli.readers.format import ReadOptions
from skcli.records.bulk import are_sequences
from skcli.records.collection import Kind
from skcli.records.records import Records

_LOCATION = (str, os.PathLike, Attachment)


class ObjectSource(Source):
    """Stands where a file would. Its "lines" are the records' numbers."""

    def __init__(self, objects: Any, skip_bad: bool = False) -> None:
        name = frames.NAME if frames.is_frame(objects) else "the records"
        super().__init__(Attachment(name, b""), skip_bad)
        self.format = "frame" if frames.is_frame(objects) else "objects"

    def error(self, cause: str, line: int | None = None, column: int | None = None) -> InputError:
        return InputError(self.name if line is None else f"record {line}", cause)

    def reject(self, error: InputError) -> None:
        if not self.skip_bad:
            raise error
        number = int(error.source.removeprefix("record "))
        self.skipped.append(InputError(self.name, error.cause, number))

    def sha256(self) -> str:
        return ""


def holds_records(given: Any) -> bool:
    """Whether an argument of `skcli.read` is the records themselves, and not where they are."""
    if isinstance(given, list | tuple):
        return bool(given) and not any(isinstance(one, _LOCATION) for one in given)
    return not isinstance(given, _LOCATION)


def read_objects(source: ObjectSource, objects: Any, options: ReadOptions) -> Records:
    kind: Kind = options.kind or "sequences"
    ids = headers = labels = None
    if frames.is_frame(objects):
        frame = frames.Frame(objects, options)
        kind, items, ids, labels = frame.kind, frame.cells, frame.ids, frame.labels
        source.details |= frame.details
    else:
        items = _items(objects, kind)
    if (
        kind == "sequences"
        and ids is None
        and all(hasattr(item, "seq") and hasattr(item, "description") for item in items)
    ):
        ids = ["" if item.id in (None, "<unknown id>") else str(item.id) for item in items]
        headers = [_header(name, item.description) for name, item in zip(ids, items, strict=True)]
    data, kept = parse_cells(source, kind, items, range(1, len(items) + 1))

    def picked(column: list[str] | None) -> list[str] | None:
        return None if column is None else [column[at] for at in kept]

    numbers = [at + 1 for at in kept]
    return Records(
        data, picked(ids) or [""] * len(kept), picked(headers), picked(labels), (), numbers
    )


def _header(name: str, description: str) -> str:
    """As in FASTA, where Biopython's description starts with the id."""
    if description in ("", "<unknown description>"):
        return name
    return description if description.split()[:1] == [name] else f"{name} {description}".strip()


def _items(objects: Any, kind: Kind) -> list[Any]:
    name = type(objects).__name__
    if name in ("Seq", "MutableSeq", "SeqRecord"):
        raise UsageError(f"expected a list of {kind}, found one {name}. Put it in a list.")
    if isinstance(objects, str | bytes | os.PathLike | Mapping) or not isinstance(
        objects, Iterable
    ):
        raise UsageError(
            f"expected a list of {kind}, found a {name}. For a file, use skcli.read(path)."
        )
    if (
        isinstance(objects, np.ndarray)
        and objects.shape[1:] == (1,)
        and objects.dtype.kind in "OUST"
    ):
        objects = np.asarray(objects)[:, 0]
    items = list(objects)
    if not items:
        raise UsageError("there are no records.")
    return _without_columns(items) if kind == "sequences" else items


def _without_columns(items: list[Any]) -> list[Any]:
    """The rows of a table look like lists of tokens, of which no two would match."""
    if not all(isinstance(row, list | tuple | np.ndarray) for row in items):
        return items
    width = len(items[0])
    if not 0 < width <= 50 or any(len(row) != width for row in items):
        return items
    columns = ([row[i] for row in items if isinstance(row[i], str)] for i in range(width))
    # No word is as long as a sentence.
    sentences = width == 1 and all(isinstance(row[0], str) and len(row[0]) > 20 for row in items)
    if not sentences and not any(map(are_sequences, columns)):
        return items
    if width == 1:
        return [row[0] for row in items]
    # Tokens can be k-mers, but those have one length.
    if len({len(str(cell)) for row in items[:100] for cell in row}) == 1:
        return items
    raise UsageError(
        f"the records are rows of {width} cells. Pass only the column that holds the sequences, "
        "or a data frame."
    )


def written_labels(labels: Any) -> list[str]:
    """Labels in a list, an array, a series or a frame of one column. A missing one is ""."""
    if isinstance(labels, Mapping) or not isinstance(labels, Iterable):
        raise UsageError(f"expected a list of labels, found a {type(labels).__name__}.")
    shape: tuple[int, ...] = getattr(labels, "shape", ())
    if len(shape) == 2:
        if shape[1] != 1:
            raise UsageError(f"the labels have {shape[1]} columns. Pass only one.")
        labels = np.asarray(labels)[:, 0]
    return ["" if frames.is_null(label) else str(label) for label in labels]
