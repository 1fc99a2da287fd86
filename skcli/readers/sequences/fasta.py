"""FASTA."""

import re
from collections.abc import Iterator
from itertools import pairwise

from skcli.errors import InputError, counted, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, ReadOptions
from skcli.readers.long_records import LONG_PIECE, condenser, merged_lines
from skcli.readers.sequences.entries import Entry, entry_format
from skcli.readers.sequences.letters import TEXT_ALPHABETS, check_sequence_line, is_sequence_line
from skcli_ext.kmer.letters import are_letters

_COMMENT_MARKS = ";#!"
# Above the first header, this is a sequence that lost its own header, not a title.
_HEADLESS = re.compile(r"[A-Z*.\-]+|[acgtun]+|[A-Za-z*.\-]{20,}|([A-Z]{10} +)+[A-Z]*")
# What BioMart and other servers write in place of a sequence.
_NOTICE = re.compile(
    r"(?:sequence )?(?:unavailable|not available|not found)\.?|no (?:sequence|utr|data)\b[a-z .]*",
    re.IGNORECASE,
)
REJECTED = -1
_MAX_TITLE_LINES = 50
_MOST_PIECES = 1 << 14
MAX_HEADER_LENGTH = 1_000_000


def recognise(source: Source) -> Confidence:
    lines = [line.lstrip() for line in source.head_lines if line[0] not in _COMMENT_MARKS]
    if lines and lines[0].startswith(">"):
        return Confidence.CERTAIN
    for header, line in pairwise(lines[: _MAX_TITLE_LINES + 2]):
        if header.startswith(">") and is_sequence_line(line) and len(line.split()[0]) >= 4:
            return Confidence.LIKELY if _HEADLESS.fullmatch(line) else Confidence.NO
    return Confidence.NO


def fasta_pieces(source: Source, check_letters: bool = True) -> Iterator[tuple[int, str]]:
    """(its line, header) for each record, then (0, text) for each piece of its sequence.

    Only with --skip-bad, (REJECTED, "") says that the record turned out to be faulty.
    """
    # A chromosome may stand on one line. Words must not be cut, but letters can.
    lines = merged_lines(source) if check_letters else source.lines()
    first = _first_header(source, lines)
    if first is None:
        return
    yield first
    comment, rejected, notices = 0, False, []
    for number, raw in lines:
        if (are_letters(raw) or raw.isalpha()) and number != comment:
            yield 0, raw
            continue
        line = raw.strip()
        if not line or number == comment:
            continue
        if line[0] in _COMMENT_MARKS:
            comment = number
        elif line[0] == ">":
            rejected = False
            short = len(raw) <= MAX_HEADER_LENGTH
            yield number, line[1:].lstrip() if short else _header(source, number, raw)
        elif check_letters and _NOTICE.fullmatch(line):
            notices.append((number, line))
        elif not rejected:
            try:
                if check_letters:
                    check_sequence_line(source, number, line)
            except InputError as error:
                source.reject(error)
                rejected = True
            yield (REJECTED, "") if rejected else (0, line)
    if notices:
        (number, line), count = notices[0], counted(len(notices), "record")
        warn(str(source.error(f"{quoted(line)} is no sequence, so {count} will be empty.", number)))


def _header(source: Source, number: int, line: str) -> str:
    if len(line) > MAX_HEADER_LENGTH:
        cause = f"the header is longer than the limit of {MAX_HEADER_LENGTH:,} characters."
        raise source.error(cause, number)
    return line.strip()[1:].lstrip()


def _first_header(source: Source, lines: Iterator[tuple[int, str]]) -> tuple[int, str] | None:
    title: list[tuple[int, str]] = []
    for number, raw in lines:
        line = raw.strip()
        if line.startswith(">"):
            if title:
                first, text = title[0]
                warn(f"{source.name}, line {first}: skipped {quoted(text)} above the first header.")
            return number, _header(source, number, raw)
        if line and line[0] not in _COMMENT_MARKS:
            title.append((number, line))
            if _HEADLESS.fullmatch(line):
                raise _no_header(source, *title[-1])
            if len(title) > _MAX_TITLE_LINES:
                break
    if title:
        raise _no_header(source, *title[0])
    return None


def _no_header(source: Source, number: int, line: str) -> InputError:
    tabular = re.search("[,;\t]", line)
    advice = (
        "For a table, use --format table." if tabular else "For bare sequences, use --format lines."
    )
    return source.error(f'expected a FASTA header (">id"), found {quoted(line)}. {advice}', number)


def entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    joint = " " if options.alphabet in ("words", "tokens") else ""
    condense = condenser(options)

    def join(pieces: list[str]) -> str:
        # A single piece is short, or has been condensed.
        return pieces[0] if len(pieces) == 1 else (condense or joint.join)(pieces)

    header, start, pieces = None, 0, list[str]()
    for number, text in fasta_pieces(source, options.alphabet not in TEXT_ALPHABETS):
        if not number:
            pieces.append(text)
            if condense and (len(text) > LONG_PIECE or len(pieces) > _MOST_PIECES):
                pieces = [condense(pieces)]
            continue
        if header is not None and number != REJECTED:
            yield Entry.headed(header, join(pieces), start)
        header, start, pieces = None if number == REJECTED else text, number, []
    if header is not None:
        yield Entry.headed(header, join(pieces), start)


EXTENSIONS = (
    ".fasta",
    ".fa",
    ".fas",
    ".faa",
    ".fna",
    ".ffn",
    ".frn",
    ".fsa",
    ".mfa",
    ".afa",
    ".pep",
)
FORMAT = entry_format("fasta", "biological", EXTENSIONS, recognise, entries)
