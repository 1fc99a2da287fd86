"""Ids for a matrix that has none, from a table of its records."""

from dataclasses import replace

from skcli.errors import warn
from skcli.files.source import Location, Source
from skcli.readers.column_names import ID_NAMES
from skcli.readers.tables import read_table
from skcli.results.reading.foreign import AnyMatrix, ForeignMatrix


def named_by(matrix: AnyMatrix, file: Location | None, sheet: str | None = None) -> AnyMatrix:
    """If the table has an id for each row, those, in its order. Numbers from 1 name the rows."""
    if file is None or not isinstance(matrix, ForeignMatrix) or matrix.has_ids:
        return matrix
    with Source(file) as source:
        table = read_table(source, (), sheet, side=True)
    if table.width < 2 or len(table.rows) != matrix.shape[0]:
        return matrix
    ids = table.column(table.named(ID_NAMES) or 0)
    if len(set(ids)) < len(ids) or set(ids) == set(matrix.row_ids):
        return matrix
    if table.named(ID_NAMES) is None and table.header is not None:
        return matrix
    warn(f"{matrix.path} has no ids, so its rows are taken to be those of {table.name}, in order.")
    return replace(matrix, row_ids=ids, has_ids=True)
