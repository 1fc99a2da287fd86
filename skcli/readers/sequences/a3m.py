"""A3M and A2M: FASTA with insertions in lower case, and with HH-suite's rows of annotation."""

import re
from collections.abc import Iterator

from skcli.errors import first_few, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, ReadOptions
from skcli.readers.sequences import fasta
from skcli.readers.sequences.entries import Entry, entry_format

_EXTENSIONS = (".a3m", ".a2m")
_ANNOTATION = re.compile(r"(ss|sa|aa)_(pred|conf|dssp)")


def _recognise(source: Source) -> Confidence:
    marked = source.extension in _EXTENSIONS or re.search(f">{_ANNOTATION.pattern}", source.head)
    return fasta.recognise(source) if marked else Confidence.NO


def _entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    annotations: dict[str, None] = {}
    for entry in fasta.entries(source, options):
        if _ANNOTATION.fullmatch(entry.id):
            annotations[entry.id] = None
        else:
            yield entry
    if annotations:
        warn(f"{source.name}: skipped annotation that is no sequence: {first_few([*annotations])}.")


A3M = entry_format("a3m", "biological", _EXTENSIONS, _recognise, _entries)
