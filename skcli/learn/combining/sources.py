"""How a combination's file names the matrices that it came from, and finds them again."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import xxhash

from skcli.errors import InputError
from skcli.files.output import StrPath
from skcli.learn.combining.parts import Part
from skcli.results.reading.foreign import open_matrix
from skcli.results.reading.matrix import StoredMatrix
from skcli.runtime.arrays import Floats

ROLE = "source"


def values_hash() -> Any:
    """For a part's values as float64, in the result's order, which is all that must not change."""
    return xxhash.xxh3_128()


def source_entry(part: Part, output: StrPath, hashed: str) -> dict[str, Any]:
    entry, path = {"name": part.name, "role": ROLE, "xxh128": hashed}, Path(part.matrix.path)
    if not path.is_file():
        return entry
    path = path.resolve()
    beside = os.path.relpath(path, Path(output).resolve().parent)
    return entry | {"path": str(path), "relative_path": beside}


def reopened(combined: StoredMatrix, entry: dict[str, Any]) -> Floats:
    """The source's values. Its folder may have moved with the combination, or that alone."""
    beside = Path(combined.path).resolve().parent
    places = [beside / str(entry[key]) for key in ("relative_path", "path") if key in entry]
    cause = "is gone"
    for path in filter(os.path.isfile, dict.fromkeys(places)):
        try:
            part = Part.matching(open_matrix(path), combined)
            values = part.read(np.arange(combined.shape[0]))
        except InputError as error:
            cause = f"can no longer be used ({str(error).rstrip('.')})"
            continue
        (hashed := values_hash()).update(values.data)
        if hashed.hexdigest() == entry.get("xxh128"):
            return values
        cause = "has changed"
    raise InputError(
        combined.file.name,
        "its weights were learnt from the labels, and must be learnt again in each training set or "
        f"the score would be inflated. But its source {entry.get('name')} {cause}. Run skcli "
        "combine again.",
    )
