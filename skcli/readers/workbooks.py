"""The cells of a spreadsheet: xlsx, xlsb, xls or ods."""

import io
from datetime import datetime, time
from typing import Any

from skcli.errors import first_few, quoted, suggestion
from skcli.files.compression import MAX_EXPANSION_RATIO, expands_too_far
from skcli.files.source import Source
from skcli.readers.delimited import Row
from skcli.runtime.extras import require

EXTENSIONS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_MEMBERS = (b"xl/workbook", b"xl/worksheets", b"xl/_rels", b"xl/theme", b"opendocument.spreadsheet")


def is_workbook(source: Source) -> bool:
    start, named = source.magic, source.extension in EXTENSIONS
    if start.startswith(b"PK\x03\x04"):
        return named or any(member in start for member in _MEMBERS)
    old_office = start.startswith(b"\xd0\xcf\x11\xe0")
    return old_office and (named or "Workbook".encode("utf-16-le") in start)


def cell_text(value: Any) -> str:
    """As a spreadsheet shows it, which keeps every number as a float."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value).strip()


def sheet_rows(source: Source, choice: str | None, only_if_several: bool = False) -> list[Row]:
    """The rows that are not empty, numbered as the spreadsheet numbers them."""
    sheets, hidden = _sheets(source)
    filled = [name for name, rows in sheets.items() if any(c != "" for row in rows for c in row)]
    filled = [name for name in filled if name not in hidden] or filled
    if choice is not None and not (only_if_several and len(filled) == 1):
        name = _chosen(source, list(sheets), choice)
    elif len(filled) > 1:
        raise source.error(f"which sheet holds the data? Give --sheet: {first_few(filled, 12)}.")
    elif not filled:
        return []
    else:
        name = filled[0]
    source.details["sheet"] = name
    rows = [Row(line, list(map(cell_text, row))) for line, row in enumerate(sheets[name], 1)]
    rows = [row for row in rows if any(row.cells)]
    margin = min((next(i for i, c in enumerate(row.cells) if c) for row in rows), default=0)
    return [Row(line, cells[margin:]) for line, cells in rows]


def _chosen(source: Source, names: list[str], choice: str) -> str:
    alike = [name for name in names if name.strip().casefold() == choice.strip().casefold()]
    if alike:
        return choice if choice in alike else alike[0]
    if choice.isdecimal() and len(choice) < 9 and 1 <= int(choice) <= len(names):
        return names[int(choice) - 1]
    cause = f"--sheet {quoted(choice)} is not a sheet. The sheets are {first_few(names, 12)}."
    raise source.error(cause + suggestion(choice, names))


def _sheets(source: Source) -> tuple[dict[str, list[list[Any]]], set[str]]:
    """Every sheet's values, and the names of the hidden sheets."""
    import zipfile

    calamine = require("python_calamine", "formats", f"{source.name}: reading a spreadsheet")
    image = source.read_bytes()
    try:
        if image.startswith(b"PK"):
            expanded = sum(one.file_size for one in zipfile.ZipFile(io.BytesIO(image)).infolist())
            if expands_too_far(len(image), expanded):
                raise ValueError(f"it expands to more than {MAX_EXPANSION_RATIO} times its size")
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(image))
        listed = [
            one for one in book.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        sheets = {
            one.name: book.get_sheet_by_name(one.name).to_python(skip_empty_area=False)
            for one in listed
        }
    except (calamine.CalamineError, zipfile.BadZipFile, ValueError, OSError) as error:
        raise source.error(f"is not a readable spreadsheet: {error}.") from error
    return sheets, {one.name for one in listed if one.visible != calamine.SheetVisibleEnum.Visible}
