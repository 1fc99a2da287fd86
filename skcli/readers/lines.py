"""One text or bare sequence a line."""

from collections.abc import Iterator
from itertools import islice

from skcli.files.source import Source
from skcli.readers.families import parse_cells
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.records import Records
from skcli.records.texts import Texts

_BATCH_LINES = 4096


def recognise(source: Source) -> Confidence:
    return Confidence.POSSIBLE if source.head_lines else Confidence.NO


def _batches(source: Source, options: ReadOptions, size: int | None) -> Iterator[Records]:
    lines = ((number, line) for number, raw in source.lines() if (line := raw.rstrip()))
    while batch := list(islice(lines, size)):
        numbers, texts = [number for number, _ in batch], [text for _, text in batch]
        if options.kind in (None, "sequences"):
            yield Records(Texts(texts), [""] * len(texts))
        else:
            data, kept = parse_cells(source, options.kind, texts, numbers)
            yield Records(data, [""] * len(kept))


def read(source: Source, options: ReadOptions) -> Records:
    return next(_batches(source, options, None), Records(Texts([]), []))


def stream(source: Source, options: ReadOptions) -> Iterator[Records]:
    return _batches(source, options, _BATCH_LINES)


FORMAT = Format("lines", None, (".txt",), recognise, read, stream)
