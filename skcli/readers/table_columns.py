"""Which columns of a table hold the records, the ids and the labels."""

import re
from dataclasses import replace
from typing import NamedTuple

from skcli.errors import InputError, first_few, quoted, warn
from skcli.readers.column_names import ID_NAMES, LABEL_NAMES, RECORD_NAMES, plain
from skcli.readers.format import AsInTraining, ReadOptions
from skcli.readers.tables import Table
from skcli.records.bulk import are_sequences
from skcli.records.collection import Kind
from skcli.records.label_values import is_number

# Such as "Molecule ChEMBL ID", "compound_id", "PubChem CID" and "geneId".
_ENDS_AS_AN_ID = re.compile(r"(?i:(?:^|[\W_])(?:c?id|accession|identifier))$|[a-z]I[dD]$")


class Columns(NamedTuple):
    kind: Kind
    content: int
    ids: int | None
    labels: int | None

    def named(self, table: Table) -> dict[str, str]:
        """For the summary and the metadata, under the names of the options that choose them."""
        roles = {"column": self.content, "id_column": self.ids, "label_column": self.labels}
        return {role: table.title(index) for role, index in roles.items() if index is not None}


def label_choice(options: ReadOptions) -> str | None:
    """With --labels, the label column is one of that file's."""
    return options.label_column if options.labels is None else None


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    trained = options.trained_column if isinstance(options, AsInTraining) else None
    if options.column is None and trained in (table.header or ()):
        options = replace(options, column=trained)
    choice = label_choice(options)
    ids = None if options.id_column is None else table.chosen(options.id_column, "--id-column")
    labels = None if choice is None else table.chosen(choice, "--label-column")
    kind, content = _record_column(table, options, {ids, labels})
    if ids is None and table.named(ID_NAMES) not in (content, labels):
        ids = table.named(ID_NAMES)
    if labels is None and table.named(LABEL_NAMES) not in (content, ids):
        labels = table.named(LABEL_NAMES)
    if table.header is None:
        ids, labels = _guess_roles(table, content, ids, labels)
    elif ids is None:
        ids = _column_named_like_ids(table, {content, labels})
    if options.column is None and kind == "sequences":
        _check_rivals(table, content, {ids, labels})
    if options.labels is not None or options.label_pattern is not None or options.label_by_file:
        labels = None
    return Columns(kind, content, ids, labels)


def _which_column(table: Table, reason: str = "") -> InputError:
    columns = first_few(table.header, 12) if table.header else f"1 to {table.width}"
    return InputError(
        table.name, f"{reason}which column holds the records? Give --column: {columns}."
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
    sizes = {i: _size(table.column(i)) for i in range(table.width) if i not in taken}
    if table.header is not None:
        roles = (table.named(ID_NAMES), table.named(LABEL_NAMES))
        sizes = {index: size for index, size in sizes.items() if index not in roles} or sizes
    ranked = sorted(sizes, key=sizes.__getitem__, reverse=True)
    # Ids can be longer than short sequences, so length alone does not put records first.
    clear = len(ranked) == 1 or (len(ranked) > 1 and sizes[ranked[0]] >= 2 * sizes[ranked[1]])
    if not clear and kinds[0] == "sequences":
        sequences = [index for index in ranked if are_sequences(table.column(index))]
        if len(sequences) > 1:
            raise _which_column(table)
        if sequences:
            return kinds[0], sequences[0]
    if not clear and table.header is None and table.width == 2 and ranked == [0, 1]:
        return kinds[0], 1
    if not clear:
        raise _which_column(table)
    if table.header is not None and len(ranked) > 1:
        chosen = quoted(table.header[ranked[0]])
        warn(f"{table.name}: reading the longest column, {chosen}. --column picks another.")
    return kinds[0], ranked[0]


def _size(cells: list[str]) -> int:
    """Without the longest cell, which must not decide alone."""
    lengths = list(map(len, cells))
    return sum(lengths) - (max(lengths) if len(lengths) > 2 else 0)


def _check_rivals(table: Table, content: int, taken: set[int | None]) -> None:
    """Paired data, such as receptors and their peptides, has several columns of sequences."""
    others = [index for index in range(table.width) if index != content and index not in taken]
    rivals = [index for index in others if are_sequences(table.column(index))]
    if not rivals:
        return
    rival = max(rivals, key=lambda index: len(set(table.column(index))))
    own, other = quoted(table.title(content)), quoted(table.title(rival))
    if 2 * len(set(table.column(content))) <= len(set(table.column(rival))):
        raise _which_column(table, f"{own} repeats itself and {other} holds sequences too, so ")
    warn(
        f"{table.name}: reading column {own}, but {other} holds sequences too. --column picks one."
    )


def _column_named_like_ids(table: Table, taken: set[int | None]) -> int | None:
    for index, name in enumerate(table.header or []):
        if (
            index not in taken
            and _ENDS_AS_AN_ID.search(name)
            and 2 * len(set(table.column(index))) > len(table.rows)
        ):
            return index
    return None


def _guess_roles(
    table: Table, content: int, ids: int | None, labels: int | None
) -> tuple[int | None, int | None]:
    """Without a header, distinct values are the ids; repeats or measurements, the labels."""
    for index in sorted(set(range(table.width)) - {content, ids, labels}):
        cells = table.column(index)
        distinct = set(cells)
        fractions = sum(not cell.isdecimal() and is_number(cell) for cell in cells[:200])
        if len(distinct) == len(cells) and 2 * fractions <= len(cells[:200]):
            ids = index if ids is None else ids
        elif labels is None and any(distinct):
            labels = index
    return ids, labels
