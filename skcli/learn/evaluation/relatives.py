"""Which records of a matrix are related: its groups, its duplicates and its near twins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from skcli.engine.tiling import strips
from skcli.errors import InputError, UsageError, warn
from skcli.files.attachment import Attachment
from skcli.files.source import Source
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.splits import Design, Mask
from skcli.learn.evaluation.views import Matrix, gather
from skcli.learn.groups import cosines, group_codes, read_groups, similarity_groups
from skcli.readers.column_names import plain
from skcli.readers.tables import read_table
from skcli.runtime.arrays import Floats, Int64s

_BAND_ENTRIES = 1 << 20
#: A near twin is this far along the way from the median similarity to 1. Kernels differ too much
#: in what they give unrelated records for one threshold to serve all.
TWIN_CLOSENESS = 0.7
#: The share of test records with a near twin that is worth a warning.
MANY_TWINS = 0.1


@dataclass(frozen=True)
class Similarities:
    #: With --test, it has more rows than columns.
    matrix: Matrix
    #: Each row's similarity to itself, on the matrix's scale.
    diagonal: Floats

    def bands(self, needed: Mask) -> Iterator[tuple[int, Matrix]]:
        """With zeros for the records that are not needed, so that they connect no others."""
        height, width = self.matrix.shape
        for band in strips(height, _BAND_ENTRIES // width):
            yield band.start, self.matrix[band] * (needed[band, None] & needed[:width])


def named_groups(
    name: str, ids: list[str], inputs: list[dict[str, Any]], protocol: Protocol
) -> tuple[str, list[str]] | None:
    """Where the groups are from, and each record's."""
    column = protocol.group_column
    if protocol.groups is not None:
        return protocol.groups.name, read_groups(protocol.groups, column, ids)
    if column is None:
        return None
    own = [entry for entry in inputs if entry.get("role", "input") == "input"]
    labels = protocol.labels
    if labels is None and own and "labels" in own[0]:
        labels = next(_copies(name, own[0]["labels"]), None)
    tabular = own and all(entry.get("format") in ("table", "xlsx") for entry in own)
    if labels is not None and (not tabular or _has_column(labels, column, protocol.sheet)):
        return labels.name, read_groups(labels, column, ids, protocol.sheet)
    if tabular:
        names = [group for entry in own for group in _input_column(name, entry, column)]
        if len(names) == len(ids):
            return own[0]["name"], names
    raise UsageError(
        f"--group-column finds no table that {name} was made from. Give --groups FILE."
    )


def _copies(matrix: str, name: str) -> Iterator[Attachment]:
    """The files that might be the one which a matrix names: from here, or from beside it."""
    folder, path = Path(matrix).parent, Path(name)
    places = [path, folder / path, folder / path.name]
    return (Attachment.read(place) for place in places if place.is_file())


def _has_column(file: Attachment, column: str, sheet: str | None) -> bool:
    with Source(file) as source:
        table = read_table(source, [column], sheet, side=True)
    return column.isdecimal() or table.named([plain(column)]) is not None


def _input_column(matrix: str, entry: dict[str, Any], column: str) -> list[str]:
    """A column of the table that the matrix was made from, if that is still what it was."""
    path, files = entry["name"], _copies(matrix, entry["name"])
    file = next((one for one in files if one.sha256 == entry["sha256"]), None)
    advice = "Give the groups with --groups FILE."
    if file is None:
        raise InputError(matrix, f"was made from {path}, which has moved or changed. {advice}")
    skipped = {one["line"] for one in entry.get("skipped", [])}
    with Source(file, skip_bad=bool(skipped)) as source:
        names = [column, *(entry.get(key) for key in ("column", "id_column", "label_column"))]
        table = read_table(source, names, entry.get("sheet"))
    index = table.chosen(column, "--group-column")
    groups = [cells[index] for line, cells in table.rows if line not in skipped]
    if len(groups) != entry["records"]:
        raise InputError(file.name, f"its rows do not match the records of {matrix}. {advice}")
    return groups


def find_groups(
    named: tuple[str, Sequence[str]] | None,
    similarities: Similarities,
    ids: list[str],
    threshold: float | None,
    needed: Mask,
) -> Int64s | None:
    groups = None if named is None else group_codes(*named, ids, needed)
    if threshold is None:
        return groups
    return similarity_groups(similarities.bands(needed), similarities.diagonal, threshold, groups)


def warn_of_twins(name: str, similarities: Similarities, design: Design) -> None:
    """Looks at the first division into folds; the others are like it."""
    matrix, own = similarities.matrix, similarities.diagonal
    folds, nearest, sample = design.splits[: len(design.splits) // design.repeats], [], []
    for fold in folds:
        for band in strips(len(fold.test), _BAND_ENTRIES // len(fold.train)):
            rows = fold.test[band]
            alike = cosines(gather(matrix, rows, fold.train), own[rows], own[fold.train])
            nearest.append(alike.max(axis=1))
            sample.append(alike[:, :: 1 + len(fold.train) // 64].flatten())
    usual = min(float(np.median(np.concatenate(sample))), 1)
    threshold = np.floor(1000 * (usual + TWIN_CLOSENESS * (1 - usual))) / 1000
    share = np.mean(np.concatenate(nearest) >= threshold)
    if share >= MANY_TWINS and threshold > usual:
        warn(
            f"{name}: {share:.0%} of the test records have a near twin in training, with a "
            f"similarity of {threshold:g} or more, which inflates the scores. --group-similarity "
            f"{threshold:g} or --groups keeps relatives on one side."
        )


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
