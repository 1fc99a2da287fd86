"""A delimited file as a header and rows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass

from skcli.errors import InputError, first_few, quoted, suggestion, warn
from skcli.files.source import Source
from skcli.readers.column_names import ANY_RECORD_NAMES, ID_NAMES, KNOWN_NAMES, plain
from skcli.readers.delimited import Row, find_delimiter, split_rows
from skcli.readers.headings import heads_numbers, heads_sequences
from skcli.readers.workbooks import is_workbook, sheet_rows
from skcli.records.bulk import are_sequences
from skcli.records.label_values import is_number
from skcli.records.missing import is_missing_mark

_MAX_TITLE_ROWS = 20
_NOTE = re.compile(r"#+ [^\t,;]*[\s,;]*")


@dataclass(frozen=True)
class Table:
    """Every row has `width` cells. Titles and empty rows are gone."""

    name: str
    header: list[str] | None
    rows: list[Row]
    width: int

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def title(self, index: int) -> str:
        """The column's name, or else its number."""
        return (self.header[index] if self.header else "") or str(index + 1)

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


def read_table(
    source: Source, names: Iterable[str | None] = (), sheet: str | None = None, side: bool = False
) -> Table:
    """`names` are column names that the caller expects, besides the obvious ones.

    A `side` table, such as one of labels, heeds `sheet` only if it has several.
    """
    expected = [name for name in names if name]
    known = KNOWN_NAMES | {plain(name) for name in expected if not name.isdecimal()}
    if is_workbook(source):
        lines, rows = [], sheet_rows(source, sheet, side)
    else:
        lines = without_preamble([line for _, line in source.lines()])
        rows = split_rows(source.name, lines, find_delimiter(lines), source.reject)
    if not rows:
        return Table(source.name, None, [], 0)
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    start: int | None
    if lines and _lacks_corner(lines, rows):
        rows[0].cells.insert(0, "")
        width, start = len(rows[0].cells), 0
    else:
        start = _header_position(rows, width, known)
    header = None if start is None else rows[start].cells
    if start is not None:
        rows, width = rows[start + 1 :], len(rows[start].cells)
        rows = _without_repeats(source, header or [], rows)
    else:
        while len(rows[0].cells) == 1 < width and _reads_as_title(rows[0].cells[0]):
            line, (text,) = rows.pop(0)
            warn(f"{source.name}, line {line}: skipped {quoted(text)} as a title.")
    table = Table(source.name, header, _fitted(source, rows, width), width)
    if "1" not in expected:
        _settle_row_names(table)
    return table


def _without_repeats(source: Source, header: list[str], rows: list[Row]) -> list[Row]:
    """Files that were joined end to end each bring their header."""
    names = [name for name in map(plain, header) if name]
    if len(names) < 2 and not ANY_RECORD_NAMES.intersection(names):
        return rows
    # The last cell has no byte-order mark in front, and is a quick test for a million rows.
    last = max(index for index, cell in enumerate(header) if cell)
    spellings = {cell.lower() for cell in header if cell}
    repeats = []
    for line, cells in rows:
        if len(cells) > last and cells[last].lower().lstrip("\ufeff") in spellings:
            found = [name for name in map(plain, cells) if name]
            if found == names:
                repeats.append(line)
            elif sorted(found) == sorted(names):
                raise source.error("repeats the header, with the columns in another order.", line)
    if not repeats:
        return rows
    more = f", and {len(repeats) - 1:,} more" if len(repeats) > 1 else ""
    warn(f"{source.name}, line {repeats[0]}: skipped a repeat of the header{more}.")
    dropped = set(repeats)
    return [row for row in rows if row.line not in dropped]


def _fitted(source: Source, rows: list[Row], width: int) -> list[Row]:
    advice = "Put quotes around a cell that holds the separator."
    if all(len(row.cells) == width + 1 for row in rows):
        advice += " If the first column is R's row names, give it a name in the header."
    kept = []
    for row in rows:
        line, cells = row
        if any(cells[width:]):
            cause = f"has {len(cells)} cells, but the table has {width} columns."
            source.reject(source.error(f"{cause} {advice}", line))
        else:
            cells[:] = cells[:width] + [""] * (width - len(cells))
            kept.append(row)
    return kept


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
    if len(cells) > 1 or plain(cells[0]) in ANY_RECORD_NAMES:
        below = [row for row in below if row != cells]
    columns = [
        (cell, [row[index] for row in below if index < len(row) and row[index]])
        for index, cell in enumerate(cells)
        if cell
    ]
    names = [(cell, column) for cell, column in columns if len(cell) <= 40 and cell not in column]
    obvious = sum(plain(cell) in known for cell, _ in names)
    if obvious > 1:
        return True
    # A row with a sequence above sequences is a record, whatever its other cells hold.
    # So is a row with a label that recurs below.
    recurs = any(cell in column for cell, column in columns)
    if any(
        (recurs if plain(cell) in known else are_sequences([cell])) and are_sequences(column)
        for cell, column in columns
    ):
        return False
    if obvious:
        return True
    names = [(cell, column) for cell, column in names if len(column) >= 2]
    if len(cells) > 1 and any(heads_numbers(cell, column) for cell, column in names):
        return True
    if recurs or any(map(is_number, cells)):
        return False
    return any(heads_sequences(cell, column) or _is_name(cell, column) for cell, column in names)


def _is_name(cell: str, column: list[str]) -> bool:
    """A short word above long runs of capitals, too short to be one of them in lower case."""
    short = cell.islower() and cell.isalpha() and len(cell) < min(map(len, column))
    return short and not is_missing_mark(cell) and column[0].isupper() and are_sequences(column)
