"""One molecule or reaction a line, as SMILES, optionally followed by a name and other fields."""

import re

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.builder import GraphError, GraphsBuilder, if_any
from skcli.readers.graphs.chemistry import ATOM, CXSMILES, MARK, graph_of_smiles
from skcli.records.records import Records

_SMILES = re.compile(rf"{ATOM}(?:{ATOM}|{MARK})*+")
# What a protein or a word spelt with the same letters would not have.
_STRUCTURE = re.compile(r"[\[(=#]|[A-Za-z]\d")
_TITLE = re.compile(r"\w*smiles", re.IGNORECASE)
_EXTENSIONS = (".smi", ".smiles", ".rsmi", ".ism", ".can", ".cxsmiles")


def _recognise(source: Source) -> Confidence:
    lines = [line for line in source.head_lines[:50] if not line.startswith("#")]
    # A title line with tabs is a table's.
    if lines and _TITLE.fullmatch(lines[0].split()[0]) and "\t" not in lines[0]:
        lines = lines[1:]
    words = [line.split()[0] for line in lines]
    # Most rather than all, so that a faulty line is reported as faulty SMILES.
    valid = [word for word in words if _SMILES.fullmatch(word)]
    if not words or 2 * len(valid) < len(words) or _TITLE.fullmatch(words[0]):
        return Confidence.POSSIBLE if source.extension in _EXTENSIONS else Confidence.NO
    if source.extension in _EXTENSIONS:
        return Confidence.CERTAIN
    if words[0] != valid[0]:
        return Confidence.NO
    return Confidence.LIKELY if any(map(_STRUCTURE.search, valid)) else Confidence.POSSIBLE


def _fields(line: str) -> list[str]:
    """Split at tabs if there are any, so that names can hold spaces."""
    smiles, rest = [*line.split(None, 1), ""][:2]
    if extension := CXSMILES.match(rest):
        smiles, rest = f"{smiles} {extension[0]}", rest[extension.end() :].lstrip()
    return [smiles, *map(str.strip, rest.split("\t" if "\t" in line else None))]


def _position(source: Source, asked: str | None, titles: list[str]) -> int | None:
    if asked is None:
        return None
    if asked.lower() in titles:
        return titles.index(asked.lower())
    if not re.fullmatch(r"[1-9][0-9]{0,8}", asked):
        raise source.error(f"has no column {quoted(asked)}. Give its number, counted from 1.")
    return int(asked) - 1


def _read(source: Source, options: ReadOptions) -> Records:
    lines = [(n, line.strip()) for n, line in source.lines() if line.strip()[:1] not in ("", "#")]
    titled = lines and _TITLE.fullmatch(lines[0][1].split()[0])
    titles = _fields(lines.pop(0)[1].lower()) if titled else []
    id_at = _position(source, options.id_column, titles)
    id_at = 1 if id_at is None else id_at
    label_at = _position(source, None if options.labels else options.label_column, titles)
    builder, ids, headers, labels, kept = GraphsBuilder(), [], [], [], []
    for number, line in lines:
        fields = _fields(line)
        name = fields[id_at] if id_at < len(fields) else ""
        if label_at is not None and label_at >= len(fields):
            source.reject(source.error(f"has no column {label_at + 1} for the label.", number))
            continue
        try:
            builder.add(graph_of_smiles(fields[0]), name)
        except GraphError as error:
            subject = f"{quoted(name)[1:-1]}: " if name else ""
            source.reject(source.error(f"{subject}{error}", number))
            continue
        ids.append(name)
        headers.append(" ".join(fields[1:]))
        labels.append("" if label_at is None else fields[label_at])
        kept.append(number)
    return Records(builder.finish(), ids, if_any(headers), if_any(labels), lines=kept)


SMILES = Format("smiles", "graphs", _EXTENSIONS, _recognise, _read)
