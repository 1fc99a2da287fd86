"""Profiles from arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from skcli.readers.format import Blame
from skcli.records.profiles import AMINO_ACIDS, Profiles

_EXPECTED = f"expected a profile: an array of positions × 20 whole percentages, for {AMINO_ACIDS}."
# Rounding leaves a row within 10 of 100. Far less means fractions or counts.
_LEAST_SUM = 50


def from_objects(objects: Sequence[Any], blame: Blame) -> Profiles:
    tables = []
    for at, one in enumerate(objects):
        if isinstance(one, Profiles) and len(one) == 1:
            tables.append(one.percentages)
            continue
        if isinstance(one, str | bytes):
            raise blame(
                at,
                "expected a profile, found text. Profiles come from PSI-BLAST's ASCII PSSM files, "
                "which skcli homologs --profiles writes.",
            )
        try:
            table = np.asarray(one, dtype=np.float64)
        except (TypeError, ValueError):
            raise blame(at, _EXPECTED) from None
        if table.ndim != 2 or table.shape[1] != len(AMINO_ACIDS):
            raise blame(at, f"{_EXPECTED} Its shape is {table.shape}.")
        sums = table.sum(axis=1)
        wrong = ~np.isin(table, np.arange(101)).all(axis=1) | ((sums > 0) & (sums < _LEAST_SUM))
        if wrong.any():
            raise blame(at, f"{_EXPECTED} Position {wrong.argmax() + 1} does not hold those.")
        tables.append(table.astype(np.uint8))
    return Profiles.of(tables)
