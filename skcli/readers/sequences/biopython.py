"""What the formats that Biopython parses have in common."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from typing import Any

from skcli.errors import SkcliError, quoted
from skcli.files.source import Source
from skcli.readers.format import ReadOptions
from skcli.readers.sequences.entries import Entry
from skcli.readers.sequences.letters import TEXT_ALPHABETS
from skcli.runtime.extras import require

Lines = list[tuple[int, str]]

_NO_RESIDUE = re.compile(r"[^A-Za-z*?.\-]")


def biopython(module: str, title: str) -> Any:
    return require(f"Bio.{module}", "formats", f"Reading {title}")


class Handle:
    """Lines as a file, which knows where its reader stopped."""

    def __init__(self, lines: Lines) -> None:
        self._lines = iter(lines)
        self.line = lines[0][0]

    def read(self, size: int) -> str:
        assert size == 0  # Biopython's test for text.
        return ""

    def readline(self) -> str:
        return next(self, "")

    def __iter__(self) -> "Handle":
        return self

    def __next__(self) -> str:
        self.line, text = next(self._lines)
        return text.rstrip() + "\n"


@contextlib.contextmanager
def parsing(source: Source, title: str, lines: Lines) -> Iterator[Handle]:
    """The lines to give a parser, whose failure becomes an error at the last one that it took."""
    handle = Handle(lines)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield handle
    except (SkcliError, MemoryError):
        raise
    except Exception as error:  # Bad input also trips these parsers' assertions and indexing.
        reason = quoted(" ".join(str(error).split()).rstrip("."), 120)[1:-1]
        plain = isinstance(error, LookupError | AssertionError | AttributeError) or not reason
        cause = f"this {title} is cut short or malformed{'' if plain else f' ({reason})'}."
        raise source.error(cause, handle.line) from None


def ended_blocks(source: Source, noun: str, start: re.Pattern[str]) -> Iterator[Lines]:
    """The runs of filled lines from one that matches `start` to a "//"."""
    block: Lines = []
    for number, line in source.lines():
        if not line.strip():
            continue
        if start.match(line) and any(start.match(text) for _, text in block):
            source.reject(source.error(f'this {noun} has no "//" to end it.', block[0][0]))
            block = []
        block.append((number, line))
        if line.strip() == "//":
            yield block
            block = []
    if block:
        source.reject(
            source.error(f'is truncated: this {noun} has no "//" to end it.', block[0][0])
        )


def aligned_entry(
    source: Source, options: ReadOptions, header: str, text: str, lines: Lines
) -> Iterator[Entry]:
    """A row of an alignment, unless it holds what DNA and protein would skip in silence."""
    entry = Entry.headed(header, text)
    if options.alphabet not in TEXT_ALPHABETS:
        entry = entry._replace(text=text.replace("~", "-").replace("_", "-"))
        if found := _NO_RESIDUE.search(entry.text):
            line = next((n for n, row in lines if row.lstrip().startswith(entry.id)), lines[0][0])
            cause = (
                f"{quoted(entry.id)} holds {quoted(found[0])}, which is no residue. For other "
                "characters, use --alphabet chars."
            )
            source.reject(source.error(cause, line))
            return
    yield entry
