"""Reads the tables of hits that BLAST, DIAMOND and MMseqs2 write."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.column_names import plain

_DATABASES = frozenset(
    ["lcl", "gi", "sp", "tr", "ref", "gb", "emb", "dbj", "pir", "prf", "tpg", "tpe", "tpd"]
)
_HEADINGS = re.compile(
    r"(q|query|record|seq(uence)?|id)[\s_.-]*(seq)?(id|acc|name)?[\s_.-]*(ver)?", re.IGNORECASE
)
# PSI-BLAST writes this line between the rows of a table.
_CONVERGED = "Search has CONVERGED!"
_NOT_TABLES = {
    ">": "is FASTA, not a table of neighbours. Give sequences to --unlabeled.",
    "<?xml": "is XML, not a table. Run BLAST with -outfmt 6.",
    **dict.fromkeys(
        ["BLASTP ", "BLASTN ", "PSIBLAST "], "is a BLAST report, not a table. Use -outfmt 6."
    ),
}
# The names of the aligned stretches' ends, in the tools' headers and in BLAST's "# Fields:".
_ENDS = [
    re.compile(f"({side}){end}|{end}(ofalignment)?in({side})")
    for side in ("q|query", "s|t|subject|target")
    for end in ("start", "end")
]
_USUAL_COLUMNS = [6, 7, 8, 9]


class Region(NamedTuple):
    """The neighbour's aligned symbols, as a slice takes them."""

    start: int
    stop: int
    #: Whether it is aligned to the record's other strand.
    reverse: bool


class Row(NamedTuple):
    line: int
    record: str
    neighbor: str
    region: Region | None


def read_hits(source: Source, regions: bool = False) -> Iterator[Row]:
    """A heading row is among them, without a region."""
    for start, cause in _NOT_TABLES.items():
        if source.head.lstrip().startswith(start):
            raise source.error(cause)
    separator = _separator(source.head_lines)
    title, started, named = None, False, None
    for number, line in source.lines():
        if regions and line.startswith("# Fields:"):
            named = _named_columns(source, number, line.removeprefix("# Fields:").split(","))
        if not line.strip(" \t,;") or line.lstrip().startswith(("#", _CONVERGED)):
            continue
        cells = _cells(line, separator, -1 if regions else 2)
        if len(cells) >= 2 and cells[0] and cells[1]:
            region = None
            if regions and is_heading(cells[0]) and not any(map(str.isdecimal, cells[2:])):
                named = _named_columns(source, number, cells)
            elif regions:
                region = _region(source, number, cells, named)
            started = True
            yield Row(number, cells[0], cells[1], region)
            continue
        error = source.error(
            f"expected a record's id and a neighbour's, found {quoted(line)}.", number
        )
        if started or title is not None:
            raise error
        title = error
    if title is not None and not started:
        raise title


def _named_columns(source: Source, line: int, names: list[str]) -> list[int]:
    """Those of the query's ends, if it has them, and of the neighbour's."""
    found = [
        next((at for at, name in enumerate(names) if end.fullmatch(plain(name))), -1)
        for end in _ENDS
    ]
    if -1 in found[2:]:
        raise source.error(
            "--regions needs the columns sstart and send (tstart and tend in MMseqs2), and this "
            "table has none of those names.",
            line,
        )
    return found[2:] if -1 in found else found


def _region(source: Source, line: int, cells: list[str], named: list[int] | None) -> Region:
    try:
        ends = [int(cells[at]) for at in named or _USUAL_COLUMNS]
        # Tables without names can have any columns. Counts before the ends are a sign of the usual.
        valid = min(ends) >= 1 and (named is not None or all(map(str.isdecimal, cells[3:6])))
    except (IndexError, ValueError):
        valid = False
    if not valid:
        columns = " and ".join(str(at + 1) for at in (named or _USUAL_COLUMNS)[-2:])
        raise source.error(
            f"--regions needs the hit's start and end, counted from 1, in columns {columns}. Use "
            "the search's default columns (BLAST's -outfmt 6), or a table that names them.",
            line,
        )
    start, end = ends[-2:]
    # BLAST turns the neighbour's ends round for the other strand, and MMseqs2 the query's.
    reverse = (start > end) != (len(ends) == 4 and ends[0] > ends[1])
    return Region(min(start, end) - 1, max(start, end), reverse)


def is_heading(record_id: str) -> bool:
    return bool(_HEADINGS.fullmatch(record_id))


def _separator(head_lines: Sequence[str]) -> str | None:
    """None stands for any white space. The first line may be a title, so the last one decides."""
    rows = [line for line in head_lines if not line.lstrip().startswith(("#", _CONVERGED))]
    if not rows:
        return "\t"
    return next((mark for mark in "\t;," if mark in rows[-1]), None)


def _cells(line: str, separator: str | None, splits: int) -> list[str]:
    cells = line.split(separator, splits)
    if separator and '"' in line and any(cell.lstrip().startswith('"') for cell in cells):
        start = line[: csv.field_size_limit()]
        cells = next(csv.reader([start], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def accession(name: str) -> str:
    """What is left of an id such as "sp|P69905|HBA_HUMAN" once a search tool has parsed it."""
    fields = [field for field in name.split("|") if field]
    if len(fields) >= 4 and fields[0] == "gi":
        fields = fields[2:]
    if len(fields) >= 2 and fields[0] in _DATABASES:
        return fields[1]
    if len(fields) >= 3 and fields[0] in ("gnl", "pdb"):
        return fields[2] if fields[0] == "gnl" else f"{fields[1]}_{fields[2]}"
    return name


class IdIndex:
    """Finds records by their id or, failing that, by its accession."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = ids
        self._by_accession: dict[str, list[int]] = defaultdict(list)
        for index, name in enumerate(ids):
            self._by_accession[accession(name) if "|" in name else name].append(index)
            # MMseqs2 drops the chain, which BLAST keeps.
            if name.startswith("pdb|"):
                self._by_accession[name.split("|")[1]].append(index)

    def find(self, name: str) -> list[int]:
        found = self._by_accession.get(accession(name) if "|" in name else name, [])
        if len(found) <= 1:
            return found
        return [index for index in found if self._ids[index] == name] or found
