"""Reading genomes: many lines at a time, all contigs as one record, and without holding them."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePath

from skcli.files.source import CHUNK_BYTES, Source
from skcli.readers.format import Format, ReadOptions
from skcli.records.alphabets import LETTERS, detect_alphabet, residues
from skcli.records.contigs import BREAK
from skcli.records.records import Records
from skcli.records.texts import Texts
from skcli_ext.kmer.letters import joined_letters

#: Lines come merged, and are worth condensing at once, only in pieces longer than this.
LONG_PIECE = 4096

Condenser = Callable[[list[str]], str]


@dataclass(frozen=True)
class CondensingOptions(ReadOptions):
    """`condense` joins pieces of a sequence, and may keep less than their text.

    What it returns can be the first of further pieces.
    """

    condense: Condenser | None = None


def condenser(options: ReadOptions) -> Condenser | None:
    return options.condense if isinstance(options, CondensingOptions) else None


def merged_lines(source: Source) -> Iterator[tuple[int, str]]:
    """`source.line_pieces()` of a FASTA file, but many lines of letters alone may come as one."""
    number, rest, headed = 1, "", False
    for chunk in source.text_chunks():
        text = rest + chunk
        end = text.rfind("\n") + 1
        # The first line may be the end of a long header or comment. A title's lines stay apart.
        headed = headed or (number == 1 and text.startswith(">"))
        start = text.find("\n" if headed else "\n>") + 1 or end
        headed = headed or start < end
        for first, stop, letters in _runs(text, start, end):
            if letters:
                yield number, letters
                number += stop - first - len(letters)
            else:
                single = text[first:stop].split("\n")[:-1]
                yield from enumerate(single, number)
                number += len(single)
        rest = text[end:]
        if len(rest) >= CHUNK_BYTES:
            yield number, rest
            rest = ""
    yield number, rest


def _runs(text: str, start: int, end: int) -> Iterator[tuple[int, int, str]]:
    """`text[:end]` as spans of whole lines, each with its letters if it has nothing else."""
    done, short = 0, 0
    # Among many short records, looking for long ones costs more than it saves.
    while start < end and short < 16 + start // LONG_PIECE:
        header = text.find(">", start, end)
        stop = end if header < 0 else max(start, text.rfind("\n", start, header) + 1)
        if stop - start > LONG_PIECE:
            if letters := joined_letters(text, start, stop):
                yield done, start, ""
                yield start, stop, letters
                done = stop
        else:
            short += 1
        start = end if header < 0 else text.find("\n", header) + 1
    yield done, end, ""


def file_stem(source: Source) -> str:
    name = PurePath(source.plain_name).stem.encode(errors="replace").decode()
    return unicodedata.normalize("NFC", name)


def read_as_one(chosen: Format, source: Source, options: ReadOptions) -> Records:
    """`--per-file`: the file's sequences as one record. It has their label, if they share one."""
    condense, pieces, labels = condenser(options), [""], set[str]()
    first: Records | None = None
    batches = chosen.stream(source, options) if chosen.stream else [chosen.read(source, options)]
    for batch in filter(len, batches):
        for contig in filter(len, _contigs(batch, source, options)):
            pieces += [BREAK, contig] if pieces[-1] else [contig]
        first = first or batch.take([0])
        labels.update(batch.labels or ())
        if condense:
            pieces = [condense(pieces)]
    if first is None:
        return Records(Texts([]), [])
    if len(labels) > 1:
        raise source.error(
            f"its sequences have {len(labels):,} different labels, but --per-file makes them one "
            "record."
        )
    text = pieces[0] if condense else "".join(pieces)
    name = file_stem(source)
    return Records(Texts([text], "biological"), [name], first.headers, list(labels) or None)


def _contigs(batch: Records, source: Source, options: ReadOptions) -> Iterator[str]:
    data, alphabet = batch.data, options.alphabet
    if not isinstance(data, Texts):
        raise source.error(f"holds {data.kind}, but --per-file joins only sequences.")
    if alphabet == "auto" and data.style != "biological":
        alphabet = detect_alphabet(data)
    if alphabet not in ("auto", *LETTERS):
        raise source.error(
            f"is read as {alphabet}, but --per-file joins only DNA or protein sequences."
        )
    # Each contig may end in a stop. One that is condensed has already lost it.
    return (residues(text).decode() if type(text) is str else text for text in data.strings)
