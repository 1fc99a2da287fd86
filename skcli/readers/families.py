"""The readers of each kind of data. Each has FORMATS, COLLECTION and `from_objects`."""

import importlib
from collections.abc import Sequence
from typing import Any

from skcli.files.source import Source
from skcli.records.collection import Collection, Kind


def family(kind: Kind) -> Any:
    return importlib.import_module(f"skcli.readers.{kind}")


def parse_cells(
    source: Source, kind: Kind, cells: Sequence[str], lines: Sequence[int]
) -> Collection:
    """Records from one string each, found on the given lines."""
    return family(kind).from_objects(cells, lambda at, cause: source.error(cause, lines[at]))
