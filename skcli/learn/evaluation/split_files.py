"""Tables that say which records train and which test."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, counted, first_few, quoted, warn
from skcli.files.attachment import Attachment
from skcli.files.source import Source
from skcli.readers.column_names import ID_NAMES
from skcli.readers.labels import LabelFile
from skcli.readers.tables import Table, read_table
from skcli.runtime.arrays import Int64s

_SPLIT_NAMES = ("split", "set", "subset", "partition")
_ROLES = {"": 0} | {str(role): role for role in range(5)}


def read_split(
    file: Attachment, column: str | None, ids: list[str]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which records are marked for training, and which for testing."""
    with Source(file) as source:
        table = read_table(source, [column, *_SPLIT_NAMES])
    index = table.named(_SPLIT_NAMES) if column is None else table.chosen(column, "--split-column")
    choice = table.header[index] if table.header and index is not None else column
    marks = np.array([mark.lower() for mark in LabelFile(file, choice).labels(ids)])
    train, test = np.isin(marks, ["train", "training"]), np.isin(marks, ["test", "testing"])
    if not (train.any() and test.any()):
        raise InputError(
            file.name,
            f'expected the marks "train" and "test", found {first_few(sorted(set(marks)))}. '
            "--split-column picks the column.",
        )
    if len(others := marks[~train & ~test]):
        count = counted(len(others), "record")
        warn(f"{file.name}: leaving out {count} marked {first_few(sorted(set(others)))}.")
    return train, test


def read_tasks(file: Attachment, ids: list[str]) -> list[tuple[str, Int64s]]:
    """Each task's name, and the role in it of each of these records."""
    with Source(file) as source:
        table = read_table(source)
    if table.width < 2 or not table.rows:
        raise InputError(file.name, "expected a column of ids, then a column for each task.")
    id_column = table.named(ID_NAMES) or 0
    columns = [index for index in range(table.width) if index != id_column]
    # A last row of zeros serves the records that the table does not list.
    roles = np.zeros((len(table.rows) + 1, len(columns)), dtype=np.int64)
    for position, (line, cells) in enumerate(table.rows):
        try:
            roles[position] = [_ROLES[cells[index]] for index in columns]
        except KeyError as error:
            cause = f"expected a role from 0 to 4, found {quoted(error.args[0])}."
            raise InputError(file.name, cause, line) from None
    roles = roles[_positions(table, id_column, ids)]
    return [
        (table.header[index] if table.header else str(task + 1), roles[:, task])
        for task, index in enumerate(columns)
        if not table.header or table.header[index] or roles[:, task].any()
    ]


def _positions(table: Table, id_column: int, ids: list[str]) -> list[int]:
    listed = table.column(id_column)
    if listed == ids:
        return list(range(len(ids)))
    for names, where in [(listed, "table"), (ids, "matrix")]:
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            cause = f"cannot match ids that occur twice in the {where}: {first_few(repeated)}."
            raise InputError(table.name, cause)
    position_of, known = {name: at for at, name in enumerate(listed)}, set(ids)
    if unknown := [name for name in listed if name not in known]:
        cause = f"the matrix has no record for {counted(len(unknown), 'id')}: {first_few(unknown)}."
        if len(unknown) == len(listed):
            raise InputError(table.name, cause)
        warn(f"{table.name}: {cause}")
    if unlisted := [name for name in ids if name not in position_of]:
        count = counted(len(unlisted), "record")
        warn(f"{table.name}: leaving out {count} that it does not list: {first_few(unlisted)}.")
    return [position_of.get(name, len(listed)) for name in ids]
