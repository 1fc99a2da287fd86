"""One text or bare sequence a line."""

from collections.abc import Iterator
from itertools import chain, islice

from skcli.errors import quoted, warn
from skcli.files.source import Source
from skcli.readers.families import parse_cells
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.headings import heads_sequences
from skcli.readers.sequences.letters import TEXT_ALPHABETS
from skcli.records.records import Records
from skcli.records.texts import Texts

_BATCH_LINES = 4096
_SAMPLE_LINES, _MAX_HEADINGS = 200, 3


def recognise(source: Source) -> Confidence:
    return Confidence.POSSIBLE if source.head_lines else Confidence.NO


def _records(source: Source, options: ReadOptions) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, without the headings above sequences and their repeats."""
    lines = ((number, line) for number, raw in source.lines() if (line := raw.rstrip()))
    if options.kind not in (None, "sequences") or options.alphabet in TEXT_ALPHABETS:
        return lines
    first = list(islice(lines, _SAMPLE_LINES))
    texts, headings = [text.strip() for _, text in first], set()
    for at, text in enumerate(texts[:_MAX_HEADINGS]):
        if not heads_sequences(text, texts[at + 1 :]):
            break
        warn(f"{source.name}, line {first[at][0]}: skipped {quoted(text)} as a heading.")
        headings.add(text)
    every = chain(first, lines)
    return (one for one in every if one[1].strip() not in headings) if headings else every


def _batches(source: Source, options: ReadOptions, size: int | None) -> Iterator[Records]:
    lines = _records(source, options)
    while batch := list(islice(lines, size)):
        numbers, texts = [number for number, _ in batch], [text for _, text in batch]
        if options.kind in (None, "sequences"):
            yield Records(Texts(texts), [""] * len(texts), lines=numbers)
        else:
            data, kept = parse_cells(source, options.kind, texts, numbers)
            yield Records(data, [""] * len(kept), lines=[numbers[at] for at in kept])


def read(source: Source, options: ReadOptions) -> Records:
    return next(_batches(source, options, None), Records(Texts([]), []))


def stream(source: Source, options: ReadOptions) -> Iterator[Records]:
    return _batches(source, options, _BATCH_LINES)


FORMAT = Format("lines", None, (".txt",), recognise, read, stream)
