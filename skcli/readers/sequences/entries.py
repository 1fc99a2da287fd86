"""From a reader that yields one sequence at a time to whole records or batches of them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.records import Records
from skcli.records.texts import Style, Texts

_BATCH_RECORDS = 4096
_BATCH_CHARACTERS = 1 << 22


class Entry(NamedTuple):
    id: str
    header: str | None
    text: str
    line: int | None = None

    @classmethod
    def headed(cls, header: str, text: str, line: int | None = None) -> "Entry":
        # A named tuple's own constructor is slow enough to show in reading FASTA.
        return tuple.__new__(cls, (header.split(None, 1)[0] if header else "", header, text, line))


def _collect(entries: Iterable[Entry], style: Style) -> Records:
    ids, headers, strings, lines = [], [], [], []
    for name, header, text, line in entries:
        if line is not None:
            lines.append(line)
        ids.append(name)
        strings.append(text)
        if header is not None:
            headers.append(header)
    return Records(Texts(strings, style), ids, headers or None, lines=lines or None)


def entry_format(
    name: str,
    style: Style,
    extensions: tuple[str, ...],
    recognise: Callable[[Source], Confidence],
    entries: Callable[[Source, ReadOptions], Iterator[Entry]],
) -> Format:
    def read(source: Source, options: ReadOptions) -> Records:
        return _collect(entries(source, options), style)

    def stream(source: Source, options: ReadOptions) -> Iterator[Records]:
        batch, characters = [], 0
        for entry in entries(source, options):
            batch.append(entry)
            characters += len(entry.text)
            if len(batch) == _BATCH_RECORDS or characters >= _BATCH_CHARACTERS:
                yield _collect(batch, style)
                batch, characters = [], 0
        if batch:
            yield _collect(batch, style)

    return Format(name, "sequences", extensions, recognise, read, stream)
