"""Labels from a file, from headers, or from file names."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from skcli.errors import InputError, counted, first_few, quoted, warn
from skcli.files.source import Location, Source
from skcli.readers.column_names import ID_NAMES, LABEL_NAMES, plain
from skcli.readers.delimited import Row
from skcli.readers.tables import Table, read_table
from skcli.records.label_values import settled, value_of
from skcli.records.records import Records


def labels_from_headers(name: str, records: Records, pattern: str, skip_bad: bool) -> list[str]:
    search = re.compile(pattern).search
    matches = [search(header) for header in records.headers or records.ids]
    labels = [match[1] if match else None for match in matches]
    if None in labels and not (skip_bad and any(labels)):
        ids = records.numbered().ids
        missed = [ids[at] for at, label in enumerate(labels) if label is None]
        cause = f"--label-pattern matches nothing in {counted(len(missed), 'header')}"
        raise InputError(name, f"{cause}: {first_few(missed)}.")
    return [label or "" for label in labels]


class LabelFile:
    """Labels by id (a table) or by order (one a line)."""

    def __init__(
        self,
        location: Location,
        column: str | None = None,
        sheet: str | None = None,
        skip_bad: bool = False,
        raw: bool = False,
    ) -> None:
        with Source(location) as source:
            self._table = read_table(source, [column], sheet, side=True)
        if not self._table.rows:
            raise source.error("has no labels.")
        self.name, self.is_workbook = source.name, "sheet" in source.details
        #: What was read, for the summary and the metadata.
        self.details = {"labels": source.name}
        self._choice, self._skip_bad, self._raw = column, skip_bad, raw
        self._unused: dict[str, None] | None = None

    def labels(self, ids: list[str]) -> list[str]:
        """As they are spelt. Every record must have one."""
        labels, lines = self.found(ids)
        if unlisted := [name for name, line in zip(ids, lines, strict=True) if line is None]:
            raise self._unlisted(unlisted)
        if "" in labels:
            at = labels.index("")
            raise InputError(self.name, f"the label of {quoted(ids[at])} is empty.", lines[at])
        return labels

    def values(self, ids: list[str]) -> list[str]:
        """With one spelling for each value unless they are raw, and "" for a missing one."""
        labels, lines = self.found(ids)
        return labels if self._raw else settled(labels, lambda at: (self.name, lines[at]))

    def found(
        self, ids: list[str], positions: Sequence[int] = (), total: int = 0
    ) -> tuple[list[str], list[int | None]]:
        """Each record's label as it is spelt, or "", and its line.

        If records were left out, these have the given `positions` among `total`, if known.
        """
        if total > len(ids) and not positions and _are_numbered(ids):
            cause = "cannot be matched to records without ids once some are left out."
            raise InputError(self.name, cause)
        if total > len(ids) and ids == [str(at + 1) for at in positions]:
            labels, lines = self.found([str(at + 1) for at in range(total)])
            return [labels[at] for at in positions], [lines[at] for at in positions]
        table = _with_spaced_columns(self._table, ids)
        chosen = None if self._choice is None else table.chosen(self._choice, "--label-column")
        id_column = _id_column(table, ids, chosen)
        if table.header is not None and id_column is not None and table.header[id_column] in ids:
            # A record whose label only looked like a column name.
            first = Row(table.rows[0].line - 1, table.header)
            table = Table(table.name, None, [first, *table.rows], table.width)
        column = _label_column(table, id_column) if chosen is None else chosen
        if id_column is None and set(table.column(column)) == set(ids) and table.header:
            raise InputError(table.name, "lists the ids, but has no column of labels.")
        rows: Sequence[Row | None]
        if id_column is None and total > len(ids):
            if not positions:
                cause = "lists labels in order, but it is not known which records were left out."
                raise InputError(table.name, f"{cause} Give it a column of ids.")
            every = _in_order(table, [f"record {at + 1}" for at in range(total)])
            rows = [every[at] for at in positions]
        elif id_column is None:
            rows = _in_order(table, ids)
        elif table.column(id_column) == ids:
            rows, self._unused = table.rows, {}
        else:
            rows = self._by_id(table, ids, id_column, column)
        if table.width > 1:
            self.details["label_column"] = table.title(column)
        return [row.cells[column] if row else "" for row in rows], [
            row.line if row else None for row in rows
        ]

    def lists(self, ids: list[str]) -> bool:
        """Whether the file is a table that names all these records."""
        table = _with_spaced_columns(self._table, ids)
        column = _id_column(table, ids, None)
        # Records that were merely numbered would get the labels of other records.
        if column is None or _are_numbered(ids):
            return False
        return _count_found(table.column(column), ids) == len(ids)

    def warn_of_unused(self) -> None:
        if self._unused:
            extra = list(self._unused)
            cause = f"no record for {counted(len(extra), 'id')}: {first_few(extra)}."
            warn(f"{self._table.name}: {cause}")

    def _by_id(self, table: Table, ids: list[str], id_column: int, column: int) -> list[Row | None]:
        listed: dict[str, Row] = {}
        for row in table.rows:
            first = listed.setdefault(row.cells[id_column], row)
            one, other = first.cells[column], row.cells[column]
            if one != other and (self._raw or value_of(one) != value_of(other)):
                cause = f"{quoted(row.cells[id_column])} has another label on line {first.line}."
                raise InputError(table.name, cause, row.line)
        keys = _matching_keys(list(listed), ids)
        missing = [name for name, key in zip(ids, keys, strict=True) if key is None]
        # A few gaps are missing labels. More are a sign of the wrong file, or of other ids.
        if len(missing) == len(ids) or (2 * len(missing) > len(ids) and not self._skip_bad):
            raise self._unlisted(missing)
        used = set(keys)
        unused = listed if self._unused is None else self._unused
        self._unused = {key: None for key in unused if key not in used}
        return [None if key is None else listed[key] for key in keys]

    def _unlisted(self, ids: list[str]) -> InputError:
        cause = f"has no label for {counted(len(ids), 'record')}: {first_few(ids)}."
        return InputError(self.name, cause)


def _matching_keys(keys: list[str], ids: list[str]) -> list[str | None]:
    """Each id's key: itself, or else the only one with the same accession or file name."""
    exact = set(keys)
    if exact.issuperset(ids):
        return list(ids)
    stems: dict[str, str | None] = {}
    for key in exact:
        for short in _short_names(key):
            stems[short] = None if short in stems else key
    return [
        name if name in exact else next(filter(None, map(stems.get, _short_names(name))), None)
        for name in ids
    ]


def _short_names(name: str) -> list[str]:
    """UniProt's sp|P12345|NAME_HUMAN goes by either part, and ref|NP_000509.1| by its accession."""
    if match := re.fullmatch(r">?(?:sp|tr|ref|gb|emb|dbj)\|([^|]+)\|?([^|]*)", name):
        return list(dict.fromkeys(filter(None, match.groups())))
    return [_stem(name)]


def _stem(name: str) -> str:
    path = PurePath(name.removeprefix(">"))
    # A numeric suffix is a version, as in NP_000509.1, and part of the id.
    return path.stem if re.fullmatch(r"\.[A-Za-z][A-Za-z0-9]{1,6}", path.suffix) else path.name


def _count_found(keys: list[str], ids: list[str]) -> int:
    return sum(key is not None for key in _matching_keys(keys, ids))


def _with_spaced_columns(table: Table, ids: list[str]) -> Table:
    """Lines such as "id label" are two columns if their first words are the ids."""
    if table.width != 1:
        return table
    rows = [Row(line, cells[0].split(None, 1)) for line, cells in table.rows]
    if all(len(row.cells) == 2 for row in rows) and {row.cells[0] for row in rows} >= set(ids):
        return Table(table.name, None, rows, 2)
    return table


def _id_column(table: Table, ids: list[str], label_column: int | None) -> int | None:
    named = table.named(ID_NAMES)
    first = int(table.has_row_numbers and not set(table.column(0)).issuperset(ids))
    if table.width - first == 1:
        return None
    others = [index for index in range(first, table.width) if index not in (label_column, named)]
    if named is not None and named != label_column:
        others.insert(0, named)
    best, best_found = None, 0
    for index in others:
        cells = table.column(index)
        # Numeric labels can look like the ids of numbered records, but they repeat.
        plausible = index == named or cells == ids or len(set(cells)) > 0.9 * len(cells)
        found = _count_found(cells, ids) if plausible else 0
        if found > best_found:
            best, best_found = index, found
        if found == len(ids):
            break
    if best is not None:
        return best
    if named is not None and named != label_column:
        return named
    # No id matches. A first column that reads as ids makes that an error, not labels by order.
    distinct = len(set(table.column(first))) == len(table.rows) and not _are_numbered(ids)
    return first if label_column != first and (table.header is None or distinct) else None


def _are_numbered(ids: list[str]) -> bool:
    """Whether the records had no ids of their own."""
    return all(name == str(number) for number, name in enumerate(ids, 1))


def _label_column(table: Table, id_column: int | None) -> int:
    if (named := table.named(LABEL_NAMES)) not in (None, id_column):
        return named
    columns = range(table.has_row_numbers, table.width)
    others = [index for index in columns if index != id_column and any(table.column(index))] or [0]
    if len(others) > 1:
        which = quoted(table.header[others[0]]) if table.header else others[0] + 1
        warn(f"{table.name}: taking the labels from column {which}. --label-column picks another.")
    return others[0]


def _without_heading(table: Table, count: int) -> list[Row]:
    """In a single column, only the count tells a heading from a label such as "target"."""
    rows, (first,) = table.rows, table.rows[0].cells
    if table.header is not None:
        certain = len(rows) != count - 1 or plain(table.header[0]) in ("label", "labels", "class")
        return rows if certain else [Row(rows[0].line - 1, table.header), *rows]
    if len(rows) == count + 1 and first[0].isalpha() and table.column(0).count(first) == 1:
        repeats = len(set(table.column(0))) < len(rows)
        if repeats:
            warn(f"{table.name}, line {rows[0].line}: skipped {quoted(first)} as a heading.")
            return rows[1:]
    return rows


def _in_order(table: Table, ids: list[str]) -> list[Row]:
    rows = table.rows
    if table.width == 1:
        rows = _without_heading(table, len(ids))
    if len(rows) < len(ids):
        detail = f"none for {first_few(ids[len(rows) :])}"
    elif len(rows) > len(ids):
        detail = f"the extra ones start on line {rows[len(ids)].line}"
    else:
        return rows
    counts = f"has {counted(len(rows), 'label')} for {counted(len(ids), 'record')}"
    raise InputError(table.name, f"{counts}: {detail}.")
