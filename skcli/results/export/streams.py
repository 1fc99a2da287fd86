"""Streams a result into the formats of other programs."""

import contextlib
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from skcli.engine.gram import Values
from skcli.engine.nearest import sparse_graph
from skcli.engine.tiling import strips
from skcli.errors import UsageError, suggestion, warn
from skcli.files.output import StrPath, binary_output, check_output
from skcli.files.spreadsheet_cells import guarded
from skcli.results.export.libsvm_labels import number_labels
from skcli.results.export.phylip import phylip_lines, phylip_names
from skcli.results.reading.features import StoredFeatures
from skcli.results.reading.loading import load
from skcli.results.reading.neighbors import StoredNeighbors
from skcli.results.reading.stored import StoredResult
from skcli.results.reading.views import Bands, viewed
from skcli.results.writing.disk_space import check_disk_space
from skcli.runtime.progress import Progress
from skcli_ext.matrix.number_text import spell_rows

TARGETS = ("libsvm", "tsv", "csv", "npy", "phylip")
EXTENSIONS = {f".{target}": target for target in TARGETS} | {".svm": "libsvm", ".phy": "phylip"}


def export(
    path: StrPath,
    output: StrPath | None = None,
    *,
    to: str | None = None,
    raw_ids: bool = False,
    classes_from: StrPath | None = None,
    as_: str | None = None,
    center_on: StrPath | None = None,
) -> str:
    """Convert a matrix, Nyström features or a top-k graph; to standard output without `output`.

    Returns what the user should know about the labels or names, if anything.
    """
    to = _target(to, output)
    if classes_from is not None and to != "libsvm":
        raise UsageError("--classes-from applies only to --to libsvm.")
    as_ = view_for(to, as_)
    if output is None and to == "npy":
        raise UsageError("--to npy needs -o FILE, or -o - for a pipe.")
    to_file = output not in (None, "-")
    if output is not None and to_file:
        check_output(output, [path, *filter(None, [classes_from, center_on])], force=True)
    stored, note = load(path), ""
    bands = viewed(stored, as_, None if center_on is None else load(center_on))
    if stored.knows_labels and stored.square:
        warn(f"{path} has weights learnt from its labels, so cross-validation on it will flatter.")
    if to == "libsvm":
        if isinstance(stored, StoredNeighbors):
            raise UsageError(
                f"{path} is a top-k graph, which is no kernel. Use --to tsv, csv or npy."
            )
        labels, note = number_labels(stored, None if classes_from is None else load(classes_from))
        pieces = _libsvm(stored, bands, labels)
    elif to == "phylip":
        names, note = phylip_names(stored)
        pieces = phylip_lines(names, bands)
    elif to == "npy":
        if output is not None and to_file and (Path(output).is_file() or not Path(output).exists()):
            check_disk_space(
                output, stored.shape[0] * stored.shape[1] * np.dtype(stored.dtype).itemsize
            )
        pieces = _npy(stored, bands)
    else:
        cells = _Cells("\t" if to == "tsv" else ",", raw_ids)
        if isinstance(stored, StoredNeighbors):
            pieces = _edges(stored, cells)
        else:
            pieces = _table(stored, bands, cells)
    with _destination(output if to_file else None) as stream, Progress("exporting"):
        stream.writelines(pieces)
    return note


def view_for(to: str, asked: str | None) -> str | None:
    if to == "phylip" and (asked := asked or "distance") != "distance":
        raise UsageError("--to phylip holds only distances.")
    if to == "libsvm" and asked == "distance":
        raise UsageError("distances are no kernel. Use --to tsv, csv, npy or phylip.")
    return asked


def _target(to: str | None, output: StrPath | None) -> str:
    to = to or EXTENSIONS.get(Path(output or "").suffix.lower())
    if to not in TARGETS:
        hint = suggestion(to, TARGETS) if to else ""
        raise UsageError(f"--to must be one of {', '.join(TARGETS)}.{hint}")
    return str(to)


@contextlib.contextmanager
def _destination(output: StrPath | None) -> Iterator[BinaryIO]:
    if output is None:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with binary_output(output) as stream:
        yield stream


class _Cells:
    """Ids as cells of a table."""

    def __init__(self, separator: str, raw: bool) -> None:
        self.separator, self._raw = separator.encode(), raw
        # In some locales a spreadsheet would split a cell at a semicolon.
        self._special = re.compile(f'[{separator}"\r\n]' + (separator == ",") * "|;|\t")

    def of(self, text: str) -> bytes:
        text = text if self._raw else guarded(text)
        if self._special.search(text):
            text = '"{}"'.format(text.replace('"', '""'))
        return text.encode()


def _table(stored: StoredResult, bands: Bands, cells: _Cells) -> Iterator[bytes]:
    names = stored.feature_names if isinstance(stored, StoredFeatures) else stored.col_ids
    yield cells.separator.join([b"id", *map(cells.of, names)]) + b"\n"
    for start, values in bands:
        for row, line in enumerate(spell_rows(values, ord(cells.separator), False), start):
            yield b"%b%b\n" % (cells.of(stored.row_ids[row]), line)


def _edges(stored: StoredNeighbors, cells: _Cells) -> Iterator[bytes]:
    separator, columns = cells.separator, list(map(cells.of, stored.col_ids))
    yield separator.join([b"id", b"neighbor", b"similarity"]) + b"\n"
    for start, values in stored.bands():
        indices = stored.indices[start : start + len(values)]
        rows = [cells.of(name) + separator for name in stored.row_ids[start : start + len(values)]]
        kept = indices >= 0
        numbers = spell_rows(values[kept][:, None], ord(separator), False)
        edges = zip(np.nonzero(kept)[0].tolist(), indices[kept].tolist(), numbers, strict=True)
        yield b"".join(b"%b%b%b\n" % (rows[row], columns[to], number) for row, to, number in edges)


def _libsvm(stored: StoredResult, bands: Bands, labels: list[str]) -> Iterator[bytes]:
    precomputed = not isinstance(stored, StoredFeatures)
    for start, values in bands:
        # LIBSVM takes a subnormal number for a syntax error.
        values[np.abs(values) < np.float64(np.finfo(np.float64).tiny)] = 0
        for row, line in enumerate(spell_rows(values, ord(" "), True), start):
            serial = b" 0:%d" % (row + 1) if precomputed else b""
            yield b"%b%b%b\n" % (labels[row].encode(), serial, line)


def _npy(stored: StoredResult, bands: Bands) -> Iterator[bytes]:
    header = io.BytesIO()
    layout = {"descr": np.dtype(stored.dtype).str, "fortran_order": False, "shape": stored.shape}
    np.lib.format.write_array_header_1_0(header, layout)
    yield header.getvalue()
    for start, values in bands:
        dense = _filled(stored, start, values) if isinstance(stored, StoredNeighbors) else [values]
        yield from (band.tobytes() for band in dense)


def _filled(stored: StoredNeighbors, start: int, values: Values) -> Iterator[Values]:
    """Rows of a graph, with zeros for the entries that were not kept."""
    graph = sparse_graph(values, stored.indices[start : start + len(values)], stored.shape[1])
    return (graph[band].toarray() for band in strips(len(values), (1 << 20) // stored.shape[1]))
