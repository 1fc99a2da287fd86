"""FASTQ, wrapped or not (Cock et al. 2010). Qualities are checked for length and then dropped."""

from collections import deque
from collections.abc import Iterator

from skcli.errors import InputError, quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, ReadOptions
from skcli.readers.sequences.entries import Entry, entry_format
from skcli.readers.sequences.letters import TEXT_ALPHABETS, check_sequence_line, is_sequence_line

Lines = Iterator[tuple[int, str]]


def recognise(source: Source) -> Confidence:
    first, *rest = [line for line in source.head_lines if not line.startswith("#")] or [""]
    if not first.startswith("@"):
        return Confidence.NO
    for line in rest:
        if line.startswith("+"):
            return Confidence.CERTAIN
        if not is_sequence_line(line) or " " in line:
            return Confidence.NO
    return Confidence.LIKELY if rest else Confidence.NO


def entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    lines = ((number, line) for number, raw in source.lines() if (line := raw.strip()))
    check_letters = options.alphabet not in TEXT_ALPHABETS
    if source.skip_bad:
        yield from _sound_entries(source, lines, check_letters)
        return
    for number, line in lines:
        if line[0] != "#":
            yield _entry(source, lines, number, line, check_letters)


def _entry(source: Source, lines: Lines, number: int, line: str, check_letters: bool) -> Entry:
    if line[0] != "@":
        raise source.error(f'expected a FASTQ header ("@id"), found {quoted(line)}.', number)
    header = line[1:].lstrip()
    sequence, plus = _sequence(source, lines, header, number, check_letters)
    _skip_qualities(source, lines, header, plus, len(sequence))
    return Entry.headed(header, sequence, number)


def _sound_entries(source: Source, lines: Lines, check_letters: bool) -> Iterator[Entry]:
    """After a fault, goes back to the record's second line and looks for the next record."""
    ahead: deque[tuple[int, str]] = deque()
    taken: list[tuple[int, str]] = []
    unreadable: list[InputError] = []

    def recorded() -> Lines:
        try:
            while one := ahead.popleft() if ahead else next(lines, None):
                taken.append(one)
                yield one
        except InputError as error:
            unreadable.append(error)
            raise

    lost = False
    while first := next(recorded(), None):
        if first[1][0] == "@" or not (lost or first[1][0] == "#"):
            try:
                yield _entry(source, recorded(), *first, check_letters)
                lost = False
            except InputError as error:
                if unreadable:
                    raise
                # Qualities can start with "@" too, but then no sequence follows.
                if not lost or (len(taken) > 1 and taken[1][1][0] != "@"):
                    source.reject(source.error(error.cause, first[0]))
                ahead.extendleft(reversed(taken[1:]))
                lost = True
        taken.clear()


def _sequence(
    source: Source, lines: Lines, header: str, start: int, check_letters: bool
) -> tuple[str, int]:
    """The sequence, and the number of the "+" line after it."""
    pieces, number = list[str](), start
    for number, line in lines:
        if line[0] == "+":
            if line[1:].lstrip() not in ("", header, *header.split()[:1]):
                cause = (
                    f'the "+" line names {quoted(line[1:])}, but the record is {quoted(header)}.'
                )
                raise source.error(cause, number)
            return "".join(pieces), number
        if line[0] == "@":
            raise source.error(f'record {quoted(header)} has no "+" line and qualities.', number)
        if check_letters:
            check_sequence_line(source, number, line)
        pieces.append(line)
    raise source.error(f"the file ends inside record {quoted(header)}: it is truncated.", number)


def _skip_qualities(source: Source, lines: Lines, header: str, plus: int, length: int) -> None:
    count, number = 0, plus
    while count < length:
        following = next(lines, None)
        # Qualities may start with "@" too, but a header gives itself away by being too long.
        if following is None or (following[1][0] == "@" and count + len(following[1]) > length):
            break
        number, count = following[0], count + len(following[1])
    if count != length:
        cause = f"record {quoted(header)} has {length} letters but {count} qualities."
        raise source.error(cause, number if count else plus + 1)


FORMAT = entry_format("fastq", "biological", (".fastq", ".fq"), recognise, entries)
