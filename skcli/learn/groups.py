"""Groups of related records, which folds must keep together."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, counted, first_few
from skcli.files.source import Location, Source
from skcli.readers.labels import LabelFile
from skcli.readers.tables import read_table
from skcli.runtime.arrays import Floats, Int64s

_GROUP_NAMES = ("group", "groups", "cluster")
#: Rows of a matrix, with the number of the first.
Bands = Iterable[tuple[int, NDArray[np.floating]]]


def read_groups(
    file: Location, column: str | None, ids: list[str], sheet: str | None = None
) -> list[str]:
    """Each record's group as it is spelt, by id or by order. "" where the file has none."""
    with Source(file) as source:
        table = read_table(source, [column, *_GROUP_NAMES], sheet, side=True)
    index = table.named(_GROUP_NAMES) if column is None else table.chosen(column, "--group-column")
    if index is None and table.width > 2:
        raise InputError(table.name, "has several columns. Pick the groups with --group-column.")
    choice = table.header[index] if table.header and index is not None else column
    return LabelFile(file, choice, sheet).found(ids)[0]


def group_codes(
    source: str, names: Sequence[str], ids: list[str], needed: NDArray[np.bool_] | None = None
) -> Int64s:
    """The groups as numbers. Every record that is `needed` must have one."""
    wanted = range(len(ids)) if needed is None else np.flatnonzero(needed).tolist()
    if missing := [ids[at] for at in wanted if not names[at]]:
        cause = f"no group for {counted(len(missing), 'record')}: {first_few(missing)}."
        raise InputError(source, f"{cause} Give a record without relatives a group of its own.")
    return np.unique(names, return_inverse=True)[1]


def cosines(values: NDArray[np.floating], row_self: Floats, column_self: Floats) -> Floats:
    """Normalised similarities, and 0 for a record without features."""
    rows, columns = (np.where(own > 0, own, np.inf) ** -0.5 for own in (row_self, column_self))
    return values * rows[:, None] * columns


def similarity_groups(
    bands: Bands,
    diagonal: Floats,
    threshold: float,
    known: Int64s | None = None,
    first_column: int = 0,
) -> Int64s:
    """The connected sets of records whose normalised similarity is `threshold` or more.

    Records of one `known` group, numbered from 0, are connected from the start.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(diagonal)
    groups = np.arange(count) if known is None else known
    for start, values in bands:
        height, width = values.shape
        alike = cosines(values, diagonal[start : start + height], diagonal[first_column:][:width])
        # Copies must reach a threshold of 1, however they were rounded.
        rows, columns = np.nonzero(alike >= threshold - 8 * float(np.finfo(values.dtype).eps))
        links = np.ones(len(rows), bool), (groups[start + rows], groups[first_column + columns])
        groups = connected_components(coo_array(links, (count, count)), directed=False)[1][groups]
    return groups.astype(np.int64)
