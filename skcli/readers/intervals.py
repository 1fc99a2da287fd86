"""BED, narrowPeak and broadPeak: intervals of the genome that --genome names."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from skcli.errors import InputError, UsageError, counted, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, ReadOptions
from skcli.readers.genome import Genome, genome_sha256, open_genome
from skcli.readers.sequences.entries import Entry, entry_format
from skcli.records.records import Records

_EXTENSIONS = (".bed", ".narrowpeak", ".broadpeak")
_NO_INTERVAL = re.compile(r"\s*(?:#|$)|(?:track|browser)(?: |$)")
_HEADING = re.compile(r"\S+\s+\S*start\S*\s+\S*(?:end|stop)", re.IGNORECASE)
_POSITION = re.compile(r"[0-9]{1,18}")
_COMPLEMENTS = str.maketrans("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb")
_NARROW_PEAK_COLUMNS = 10


class Interval(NamedTuple):
    #: As the file spells it, and as the genome does.
    written: str
    chrom: str
    start: int
    end: int
    name: str
    minus: bool
    #: The summit, or else the middle.
    center: int
    line: int

    def resized(self, width: int | None) -> "Interval":
        if width is None:
            return self
        start = self.center - width // 2
        return self._replace(start=start, end=start + width)


def _cells(line: str) -> list[str]:
    cells = [cell.strip() for cell in line.rstrip().split("\t")]
    return cells if len(cells) >= 3 else line.split()


def holds_intervals(source: Source) -> bool:
    """Asked only when there is a genome, since many tables start with a name and two numbers."""
    if source.extension in _EXTENSIONS:
        return not source.head.lstrip().startswith(">")
    lines = (
        one for one in source.head_lines if not (_NO_INTERVAL.match(one) or _HEADING.match(one))
    )
    cells = _cells(next(lines, ""))
    named = len(cells) >= 3 and not cells[0].startswith((">", "@"))
    return named and all(map(_POSITION.fullmatch, cells[1:3]))


def read_intervals(source: Source, genome: Genome, summits: bool) -> Iterator[Interval]:
    first = True
    for number, line in source.lines():
        if _NO_INTERVAL.match(line):
            continue
        if not (first and _HEADING.match(line)):
            try:
                yield _interval(source, genome, number, line, summits)
            except InputError as error:
                source.reject(error)
        first = False


def _interval(source: Source, genome: Genome, number: int, line: str, summits: bool) -> Interval:
    cells = _cells(line)
    if len(cells) < 3 or not all(map(_POSITION.fullmatch, cells[1:3])):
        cause = f"expected a chromosome, a start and an end, found {quoted(line)}."
        raise source.error(cause, number)
    start, end, chrom = int(cells[1]), int(cells[2]), genome.find(cells[0])
    if chrom is None:
        raise source.error(genome.lacks(cells[0]), number)
    if end < start or (end == start and not summits):
        cause = f"the end, {end}, must be above the start, {start}. BED counts from 0."
        raise source.error(cause, number)
    if end > genome.lengths[chrom]:
        raise source.error(genome.beyond_end(chrom, f"{cells[0]}:{start}-{end}"), number)
    name, strand = (cells[at] if len(cells) > at else "." for at in (3, 5))
    center = (start + end) // 2
    narrow = len(cells) == _NARROW_PEAK_COLUMNS and strand in ("+", "-", ".")
    if summits and narrow and cells[9] not in ("-1", "."):
        if not _POSITION.fullmatch(cells[9]) or start + int(cells[9]) > end:
            cause = f"the summit in column 10, {quoted(cells[9])}, is no offset within the peak."
            raise source.error(cause, number)
        center = start + int(cells[9])
    name = "" if name == "." else name
    return Interval(cells[0], chrom, start, end, name, strand == "-", center, number)


def _entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    if options.genome is None:
        raise UsageError(f"{source.name} holds intervals, which need --genome.")
    source.details["genome"] = options.genome
    if options.width is not None:
        source.details["width"] = str(options.width)
    padded = []
    with open_genome(options.genome) as genome:
        for given in read_intervals(source, genome, options.width is not None):
            one = given.resized(options.width)
            start, end = max(one.start, 0), min(one.end, genome.lengths[one.chrom])
            if end - start < one.end - one.start:
                padded.append(one.line)
            text = genome.fetch(one.chrom, one.start, one.end)
            text = text.translate(_COMPLEMENTS)[::-1] if one.minus else text
            place = f"{one.written}:{start}-{end}"
            yield Entry(one.name or place, f"{one.name} {place}".lstrip(), text, one.line)
    if padded:
        cause = f"--width takes {counted(len(padded), 'interval')} past the end of a chromosome"
        warn(str(source.error(f"{cause}. N stands for the missing bases.", padded[0])))


_UNHASHED = entry_format("bed", "biological", (), lambda _: Confidence.NO, _entries)


def _read(source: Source, options: ReadOptions) -> Records:
    # A stream has no provenance to store, and is spared reading the whole genome.
    records = _UNHASHED.read(source, options)
    source.details["genome_sha256"] = genome_sha256(source.details["genome"])
    return records


FORMAT = replace(_UNHASHED, read=_read)
