"""A delimited file as a header and rows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass

from skcli.errors import InputError, first_few, quoted, suggestion, warn
from skcli.files.source import Source
from skcli.readers.column_names import ID_NAMES, KNOWN_NAMES, plain
from skcli.readers.delimited import Row, find_delimiter, split_rows

_MAX_TITLE_ROWS = 20
_NOTE = re.compile(r"#+ [^\t,;]*[\s,;]*")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Table:
    """Every row has `width` cells. Titles and empty rows are gone."""

    name: str
    header: list[str] | None
    rows: list[Row]
    width: int

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def named(self, names: Iterable[str]) -> int | None:
        """The column with the earliest of these names, in any case and spacing."""
        header = [plain(cell) for cell in self.header or []]
        return next((header.index(name) for name in names if name in header), None)

    @property
    def has_row_numbers(self) -> bool:
        """Whether the first column is the nameless count that pandas and R put there."""
        return bool(self.header and not self.header[0] and _counts_rows(self.column(0)))

    def chosen(self, choice: str, flag: str) -> int:
        """The column that an option gives by name, or by number from 1."""
        if self.header and choice in self.header:
            return self.header.index(choice)
        if (index := self.named([plain(choice)])) is not None:
            return index
        if choice.isdecimal() and len(choice) < 9 and 1 <= int(choice) <= self.width:
            return int(choice) - 1
        columns = first_few(self.header, 12) if self.header else f"1 to {self.width}"
        hint = suggestion(choice, self.header or [])
        cause = f"{flag} {quoted(choice)} is not a column. The columns are {columns}.{hint}"
        raise InputError(self.name, cause)


def read_table(source: Source, names: Iterable[str | None] = ()) -> Table:
    """`names` are column names that the caller expects, besides the obvious ones."""
    expected = [name for name in names if name]
    known = KNOWN_NAMES | {plain(name) for name in expected if not name.isdecimal()}
    lines = without_preamble([line for _, line in source.lines()])
    rows = split_rows(source.name, lines, find_delimiter(lines))
    if not rows:
        return Table(source.name, None, [], 0)
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    start: int | None
    if _lacks_corner(lines, rows):
        rows[0].cells.insert(0, "")
        width, start = len(rows[0].cells), 0
    else:
        start = _header_position(rows, width, known)
    header = None if start is None else rows[start].cells
    if start is not None:
        rows, width = rows[start + 1 :], len(rows[start].cells)
    else:
        while len(rows[0].cells) == 1 < width and _reads_as_title(rows[0].cells[0]):
            line, (text,) = rows.pop(0)
            warn(f"{source.name}, line {line}: skipped {quoted(text)} as a title.")
    _fit(source, rows, width)
    table = Table(source.name, header, rows, width)
    if "1" not in expected:
        _settle_row_names(table)
    return table


def _fit(source: Source, rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if any(cells[width:]):
            advice = "Put quotes around a cell that holds the separator."
            if all(len(row.cells) == width + 1 for row in rows):
                advice += " If the first column is R's row names, give it a name in the header."
            cause = f"has {len(cells)} cells, but the table has {width} columns."
            raise source.error(f"{cause} {advice}", line)
        cells[:] = cells[:width] + [""] * (width - len(cells))


def _lacks_corner(lines: list[str], rows: list[Row]) -> bool:
    """R's write.table quotes the names of rows and columns, and puts no cell above the former."""
    names = rows[0].cells
    return (
        len(rows) > 1
        and lines[rows[0].line - 1].count('"') == 2 * len(names)
        and all(
            len(cells) == len(names) + 1 and lines[line - 1].startswith('"')
            for line, cells in rows[1:]
        )
        and len({row.cells[0] for row in rows[1:]}) == len(rows) - 1
    )


def _settle_row_names(table: Table) -> None:
    """A first column without a name holds the ids, or else numbers that are no part of the data."""
    if not table.header or table.header[0] or not all(names := table.column(0)):
        return
    numbers, has_ids = all(map(str.isdecimal, names)), table.named(ID_NAMES) is not None
    if numbers and has_ids:
        for row in table.rows:
            row.cells[0] = ""
    elif not numbers and not has_ids:
        table.header[0] = "id"


def _counts_rows(cells: list[str]) -> bool:
    return any(all(cell == str(i) for i, cell in enumerate(cells, first)) for first in (0, 1))


def without_preamble(lines: list[str]) -> list[str]:
    """Blanks the "# note" lines at the top. One that has several cells may be the header."""
    for count, line in enumerate(lines):
        if line.strip() and not _NOTE.fullmatch(line):
            return [""] * count + lines[count:]
    return lines


def _reads_as_title(text: str) -> bool:
    return text.startswith("#") or " " in text


def _header_position(rows: list[Row], width: int, known: Set[str]) -> int | None:
    """The header is the first row that is about as full as the table, if it reads as names."""
    for position, (_, cells) in enumerate(rows[:_MAX_TITLE_ROWS]):
        filled = [cell for cell in cells if cell]
        below = [row.cells for row in rows[position + 1 : position + 200]]
        if not cells[0] and len(cells) == width and len(below) > 1:
            if _counts_rows([row[0] for row in below]) and all(cells[1:]):
                return position
            if len(cells) == 2 and plain(cells[1]) in known:
                return position
        if len(filled) >= min(2, width) and len(cells) >= width - 1:
            if _reads_as_header(cells, below, known):
                return position
            # A title can hold the separator, or stand above a single column.
            if not _reads_as_title(filled[0]) or position >= 2:
                return None
            following = below[0] if below else []
            if not any(plain(cell) in known for cell in following):
                return None
    return None


def _reads_as_header(cells: Sequence[str], below: list[list[str]], known: Set[str]) -> bool:
    for index, cell in enumerate(cells):
        column = [row[index] for row in below if index < len(row) and row[index]]
        if not cell or len(cell) > 40 or cell in column:
            continue
        if plain(cell) in known:
            return True
        if len(cells) > 1 and len(column) >= 2 and _stands_out(cell, column):
            return True
    return False


def _stands_out(cell: str, column: list[str]) -> bool:
    """A word above numbers, or a mixed-case word above long runs of capitals."""
    if all(_NUMBER.fullmatch(value) for value in column):
        return not _NUMBER.fullmatch(cell)
    capitals = all(value.isupper() and value.isalpha() and len(value) >= 8 for value in column)
    return capitals and not cell.isupper() and bool(set(cell.upper()) - set("ACGTUN"))
