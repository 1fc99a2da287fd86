"""What a matrix, a shard, Nyström features and a top-k graph have in common once they are open."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Self

from skcli.engine.gram import Values
from skcli.engine.tiling import strips
from skcli.results.reading.checked import CheckedFile
from skcli.runtime.arrays import Floats
from skcli.runtime.extras import require

#: The `algo` of what `skcli combine` writes.
COMBINED = "combined"
_BAND_ENTRIES = 1 << 19


@dataclass(frozen=True, eq=False)
class StoredResult:
    """The file's attributes and its lists of rows and columns. Values are read when asked for."""

    file: CheckedFile = field(repr=False)
    path: str
    format: str
    #: Rows and columns of the whole matrix.
    shape: tuple[int, int]
    dtype: str
    algo: str
    params: dict[str, Any]
    method: str
    exact: bool
    estimated_error: float | None
    normalized: bool
    degree: int
    alphabet: str | None
    alphabet_size: int | None
    seed: int
    inputs: list[dict[str, Any]] = field(repr=False)
    skcli_version: str
    command: str
    created: str
    seconds: float
    row_ids: list[str] = field(repr=False)
    col_ids: list[str] = field(repr=False)
    row_headers: list[str] | None = field(repr=False)
    col_headers: list[str] | None = field(repr=False)
    row_labels: list[str] | None = field(repr=False)
    col_labels: list[str] | None = field(repr=False)
    row_self: Floats = field(repr=False)
    col_self: Floats = field(repr=False)

    @classmethod
    def of(cls, file: CheckedFile) -> Self:
        stored = cls(**common_fields(file))
        check_shape(file, stored.shape)
        return stored

    @property
    def square(self) -> bool:
        """Whether the rows are the columns, that is, the matrix was made without `--against`."""
        return self.shape[0] == self.shape[1] and not any(
            entry.get("role") == "against" for entry in self.inputs
        )

    @property
    def knows_labels(self) -> bool:
        """Whether it is a combination whose weights were learnt from labels."""
        return self.algo == COMBINED and bool(self.params.get("learnt"))

    def rows(self, start: int, stop: int) -> Values:
        """Some rows of the stored values, checked against their checksums."""
        chosen = range(self.shape[0])[start:stop]
        return self.file.rows(chosen.start, max(chosen.start, chosen.stop))

    def bands(self, entries: int = _BAND_ENTRIES) -> Iterator[tuple[int, Values]]:
        """All rows, a few megabytes at a time, each band with the number of its first row."""
        height, width = self.file.contents.shape
        for band in strips(height, entries // width):
            yield band.start, self.rows(band.start, band.stop)

    def verify(self) -> None:
        """Read every value, and raise InputError if one is damaged."""
        for _ in self.bands():
            pass


def data_frame(content: Any, **axes: Any) -> Any:
    return require("pandas", "frames", "to_frame").DataFrame(content, copy=False, **axes)


def common_fields(file: CheckedFile) -> dict[str, Any]:
    fields: dict[str, Any] = {"file": file, "path": file.path, "format": file.format}
    for side in ("row", "col"):
        ids = file.contents.header.arrays.get(f"{side}_ids")
        if not isinstance(ids, list) or not ids:
            raise file.damaged(f"/{side}_ids is missing")
        fields[f"{side}_self"] = file.numbers(f"{side}_self", "float64", len(ids))
        for name in (f"{side}_ids", f"{side}_headers", f"{side}_labels"):
            fields[name] = file.strings(name, len(ids)) if file.has(name) else None
    for kind, names in [
        (str, ["algo", "method", "skcli_version", "command", "created"]),
        (bool, ["exact", "normalized"]),
        (int, ["degree", "seed"]),
        (float, ["seconds"]),
    ]:
        fields |= {name: file.attribute(name, kind) for name in names}
    texts = file.attribute("params", str), file.attribute("inputs", str)
    try:
        params, inputs = dict(json.loads(texts[0])), [dict(one) for one in json.loads(texts[1])]
    except (ValueError, TypeError, RecursionError) as error:
        raise file.damaged("its attribute params or inputs is not the JSON it should be") from error
    return fields | {
        "shape": (len(fields["row_ids"]), len(fields["col_ids"])),
        "dtype": file.contents.dtype,
        "params": params,
        "inputs": inputs,
        "estimated_error": None if fields["exact"] else file.attribute("estimated_error", float),
        "alphabet": file.attribute("alphabet", str) or None,
        "alphabet_size": file.attribute("alphabet_size", int) or None,
    }


def check_shape(file: CheckedFile, shape: tuple[int, ...]) -> None:
    if file.contents.shape != shape:
        raise file.damaged(f"its values have the shape {file.contents.shape}, not {shape}")
