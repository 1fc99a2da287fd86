"""A TU Dortmund folder: NAME_A.txt, NAME_graph_indicator.txt and optional label files."""

import contextlib
import io
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skcli.errors import InputError, counted, first_few, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.graphs import Graphs
from skcli.records.records import Records
from skcli.runtime.arrays import Int32s, Int64s

_PART = re.compile(
    r"(.*)_(a|graph_indicator|graph_labels|graph_attributes|(?:node|edge)_(?:labels|attributes))"
    r"\.txt(?:\.(?:gz|bz2|xz|zst))?",
    re.IGNORECASE,
)
_SEPARATORS = str.maketrans(',;\t"', "    ")
_FIRST_NUMBERS = re.compile(r'^[ \t"]*[-+]?\.?\d[-+.\deE \t,;"]*$', re.MULTILINE)
_DAMAGED_ROW = re.compile(r"\d|(nan?|n/a|inf)\b|.*[,;\t] *\d+$", re.IGNORECASE)
_MAX_TITLE_LINES = 10
# Floats hold every whole number up to here.
_LARGEST = 1e15


@dataclass(frozen=True)
class _Part:
    """One file of the folder, in which each line that is not blank is a row."""

    name: str
    text: str

    def rows(self) -> list[str]:
        trim = _trimmed if any(mark in self.text for mark in ',;"') else str.strip
        return list(filter(None, map(trim, self.text.split("\n"))))

    def error(self, row: int, cause: str) -> InputError:
        lines = [number for number, line in enumerate(self.text.split("\n"), 1) if _trimmed(line)]
        return InputError(self.name, cause, lines[row])

    def without_title(self) -> "_Part":
        """Blanks a few lines of words above the first line of numbers."""
        found = _FIRST_NUMBERS.search(self.text)
        above = _Part(self.name, self.text[: found.start() if found else 0])
        title = above.rows()
        if not 0 < len(title) <= _MAX_TITLE_LINES or any(map(_DAMAGED_ROW.match, title)):
            return self
        warn(str(above.error(0, f"skipped {quoted(title[0])} as a title.")))
        return _Part(self.name, "\n" * above.text.count("\n") + self.text[len(above.text) :])

    def numbers(self, width: int) -> Int64s:
        # With a first row of the right width, loadtxt refuses rows of any other.
        padded = "0 " * width + "\n" + self.text.translate(_SEPARATORS)
        with contextlib.suppress(ValueError):
            # numpy.savetxt writes 1 as 1.000000000000000000e+00. Older NumPy casts nan and inf.
            kind = float if any(mark in self.text for mark in ".eEnN") else np.int64
            values = np.loadtxt(io.StringIO(padded), kind, ndmin=2, comments=None)[1:]
            if np.all((np.abs(values) < _LARGEST) & (values == np.rint(values))):
                return values.astype(np.int64)
        expected = f"expected {counted(width, 'whole number')}"
        for row, line in enumerate(self.rows()):
            cells = line.translate(_SEPARATORS).split()
            if len(cells) != width or not line.isascii() or None in map(_whole_number, cells):
                raise self.error(row, f"{expected}, found {quoted(line)}.")
        raise InputError(self.name, f"{expected} on each line.")

    def coded(self, count: int, noun: str) -> tuple[list[str], Int32s]:
        """The distinct labels, and each row's. 1, 1.0 and 1e+00 are one label."""
        rows = self.rows()
        if len(rows) > count:
            rows = self.without_title().rows()
        if len(rows) != count:
            raise InputError(
                self.name, f"has {counted(len(rows), 'label')} for {counted(count, noun)}."
            )
        names: dict[str, int] = {}
        codes = {row: names.setdefault(_label(row), len(names)) for row in dict.fromkeys(rows)}
        return list(names), np.fromiter(map(codes.__getitem__, rows), np.int32, count)


def _trimmed(line: str) -> str:
    return line.strip().strip(' \t,;"')


def _whole_number(text: str) -> int | None:
    with contextlib.suppress(ValueError):
        if "_" not in text and abs(number := float(text)) < _LARGEST and number.is_integer():
            return int(number)
    return None


def _label(row: str) -> str:
    number = _whole_number(row)
    return row if number is None else str(number)


def _files(folder: Path) -> dict[str, dict[str, Path]]:
    """The parts of each dataset in the folder. A plain file is taken before a compressed one."""
    found: dict[str, dict[str, Path]] = {}
    for path in sorted(folder.iterdir()):
        if (match := _PART.fullmatch(path.name)) and not path.name.startswith("."):
            found.setdefault(match[1], {}).setdefault(match[2].lower(), path)
    return found


def _datasets(path: Path) -> dict[str, dict[str, Path]]:
    """The datasets that a path stands for: those of a folder, or the one of a NAME_A.txt."""
    if not path.is_dir():
        match = _PART.fullmatch(path.name)
        return {match[1]: _files(path.parent).get(match[1], {})} if match else {}
    # Unpacking MUTAG.zip can give MUTAG/MUTAG, and PyTorch Geometric makes MUTAG/raw.
    name = path.resolve().name
    folders = (path, path / name, path / "raw", path / name / "raw")
    return next(filter(None, (_files(folder) for folder in folders if folder.is_dir())), {})


def dataset_files(path: Path) -> list[Path]:
    """The files that are read if the path is taken for a TU dataset."""
    return [file for parts in _datasets(path).values() for file in parts.values()]


def _recognise(source: Source) -> Confidence:
    found = _datasets(source.path) if source.path else {}
    if source.is_folder:
        return Confidence.CERTAIN if found else Confidence.NO
    edges = source.plain_name.lower().endswith("_a.txt")
    whole = edges and any("graph_indicator" in parts for parts in found.values())
    return Confidence.CERTAIN if whole else Confidence.NO


def _read_parts(source: Source) -> dict[str, _Part]:
    found = _datasets(source.path) if source.path else {}
    if not found and not source.is_folder:
        raise source.error("a TU dataset is a folder with NAME_A.txt and other files. Name that.")
    if len(found) > 1:
        raise source.error(
            f"holds several TU datasets ({first_few(list(found))}). Name the NAME_A.txt of one."
        )
    name = next(iter(found), "NAME")
    for required in ("A", "graph_indicator"):
        if required.lower() not in found.get(name, {}):
            raise source.error(f"a TU dataset needs {name}_{required}.txt, which is missing.")
    parts = {}
    for role, path in found[name].items():
        if role in ("node_attributes", "edge_attributes"):
            labelled = found[name].keys() & {"node_labels", "edge_labels"}
            compared = "the structure and the labels are" if labelled else "the structure is"
            warn(f"{path}: continuous attributes are not used. Only {compared} compared.")
            continue
        with source.part(path) as part:
            parts[role] = _Part(part.name, part.read_text())
        if role in ("a", "graph_indicator"):
            parts[role] = parts[role].without_title()
    return parts


def _coded(part: _Part | None, count: int, noun: str) -> tuple[list[str], Int32s]:
    return ([""], np.zeros(count, dtype=np.int32)) if part is None else part.coded(count, noun)


def _read(source: Source, options: ReadOptions) -> Records:
    parts = _read_parts(source)
    classes = parts.get("graph_labels") or parts.get("graph_attributes")
    owners, ends = parts["graph_indicator"].numbers(1)[:, 0] - 1, parts["a"].numbers(2) - 1
    # Only its label shows that a graph without nodes exists.
    most = max(len(owners), len(classes.rows()) if classes else 0)
    if len(bad := np.flatnonzero((owners < 0) | (owners >= most))):
        raise parts["graph_indicator"].error(
            bad[0], f"there is no graph {owners[bad[0]] + 1}: they are numbered in turn from 1."
        )
    if len(bad := np.flatnonzero(((ends < 0) | (ends >= len(owners))).any(axis=1))):
        raise parts["a"].error(bad[0], f"nodes are numbered from 1 to {len(owners):,}.")
    if len(bad := np.flatnonzero(owners[ends[:, 0]] != owners[ends[:, 1]])):
        first, second = owners[ends[bad[0]]] + 1
        raise parts["a"].error(bad[0], f"this edge joins graph {first} to graph {second}.")

    sizes = np.bincount(owners)
    node_names, node_labels = _coded(parts.get("node_labels"), len(owners), "node")
    edge_names, edge_labels = _coded(parts.get("edge_labels"), len(ends), "edge")
    order = np.argsort(owners, kind="stable")
    arcs = np.column_stack([np.argsort(order)[ends], edge_labels])
    graphs = Graphs.from_arcs(sizes, node_labels[order], arcs, node_names, edge_names)
    labels = None
    if classes:
        names, codes = classes.coded(len(sizes), "graph")
        labels = [names[code] for code in codes]
    return Records(graphs, [""] * len(sizes), labels=labels)


TU = Format("tu", "graphs", (), _recognise, _read)
