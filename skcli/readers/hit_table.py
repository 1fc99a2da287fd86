"""Reads pairs of ids from the tables that BLAST, DIAMOND and MMseqs2 write."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from skcli.errors import quoted
from skcli.files.source import Source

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


def read_hits(source: Source) -> Iterator[tuple[int, str, str]]:
    """Each row's line number, record id and neighbour id, a heading row included."""
    for start, cause in _NOT_TABLES.items():
        if source.head.lstrip().startswith(start):
            raise source.error(cause)
    separator = _separator(source.head_lines)
    title, started = None, False
    for number, line in source.lines():
        if not line.strip(" \t,;") or line.lstrip().startswith(("#", _CONVERGED)):
            continue
        cells = _first_cells(line, separator)
        if len(cells) == 2 and all(cells):
            started = True
            yield number, cells[0], cells[1]
            continue
        error = source.error(
            f"expected a record's id and a neighbour's, found {quoted(line)}.", number
        )
        if started or title is not None:
            raise error
        title = error
    if title is not None and not started:
        raise title


def is_heading(record_id: str) -> bool:
    return bool(_HEADINGS.fullmatch(record_id))


def _separator(head_lines: Sequence[str]) -> str | None:
    """None stands for any white space. The first line may be a title, so the last one decides."""
    rows = [line for line in head_lines if not line.lstrip().startswith(("#", _CONVERGED))]
    if not rows:
        return "\t"
    return next((mark for mark in "\t;," if mark in rows[-1]), None)


def _first_cells(line: str, separator: str | None) -> list[str]:
    cells = line.split(separator, 2)[:2]
    if separator and any(cell.lstrip().startswith('"') for cell in cells):
        start = line[: csv.field_size_limit()]
        cells = next(csv.reader([start], delimiter=separator, skipinitialspace=True))[:2]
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
