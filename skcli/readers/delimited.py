"""Splitting delimited text into cells, whichever separator and quoting it has."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from skcli.errors import InputError
from skcli.readers.column_names import ID_NAMES, KNOWN_NAMES, plain
from skcli.records.bulk import are_sequences

#: Takes the fault of one row, and may let the reading go on.
Reject = Callable[[InputError], None]

DELIMITERS = "\t,;|"
_SAMPLE_LINES = 200
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_SPACED_CELL = re.compile(rf"{_QUOTED.pattern}|\S+")
_MARKDOWN_RULE = re.compile(r"(:?---+:?)?")


class Row(NamedTuple):
    line: int
    cells: list[str]


def find_delimiter(lines: list[str]) -> str | None:
    """The separator that cuts the most lines into the same number of cells, if one does."""
    filled = [line for line in lines[:_SAMPLE_LINES] if line.strip()]
    if declared := _declared_delimiter(filled):
        return declared
    if headed := header_delimiter(filled):
        return headed
    best, best_share = None, 0.5
    for delimiter in DELIMITERS:
        if not any(delimiter in line.rstrip() for line in filled):
            continue
        rows = _lenient_rows(filled, delimiter)
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        share = max(widths.values(), default=0) / len(rows)
        # Tabs are rare in text, so they win even where trailing empty cells were trimmed.
        if delimiter == "\t" and widths.total() > 0.5 * len(rows):
            return delimiter
        if share > best_share:
            best, best_share = delimiter, share
    return best or (" " if spaced_header(filled) or has_spaced_columns(filled) else None)


def has_spaced_columns(lines: list[str]) -> bool:
    """Whether most lines are a sequence beside a label or an id, and not one in blocks of ten."""
    rows = [line.split(None, 5) for line in lines[:_SAMPLE_LINES]]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    full = [row for row in rows if len(row) == width]
    if not 2 <= width <= 4 or 2 * len(full) <= len(rows):
        return False
    columns = list(zip(*full, strict=True))
    found = [at for at, column in enumerate(columns) if are_sequences(column)]
    if not found:
        return False
    in_blocks = len(set(map(len, columns[found[0]]))) == 1 and found[0] + 1 < width
    following = columns[found[0] + 1] if in_blocks else ()
    return not following or not all(
        cell.isalpha() and cell.isupper() == first.isupper() and len(first) % 10 == 0
        for first, cell in zip(columns[found[0]], following, strict=True)
    )


def spaced_header(lines: list[str]) -> list[str]:
    """The column names, if spaces part the columns, as R's write.table has it. Else none.

    Any text has spaces, so the first line must be quoted names, obvious ones, or an id's and more.
    """
    if len(lines) < 2 or len(header := _SPACED_CELL.findall(lines[0])) < 2:
        return []
    names, quoted = [plain(cell) for cell in header], all(map(_QUOTED.fullmatch, header))
    if not (quoted or names[0] in ID_NAMES or KNOWN_NAMES.issuperset(names)):
        return []
    rows = [_SPACED_CELL.findall(line) for line in lines[1:_SAMPLE_LINES]]
    if not quoted and any(plain(cells[0]) == names[0] for cells in rows):
        return []
    return names if set(map(len, rows)) in ({len(names)}, {len(names) + quoted}) else []


def header_delimiter(lines: list[str]) -> str | None:
    """The separator of the first line, titles aside, if that line has an obvious column name."""
    for line in lines[:6]:
        for delimiter in DELIMITERS:
            cells = line.split(delimiter)
            if len(cells) > 1 and KNOWN_NAMES.intersection(map(plain, cells)):
                # Prose can have such a word between commas too, but among whole phrases.
                return delimiter if all(len(cell.split()) <= 6 for cell in cells) else None
        if "\t" in line.strip():
            break
    return None


def _declared_delimiter(lines: list[str]) -> str | None:
    """Excel's "sep=;" line."""
    match = re.fullmatch(r'"?sep=(.)"? *', lines[0], re.IGNORECASE) if lines else None
    return match[1] if match else None


def _lenient_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    csv.field_size_limit(2**31 - 1)
    if delimiter == "\t":
        return [line.split("\t") for line in lines]
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def split_rows(
    name: str, lines: list[str], delimiter: str | None, reject: Reject | None = None
) -> list[Row]:
    """The rows that are not empty, with their cells trimmed."""
    if delimiter is None:
        rows = [Row(number, [_unquoted(line.strip())]) for number, line in enumerate(lines, 1)]
    elif delimiter == "\t" and not _needs_csv_rules(lines):
        rows = [Row(number, line.split("\t")) for number, line in enumerate(lines, 1)]
    else:
        rows = _csv_rows(name, lines, delimiter, reject)
    trimmed = [Row(line, [cell.strip() for cell in cells]) for line, cells in rows]
    filled = [row for row in trimmed if any(row.cells)]
    if delimiter == "|" and len(filled) > 1 and all(map(_MARKDOWN_RULE.fullmatch, filled[1].cells)):
        del filled[1]
    declared = _declared_delimiter([line for line in lines[:9] if line.strip()])
    return filled[1:] if declared else filled


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def _needs_csv_rules(lines: list[str]) -> bool:
    """Spreadsheets quote cells in TSV; most other programs leave quotes as part of the text."""
    cells = [cell.strip() for line in lines if '"' in line for cell in line.split("\t")]
    opening = [cell for cell in cells if cell.startswith('"')]
    if all(_QUOTED.fullmatch(cell) for cell in opening):
        return bool(opening)
    if len({line.count("\t") for line in lines if line.strip()}) == 1:
        return False
    try:
        return (
            len({len(row.cells) for row in _csv_rows("", lines, "\t") if len(row.cells) > 1}) == 1
        )
    except InputError:
        return False


def _csv_rows(
    name: str, lines: list[str], delimiter: str, reject: Reject | None = None
) -> list[Row]:
    csv.field_size_limit(2**31 - 1)
    rows, start = [], 1
    while True:
        done = start - 1
        ended = (line.rstrip(" ") + "\n" for line in islice(lines, done, None))
        reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                rows.append(Row(start, cells))
                start = done + reader.line_num + 1
            return rows
        except csv.Error as error:
            cause = (
                f"a quoted cell is not closed properly ({error}). Double the quotes inside a cell."
            )
            if reject is None:
                raise InputError(name, cause, start) from error
            reject(InputError(name, cause, start))
            start += 1
