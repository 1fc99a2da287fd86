"""Records in a column of a CSV or TSV file."""

import re
from dataclasses import replace

from skcli.errors import InputError, first_few, quoted, warn
from skcli.files.source import Source
from skcli.readers.column_names import ANY_RECORD_NAMES, ID_NAMES, LABEL_NAMES, RECORD_NAMES, plain
from skcli.readers.delimited import find_delimiter, header_delimiter, spaced_header
from skcli.readers.families import parse_cells
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.tables import Table, read_table, without_preamble
from skcli.records.collection import Kind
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
    # Prose has commas too, but not equally many on each line, between bare words and numbers.
    if delimiter in (",", ";") and len({line.count(delimiter) for line in lines}) == 1:
        cells = (cell for line in lines for cell in line.split(delimiter))
        if len(lines) > 1 and all(map(_BARE_CELL.fullmatch, cells)):
            return Confidence.LIKELY
    return Confidence.POSSIBLE if lines and source.extension in _EXTENSIONS else Confidence.NO


def read(source: Source, options: ReadOptions) -> Records:
    # With --labels, the label column is one of that file's.
    label_choice = options.label_column if options.labels is None else None
    table = read_table(source, [options.column, options.id_column, label_choice])
    if not table.rows:
        return Records(Texts([]), [])
    ids = None if options.id_column is None else table.chosen(options.id_column, "--id-column")
    labels = None if label_choice is None else table.chosen(label_choice, "--label-column")
    kind, content = _record_column(table, options, {ids, labels})
    if ids is None and table.named(ID_NAMES) not in (content, labels):
        ids = table.named(ID_NAMES)
    if labels is None and table.named(LABEL_NAMES) not in (content, ids):
        labels = table.named(LABEL_NAMES)
    if table.header is None:
        ids, labels = _guess_roles(table, content, ids, labels)

    data, kept = parse_cells(source, kind, table.column(content), [row.line for row in table.rows])
    table = replace(table, rows=[table.rows[at] for at in kept])
    return Records(
        data,
        [""] * len(data) if ids is None else table.column(ids),
        labels=None if labels is None or not any(table.column(labels)) else table.column(labels),
    )


def _record_column(table: Table, options: ReadOptions, taken: set[int | None]) -> tuple[Kind, int]:
    kinds = list(RECORD_NAMES) if options.kind is None else [options.kind]
    if options.column is not None:
        index = table.chosen(options.column, "--column")
        name = plain(table.header[index]) if table.header else ""
        return next((kind for kind in kinds if name in RECORD_NAMES[kind]), kinds[0]), index
    for kind in kinds:
        if (named := table.named(RECORD_NAMES[kind])) is not None:
            return kind, named
    sizes = {i: sum(map(len, table.column(i))) for i in range(table.width) if i not in taken}
    if table.header is not None:
        roles = (table.named(ID_NAMES), table.named(LABEL_NAMES))
        sizes = {index: size for index, size in sizes.items() if index not in roles} or sizes
    ranked = sorted(sizes, key=sizes.__getitem__, reverse=True)
    if table.header is None and table.width == 2 and ranked[:1] == [0] and 1 in sizes:
        # Ids can be longer than short sequences, so length alone does not put records first.
        ranked = ranked if sizes[0] >= 2 * sizes[1] else [1]
    if not ranked or (len(ranked) > 1 and sizes[ranked[0]] < 2 * sizes[ranked[1]]):
        columns = first_few(table.header, 12) if table.header else f"1 to {table.width}"
        raise InputError(table.name, f"which column holds the records? Give --column: {columns}.")
    if table.header is not None and len(ranked) > 1:
        chosen = quoted(table.header[ranked[0]])
        warn(f"{table.name}: reading the longest column, {chosen}. --column picks another.")
    return kinds[0], ranked[0]


def _guess_roles(
    table: Table, content: int, ids: int | None, labels: int | None
) -> tuple[int | None, int | None]:
    """Without a header, a column of distinct values has the ids; one that repeats, the labels."""
    for index in sorted(set(range(table.width)) - {content, ids, labels}):
        distinct = set(table.column(index))
        if len(distinct) == len(table.rows):
            ids = index if ids is None else ids
        elif labels is None and any(distinct):
            labels = index
    return ids, labels


FORMAT = Format("table", None, _EXTENSIONS, recognise, read)
