"""A square matrix that another program made: a .npy file, a table, an array or a data frame."""

import io
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from tokenize import TokenError
from typing import Any, Self

import numpy as np

from skcli.engine.gram import Values
from skcli.engine.tiling import strips
from skcli.errors import InputError, UsageError, counted, first_few, quoted
from skcli.files.output import StrPath
from skcli.files.source import Source
from skcli.files.spreadsheet_cells import guarded
from skcli.readers.delimited import Row, find_delimiter, split_rows
from skcli.readers.frames import is_frame
from skcli.readers.tables import without_preamble
from skcli.readers.workbooks import is_workbook, sheet_rows
from skcli.records.label_values import is_number
from skcli.results.reading.matrix import StoredMatrix, load_matrix
from skcli.runtime.arrays import Floats

_BAND_ENTRIES = 1 << 19
_NUMPY_MAGIC = b"\x93NUMPY"
# Of the largest value. Room for single precision, and for tables of five or six digits.
_ROUNDING = 2e-5


@dataclass(frozen=True, eq=False)
class ForeignMatrix:
    """Has what readers of a `StoredMatrix` use. Finite and symmetric, but maybe indefinite."""

    path: str
    #: Mapped, not read, if it is a plain .npy file.
    values: Any = field(repr=False)
    row_ids: list[str] = field(repr=False)
    #: If not, the ids are the numbers from 1, and only their order tells the records apart.
    has_ids: bool
    row_labels: list[str] | None = field(repr=False)
    col_labels: list[str] | None = field(repr=False)
    row_self: Floats = field(repr=False)
    params: dict[str, Any] = field(default_factory=dict)
    inputs: list[dict[str, Any]] = field(default_factory=list)
    algo = ""
    square = True
    degree = 1

    @classmethod
    def of_array(
        cls, name: str, values: Any, ids: list[str] | None = None, labels: list[str] | None = None
    ) -> Self:
        if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
            raise InputError(name, f"is not a square matrix: its shape is {values.shape}.")
        if values.dtype.kind not in "fiub":
            raise InputError(name, f"holds {values.dtype} values, not real numbers.")
        names = ids or [str(number) for number in range(1, len(values) + 1)]
        own = np.array(values.diagonal(), np.float64)
        matrix = cls(name, values, names, ids is not None, labels, labels, own)
        _check_values(matrix)
        return matrix

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.values), len(self.values)

    @property
    def dtype(self) -> str:
        return "float32" if self.values.dtype.name == "float32" else "float64"

    @property
    def col_ids(self) -> list[str]:
        return self.row_ids

    @property
    def normalized(self) -> bool:
        return bool(np.all((abs(self.row_self - 1) <= _ROUNDING) | (self.row_self == 0)))

    @property
    def K(self) -> Values:
        return np.asarray(self.values, self.dtype, order="C")

    def rows(self, start: int, stop: int) -> Values:
        return np.array(self.values[start:stop], self.dtype, order="C")

    def bands(self, entries: int = _BAND_ENTRIES) -> Iterator[tuple[int, Values]]:
        for band in strips(len(self.values), entries // len(self.values)):
            yield band.start, self.rows(band.start, band.stop)


AnyMatrix = StoredMatrix | ForeignMatrix


def open_matrix(path: StrPath) -> AnyMatrix:
    """A matrix that skcli wrote, or a square .npy file or table."""
    name = os.fspath(path)
    # Damage to one of our own files is for their reader to explain.
    if name.lower().endswith((".h5", ".hdf5")):
        return load_matrix(path)
    with Source(path) as source:
        if source.magic.startswith(_NUMPY_MAGIC):
            return ForeignMatrix.of_array(source.name, _numpy_values(source))
        if is_workbook(source):
            return _table(source.name, sheet_rows(source, None, False))
        if source.magic.startswith(b"PK"):
            raise source.error("is an archive. Save the matrix alone, with numpy.save.")
        if not source.is_binary and not source.is_folder:
            return _table(source.name, _text_rows(source))
    return load_matrix(path)


def as_matrix(given: Any, name: str = "the matrix") -> AnyMatrix:
    """From what a Python caller has: a path, an open matrix, an array or a data frame."""
    if isinstance(given, StoredMatrix | ForeignMatrix):
        return given
    if isinstance(given, str | os.PathLike):
        return open_matrix(given)
    try:
        values = np.asarray(given)
    except ValueError:
        raise InputError(name, "has rows of different lengths.") from None
    if not values.ndim:
        raise UsageError(f"expected a file's name or a square array, not {type(given).__name__}.")
    if not is_frame(given) or values.shape[0] != values.shape[1]:
        return ForeignMatrix.of_array(name, values)
    columns = list(map(str, given.columns))
    rows = list(map(str, getattr(given, "index", columns)))
    counting = list(map(str, range(len(rows))))
    return _named(name, values, *(None if ids == counting else ids for ids in (rows, columns)))


def _numpy_values(source: Source) -> Any:
    try:
        if source.path is not None:
            with source.path.open("rb") as file:
                if file.read(len(_NUMPY_MAGIC)) == _NUMPY_MAGIC:
                    return np.load(source.path, mmap_mode="r", allow_pickle=False)
        return np.load(io.BytesIO(source.read_bytes()), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, EOFError, OSError, SyntaxError, TokenError, OverflowError) as error:
        raise source.error(f"is not a readable NumPy array of numbers: {error}.") from error


def _text_rows(source: Source) -> list[Row]:
    lines = without_preamble([line for _, line in source.lines()])
    if (delimiter := find_delimiter(lines)) is None or delimiter == " ":
        delimiter, lines = " ", [line.strip() for line in lines]
    return split_rows(source.name, lines, delimiter)


def _table(name: str, rows: list[Row]) -> ForeignMatrix:
    """Its shape tells whether it names its columns, its rows, both or neither."""
    if not rows:
        raise InputError(name, "is empty.")
    width = Counter(len(row.cells) for row in rows[1:] or rows).most_common(1)[0][0]
    first = rows[0].cells
    if len(rows) == width:
        has_header = has_names = len(first) == width - 1 or not is_number(first[0])
    else:
        has_header, has_names = len(rows) == width + 1, len(rows) == width - 1
    if len(rows) - has_header != width - has_names or width == has_names:
        raise InputError(
            name,
            f"is not a square matrix: it has {counted(len(rows), 'row')} of "
            f"{counted(width, 'cell')}. If it holds records, run skcli kernel on it first.",
        )
    body, count = rows[has_header:], width - has_names
    values = np.empty((count, count))
    for at, (line, cells) in enumerate(body):
        if len(cells) != width:
            raise InputError(name, f"has {counted(len(cells), 'cell')}, not {width}.", line)
        values[at] = _numbers(name, cells[has_names:], line)
    if has_header and len(first) not in (count, width):
        raise InputError(name, f"names {counted(len(first), 'column')} of {count}.", rows[0].line)
    names = [_unguarded(row.cells[0]) for row in body] if has_names else None
    return _named(
        name, values, names, list(map(_unguarded, first[-count:])) if has_header else None
    )


def _numbers(name: str, cells: list[str], line: int) -> list[float]:
    numbers = []
    for cell in cells:
        try:
            numbers.append(float(cell))
        except ValueError:
            raise InputError(name, f"expected a number, found {quoted(cell)}.", line) from None
    return numbers


def _unguarded(cell: str) -> str:
    return cell[1:] if guarded(cell[1:]) == cell else cell


def _named(
    name: str, values: Any, rows: list[str] | None, columns: list[str] | None
) -> ForeignMatrix:
    if rows and columns and rows != columns:
        position_of = {one: at for at, one in enumerate(columns)}
        if absent := [one for one in rows if one not in position_of]:
            raise InputError(name, f"its rows are not its columns: none is {first_few(absent)}.")
        if len(set(rows)) < len(rows):
            raise InputError(name, "has repeated ids, and its columns in another order.")
        values = values[:, [position_of[one] for one in rows]]
    return ForeignMatrix.of_array(name, values, rows or columns)


def _check_values(matrix: ForeignMatrix) -> None:
    def place(row: int, column: int) -> str:
        names = quoted(matrix.row_ids[row]), quoted(matrix.row_ids[column])
        return f"{matrix.values[row, column]:g} in row {names[0]}, column {names[1]}"

    largest = 0.0
    for start, band in matrix.bands():
        if not np.isfinite(band).all():
            row, column = np.argwhere(~np.isfinite(band))[0]
            raise InputError(matrix.path, f"has {place(start + row, column)}.")
        largest = max(largest, float(abs(band).max()))
    if largest and abs(matrix.row_self).max() <= 1e-6 * largest:
        raise InputError(
            matrix.path,
            "has zeros on its diagonal, so it holds distances, not similarities. "
            "Convert them, as with exp(-γd²).",
        )
    tiles = list(strips(matrix.shape[0], 1024))
    for at, rows in enumerate(tiles):
        for columns in tiles[: at + 1]:
            gap = np.subtract(
                matrix.values[rows, columns], matrix.values[columns, rows].T, dtype=float
            )
            if len(uneven := np.argwhere(abs(gap) > _ROUNDING * largest)):
                row, column = uneven[0] + (rows.start, columns.start)
                cause = f"it has {place(row, column)}, but {place(column, row)}"
                raise InputError(matrix.path, f"is not symmetric: {cause}. Use (K + Kᵀ) / 2.")
