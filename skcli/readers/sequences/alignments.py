"""Clustal, Stockholm and PHYLIP, through Biopython. Each row is a record."""

import re
from collections.abc import Iterator

from skcli.errors import InputError, counted, quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, ReadOptions
from skcli.readers.sequences.biopython import (
    Lines,
    aligned_entry,
    biopython,
    ended_blocks,
    parsing,
)
from skcli.readers.sequences.entries import Entry, entry_format

_CLUSTAL_START = re.compile(
    r"\s*(CLUSTAL[WXO2]*\b"
    r"|(?i:(muscle|probcons|msaprobs|kalign|biopython) (\(|version|\d).*\balignment\b))"
)
_CONSERVATION = re.compile(r"[\s*:.]*")
_STOCKHOLM_START = re.compile(r"\s*# STOCKHOLM \d")
_PHYLIP_START = re.compile(r"\s*([1-9]\d{0,8})\s+([1-9]\d{0,9})(\s+[IS])?\s*$")
_PHYLIP_ROW = re.compile(r"\s*\S.{0,9}\S*\s*[A-Za-z*?.\-\s]{4,}|\s*[A-Za-z]\S*(\s+[\w*?.\-\s]+)?")

Rows = list[tuple[str, str]]


def _opens_with(start: re.Pattern[str], source: Source) -> Confidence:
    return Confidence.CERTAIN if any(map(start.match, source.head_lines[:1])) else Confidence.NO


def _alignments(source: Source, start: re.Pattern[str], expected: str) -> Iterator[Lines]:
    """The lines of each alignment in the file, from its header on."""
    block: Lines = []
    for number, line in source.lines():
        if start.match(line):
            if block:
                yield block
            block = []
        elif not block:
            if line.strip():
                raise source.error(f"expected {expected}, found {quoted(line)}.", number)
            continue
        block.append((number, line))
    if block:
        yield block


def _clustal_entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    parser = biopython("AlignIO", "Clustal")
    for header, *lines in _alignments(source, _CLUSTAL_START, "a line that starts with CLUSTAL"):
        rows = [(number, line) for number, line in lines if not _CONSERVATION.fullmatch(line)]
        # Biopython wants rows and marks of conservation in columns that editors do not keep.
        blocks: Lines = [(header[0], "CLUSTAL W")]
        for block in _clustal_blocks(source, header[0], rows):
            cells = {number: line.split() for number, line in block}
            width = max(len(row[0]) for row in cells.values())
            blocks.append((block[0][0], ""))
            blocks += [(number, f"{row[0]:{width}} {row[1]}") for number, row in cells.items()]
        with parsing(source, "Clustal alignment", blocks) as handle:
            alignment = parser.read(handle, "clustal")
        for record in alignment:
            yield from aligned_entry(source, options, record.id, str(record.seq), rows)


def _clustal_blocks(source: Source, start: int, rows: Lines) -> list[Lines]:
    """The format has no end mark, so only blocks of equal shape show that nothing is missing."""
    blocks: list[Lines] = []
    for number, line in rows:
        if not re.fullmatch(r"\s*\S+\s+\S+(\s+\d+)?\s*", line):
            raise source.error(f"expected a name and its residues, found {quoted(line)}.", number)
        if not blocks or number > blocks[-1][-1][0] + 1:
            blocks.append([])
        blocks[-1].append((number, line))
    if not blocks:
        raise source.error("is truncated: this alignment has no rows.", start)
    for block in blocks:
        if len(block) != len(blocks[0]):
            cause = (
                f"this block has {counted(len(block), 'row')}, but the first has {len(blocks[0])}."
            )
            raise source.error(cause, block[0][0])
        for number, line in block:
            if len(line.split()[1]) != len(block[0][1].split()[1]):
                raise source.error("this row is not as long as the first of its block.", number)
    return blocks


def _stockholm_entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    parser = biopython("AlignIO", "Stockholm")
    for block in ended_blocks(source, "alignment", _STOCKHOLM_START):
        if not _STOCKHOLM_START.match(block[0][1]):
            cause = f'expected "# STOCKHOLM 1.0", found {quoted(block[0][1])}.'
            raise source.error(cause, block[0][0])
        # No annotation changes a sequence, so none may stop the reading.
        rows = [(n, " ".join(line.split())) for n, line in block if line.lstrip()[0] != "#"]
        if len(rows) == 1:
            continue
        notes = (line.split(None, 3) for _, line in block if line.startswith("#=GS"))
        described = {note[1]: note[3].strip() for note in notes if note[2:-1] == ["DE"]}
        with parsing(source, "Stockholm alignment", [(0, "# STOCKHOLM 1.0"), *rows]) as handle:
            alignment = parser.read(handle, "stockholm")
        for record in alignment:
            header = f"{record.id} {described.get(record.id, '')}".strip()
            yield from aligned_entry(source, options, header, str(record.seq), rows)


def _recognise_phylip(source: Source) -> Confidence:
    first, second, *_ = [*source.head_lines[:2], "", ""]
    found = _PHYLIP_START.match(first) and _PHYLIP_ROW.fullmatch(second[:200])
    # With a tab, the first line may be an id and one token.
    return Confidence.CERTAIN if found and not re.match(r"\d+\t", first) else Confidence.NO


def _phylip_entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    expected = "the numbers of sequences and of columns"
    for block in _alignments(source, _PHYLIP_START, expected):
        lines = [(number, line.expandtabs(1)) for number, line in block if line.strip()]
        for name, text in _phylip_rows(source, lines):
            for entry in aligned_entry(source, options, name, text, lines):
                yield entry._replace(id=name)


def _phylip_rows(source: Source, lines: Lines) -> Rows:
    """A file does not say which of PHYLIP's layouts it has, so exactly one must fit its header."""
    parser = biopython("AlignIO", "PHYLIP")
    (start, header), *body = lines
    count, length = map(int, header.split()[:2])
    layouts = [
        *((layout, body) for layout in ("phylip-relaxed", "phylip") if _has_blocks(body, count)),
        ("phylip-relaxed", _unwrapped(body, length)),
        ("phylip-sequential", body),
    ]
    readings: dict[tuple[str, ...], Rows] = {}
    for layout, text in layouts if count <= len(body) else []:
        # Biopython refuses dots, so they pass as another character.
        dotless = [(number, line.replace(".", "\0")) for number, line in text]
        try:
            with parsing(source, "PHYLIP", [(start, f"{count} {length}"), *dotless]) as handle:
                alignment = parser.read(handle, layout)
                complete = not handle.readline()
        except InputError:
            continue
        rows = [(one.id.replace("\0", "."), str(one.seq).replace("\0", ".")) for one in alignment]
        if complete and len(rows) == count and all(len(text) == length for _, text in rows):
            readings.setdefault(tuple(text for _, text in rows), rows)
    if len(readings) > 1:
        cause = "this alignment reads both as interleaved and as sequential. Save it as FASTA."
        raise source.error(cause, start)
    if not readings:
        raise source.error(
            f"this PHYLIP header promises {counted(count, 'sequence')} of "
            f"{counted(length, 'column')}, but what follows is cut short or has another shape. "
            "For plain text, use --format lines.",
            start,
        )
    (rows,) = readings.values()
    # A dot repeats the first sequence.
    return [(name, re.sub(r"\.", lambda dot: rows[0][1][dot.start()], text)) for name, text in rows]


def _has_blocks(lines: Lines, count: int) -> bool:
    """Whether it can be interleaved: after the named lines, each block's are equally long."""
    sizes = [len(line.replace(" ", "")) for _, line in lines]
    return all(len(set(sizes[at : at + count])) == 1 for at in range(count, len(sizes), count))


def _unwrapped(lines: Lines, length: int) -> Lines:
    """One line for each sequence, if each is a name and then lines of `length` letters in all."""
    rows: list[tuple[int, list[str]]] = []
    missing = 0
    for number, line in lines:
        words = line.split()
        if missing <= 0:
            rows.append((number, [words.pop(0), " "]))
            missing = length
        rows[-1][1].extend(words)
        missing -= sum(map(len, words))
    return [(number, "".join(words)) for number, words in rows]


CLUSTAL = entry_format(
    "clustal",
    "biological",
    (".clustal", ".clw"),
    lambda source: _opens_with(_CLUSTAL_START, source),
    _clustal_entries,
)
STOCKHOLM = entry_format(
    "stockholm",
    "biological",
    (".sto", ".stk", ".sth", ".stockholm"),
    lambda source: _opens_with(_STOCKHOLM_START, source),
    _stockholm_entries,
)
PHYLIP = entry_format(
    "phylip", "biological", (".phy", ".phylip"), _recognise_phylip, _phylip_entries
)
