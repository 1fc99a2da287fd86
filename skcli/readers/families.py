"""The readers of each kind of data. Each has FORMATS, COLLECTION and `from_objects`."""

import importlib
import warnings
from collections.abc import Sequence
from typing import Any

from skcli.errors import InputError, SkcliWarning
from skcli.files.source import Source
from skcli.records.collection import Collection, Kind

_SEARCH_BATCH = 256


def family(kind: Kind) -> Any:
    return importlib.import_module(f"skcli.readers.{kind}")


def parse_cells(
    source: Source, kind: Kind, cells: Sequence[Any], lines: Sequence[int]
) -> tuple[Collection, list[int]]:
    """Records from one cell each, found on the given lines, and the positions of those kept."""
    faults: dict[int, InputError] = {}

    def parse(positions: Sequence[int]) -> Collection:
        def blame(at: int, cause: str) -> InputError:
            faults[positions[at]] = source.error(cause, lines[positions[at]])
            return faults[positions[at]]

        return family(kind).from_objects([cells[at] for at in positions], blame)

    every, start = range(len(cells)), 0
    while start < len(cells) or not faults:
        known = len(faults)
        try:
            if not faults:
                return parse(every), list(every)
            # Only the other faults are wanted here. The last pass gives the warnings.
            with warnings.catch_warnings(action="ignore", category=SkcliWarning):
                parse(every[start : start + _SEARCH_BATCH])
            start += _SEARCH_BATCH
        except InputError as error:
            if len(faults) == known:
                raise
            source.reject(error)
            start = next(reversed(faults)) + 1
    kept = [at for at in every if at not in faults]
    return parse(kept), kept
