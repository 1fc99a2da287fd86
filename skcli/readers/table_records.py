"""Records in a column of a CSV or TSV file."""

import re
from dataclasses import replace

from skcli.errors import counted, quoted, warn
from skcli.files.source import Source
from skcli.readers import workbooks
from skcli.readers.column_names import ANY_RECORD_NAMES, KNOWN_NAMES
from skcli.readers.delimited import (
    find_delimiter,
    has_spaced_columns,
    header_delimiter,
    spaced_header,
)
from skcli.readers.families import parse_cells
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.table_columns import choose_columns, label_choice
from skcli.readers.tables import read_table, without_preamble
from skcli.records.bulk import are_sequences
from skcli.records.records import Records
from skcli.records.texts import Texts

_BARE_CELL = re.compile(r'[\w"*.:|\-]+|[\d" ]+')
_EXTENSIONS = (".csv", ".tsv", ".tab")


def recognise(source: Source) -> Confidence:
    lines = [line for line in without_preamble(source.head_lines) if line]
    delimiter = find_delimiter(lines)
    if delimiter == "\t" or header_delimiter(lines):
        return Confidence.LIKELY
    if delimiter == " " and ANY_RECORD_NAMES.intersection(spaced_header(lines)):
        return Confidence.LIKELY
    if delimiter == " " and has_spaced_columns(lines):
        return Confidence.LIKELY
    if delimiter in (",", ";") and len(lines) > 1:
        # Prose has commas too, but not equally many on each line, between bare words and numbers.
        rows = [line.split(delimiter) for line in lines]
        if len(set(map(len, rows))) == 1 and all(_BARE_CELL.fullmatch(c) for r in rows for c in r):
            return Confidence.LIKELY
        if any(are_sequences([r[i] for r in rows if i < len(r)]) for i in range(len(rows[-1]))[:9]):
            return Confidence.LIKELY
    return Confidence.POSSIBLE if lines and source.extension in _EXTENSIONS else Confidence.NO


def recognise_workbook(source: Source) -> Confidence:
    return Confidence.CERTAIN if workbooks.is_workbook(source) else Confidence.NO


def read(source: Source, options: ReadOptions) -> Records:
    names = [options.column, options.id_column, label_choice(options)]
    table = read_table(source, names, options.sheet)
    if not table.rows:
        return Records(Texts([]), [])
    if table.header and table.width == 1 and not any(names) and table.named(KNOWN_NAMES) is None:
        warn(f"{source.name}: skipped {quoted(table.header[0])} as a heading.")
    columns = choose_columns(table, options)
    lines = [row.line for row in table.rows]
    data, kept = parse_cells(source, columns.kind, table.column(columns.content), lines)
    table = replace(table, rows=[table.rows[at] for at in kept])
    if columns.labels is not None and not any(table.column(columns.labels)):
        columns = columns._replace(labels=None)
    source.details |= columns.named(table)
    if isinstance(data, Texts) and (empty := [at for at, s in enumerate(data.strings) if not s]):
        more = f", and so will {counted(len(empty) - 1, 'more row')}" if len(empty) > 1 else ""
        cause = f"this row has no sequence. It will be an empty record{more}."
        warn(str(source.error(cause, table.rows[empty[0]].line)))
    return Records(
        data,
        [""] * len(data) if columns.ids is None else table.column(columns.ids),
        labels=None if columns.labels is None else table.column(columns.labels),
        lines=[row.line for row in table.rows],
    )


FORMAT = Format("table", None, _EXTENSIONS, recognise, read)
WORKBOOK = Format("xlsx", None, workbooks.EXTENSIONS, recognise_workbook, read)
