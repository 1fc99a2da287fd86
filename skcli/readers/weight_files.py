"""The files that give the substring kernel its weights: lists of numbers, and dictionaries."""

import re
from dataclasses import dataclass
from itertools import dropwhile

import numpy as np

from skcli.errors import InputError, quoted, warn
from skcli.files.attachment import Attachment
from skcli.files.source import Source
from skcli.readers.delimited import Row, split_rows
from skcli.runtime.arrays import Floats

# Length, position and position again multiply, and the product must stay well within float64.
MAX_WEIGHT = 1e50
MAX_LINES = 1_000_000
_MAX_TITLE_LINES = 10

_NUMBER = r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?"
_NUMBERED = re.compile(r"(\d+)(?:\s*[;,]\s*|\s+)(\S+)")

Line = tuple[int, str]


@dataclass(frozen=True)
class Motif:
    spelling: str
    weight: float
    line: int


def read_weights(file: Attachment) -> Floats:
    """One weight a line, perhaps under a title and perhaps after its number: 1, 2, …"""
    lines = [
        (number, text.replace('"', "").rstrip(" \t,;").lstrip()) for number, text in _lines(file)
    ]
    lines = [line for line in lines if line[1]]
    lines = list(dropwhile(lambda line: _is_title(line[1]), lines))
    numbered = [_NUMBERED.fullmatch(text) for _, text in lines]
    if all(found and found[1] == str(i) for i, found in enumerate(numbered, 1)):
        if lines and all(re.fullmatch(_NUMBER, text) for _, text in lines):
            raise InputError(
                file.name,
                f"{quoted(lines[0][1])} may be one weight, or a number and its weight. "
                "Write just the weights, with a decimal point.",
                lines[0][0],
            )
        lines = [(line[0], found[2]) for line, found in zip(lines, numbered, strict=True) if found]
    weights = np.array([_weight(file, text, number) for number, text in lines])
    if not weights.any():
        raise InputError(file.name, "holds no weight above zero. Write one weight a line.")
    return weights


def read_motifs(file: Attachment) -> list[Motif]:
    """`motif<TAB>weight` or just `motif` on each line, perhaps under a title."""
    lines = dict(line for line in _lines(file) if line[1].strip(',;"\t'))
    separator = _separator(list(lines.values()))
    numbered = [lines.get(number, "") for number in range(1, max(lines, default=0) + 1)]
    rows = _below_titles(file, split_rows(file.name, numbered, separator))
    motifs = []
    for number, cells in rows:
        if not cells[0] or any(cells[2:]):
            raise InputError(
                file.name, "expected a motif, then perhaps a tab and a weight.", number
            )
        has_weight = len(cells) > 1 and cells[1]
        motifs.append(Motif(cells[0], _weight(file, cells[1], number) if has_weight else 1, number))
    if not any(motif.weight for motif in motifs):
        raise InputError(file.name, "holds no motif with a weight above zero.")
    return motifs


def _lines(file: Attachment) -> list[Line]:
    lines = []
    with Source(file) as source:
        for number, text in source.lines():
            if text.strip():
                lines.append((number, text.rstrip()))
            if len(lines) > MAX_LINES + _MAX_TITLE_LINES:
                raise source.error(f"has more than the limit of {MAX_LINES:,} weights.")
    return lines


def _is_title(text: str) -> bool:
    return bool(re.match(r"#|(?!(nan|na|inf|infinity)$)[^\W\d]{2}|w$", text, re.IGNORECASE))


def _below_titles(file: Attachment, rows: list[Row]) -> list[Row]:
    """Any text can be a motif, so `read_table` would take too much for a header or a title."""
    for at, (_, cells) in enumerate(rows[:_MAX_TITLE_LINES]):
        name, weight = [*cells, ""][:2]
        if name.lower().lstrip("# ") in ("motif", "motifs", "pattern") and _is_title(weight):
            return rows[at + 1 :]
    rows = list(dropwhile(lambda row: re.match("#[# ]", row.cells[0]), rows))
    if len(rows) < 2:
        return rows
    (line, cells), rest = rows[0], rows[1:]
    name, weight = [*cells, ""][:2]
    if _is_title(weight) or name.lower() in ("motif", "motifs"):
        return rest
    weighted = all(any(row.cells[1:]) for row in rest)
    capitals = all(re.fullmatch("[A-Z*]+", row.cells[0]) for row in rest)
    if not weight and re.search(r" .*[a-z]", name) and (weighted or capitals):
        warn(f"{file.name}, line {line}: skipped {quoted(name)} as a title.")
        return rest
    return rows


def _separator(lines: list[str]) -> str:
    """A tab, unless there is none and the lines end as a spreadsheet's would.

    Commas are also text, so one stray comma is no evidence.
    """
    if not any("\t" in line for line in lines):
        lines = [line for line in lines if not line.startswith("# ")]
        for separator in ";,|":
            ending = re.compile(rf'[{separator}]\s*"?{_NUMBER}"?[{separator}]?$')
            weighted = sum(ending.search(line) is not None for line in lines)
            everywhere = all(separator in line for line in lines[len(lines) > 2 :])
            if 2 * weighted > len(lines) or (weighted and everywhere):
                return separator
    return "\t"


def _weight(file: Attachment, text: str, line: int) -> float:
    if not re.fullmatch(_NUMBER, text):
        raise InputError(file.name, f"expected one number, found {quoted(text)}.", line)
    weight = float(text.replace(",", "."))
    if not 0 <= weight <= MAX_WEIGHT:
        raise InputError(
            file.name, f"a weight must be from 0 to {MAX_WEIGHT:g}, not {quoted(text)}.", line
        )
    return weight
