"""GenBank, EMBL and UniProt's text format, through Biopython. Each entry is a record."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import dropwhile
from typing import NamedTuple

from skcli.errors import InputError, quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.sequences.biopython import Lines, biopython, ended_blocks, parsing
from skcli.readers.sequences.entries import Entry, entry_format

_LENGTH = re.compile(r"(\d+) +(?:bp|aa)\b", re.IGNORECASE)
_MAX_TITLE_LINES = 12


class _Layout(NamedTuple):
    title: str
    biopython_name: str
    first_line: re.Pattern[str]
    #: The line above the sequence.
    sequence_mark: str
    #: The fields that give an id or a description. A fault in any other must not stop the reading.
    fields: tuple[str, ...]


_GENBANK = _Layout(
    "GenBank",
    "genbank",
    re.compile(r"LOCUS {2,}\S.*\b(bp|aa)\b|LOCUS {7}\S"),
    "ORIGIN",
    ("DEFINITION", "ACCESSION", "VERSION"),
)
_EMBL = _Layout(
    "EMBL", "embl", re.compile(r"ID   (\S.*;.* BP|\S+;.* AA)\.\s*$"), "SQ", ("AC", "DE", "SV")
)
_UNIPROT = _Layout(
    "UniProt", "swiss", re.compile(r"ID   [^\s;]+ .*;.* AA\.\s*$"), "SQ", ("AC", "DE")
)


def _recognise(layout: _Layout, source: Source) -> Confidence:
    # GenBank's release files start with a title.
    found = any(map(layout.first_line.match, source.head_lines[:_MAX_TITLE_LINES]))
    return Confidence.CERTAIN if found else Confidence.NO


def _entries(layout: _Layout, source: Source, options: ReadOptions) -> Iterator[Entry]:
    for block in ended_blocks(source, f"{layout.title} entry", layout.first_line):
        try:
            yield _entry(layout, source, block)
        except InputError as error:
            source.reject(error)


def _entry(layout: _Layout, source: Source, block: Lines) -> Entry:
    lines = list(dropwhile(lambda line: not layout.first_line.match(line[1]), block))
    if not lines or len(block) - len(lines) > _MAX_TITLE_LINES:
        cause = f"expected the first line of an entry in {layout.title}'s format, found "
        raise source.error(f"{cause}{quoted(block[0][1])}.", block[0][0])
    start, first = lines[0]
    name = quoted(first.split()[1].rstrip(";"))
    at = next((i for i, line in enumerate(lines) if line[1].startswith(layout.sequence_mark)), 0)
    if not 0 < at < len(lines) - 2:
        cause = f"{name} has no sequence, as in an entry that only lists contigs. Get it as FASTA."
        raise source.error(cause, start)
    kept, field = [lines[0]], ""
    for number, line in lines[1:at]:
        field = field if line.startswith(" " * 5) else line.split()[0]
        if field in layout.fields:
            kept.append((number, line))
    parser = biopython("SeqIO", layout.title)
    with parsing(source, f"{layout.title} entry", kept + lines[at:]) as handle:
        # IPD-IMGT/HLA has a field less in its first line.
        imgt = layout is _EMBL and first.count(";") == 5
        record = parser.read(handle, "imgt" if imgt else layout.biopython_name)
        text = str(record.seq)
    declared = _LENGTH.findall(first)
    if not text.replace("*", "").replace("-", "").isalpha():
        raise source.error(f"the sequence of {name} holds more than letters.", lines[at][0])
    if declared and int(declared[-1]) != len(text):
        cause = f"{name} should have {int(declared[-1]):,} residues, but has {len(text):,}."
        raise source.error(cause, start)
    words = [record.id, record.name if layout is _UNIPROT else "", record.description]
    header = " ".join(word for word in words if word and word[0] != "<")
    return Entry.headed(header, text)._replace(line=start)


def _format(name: str, extensions: tuple[str, ...], layout: _Layout) -> Format:
    return entry_format(
        name, "biological", extensions, partial(_recognise, layout), partial(_entries, layout)
    )


GENBANK = _format("genbank", (".gb", ".gbk", ".gbff", ".genbank", ".gp", ".gpff"), _GENBANK)
EMBL = _format("embl", (".embl",), _EMBL)
UNIPROT = _format("uniprot", (".swiss",), _UNIPROT)
