"""The matrices of a combination, each read in the order of the result's records."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from skcli.errors import InputError, counted, first_few
from skcli.results.reading.foreign import AnyMatrix, ForeignMatrix
from skcli.results.reading.views import SAME_KERNEL, diagonals
from skcli.runtime.arrays import Floats, Int64s


def name_of(matrix: AnyMatrix) -> str:
    return matrix.path if isinstance(matrix, ForeignMatrix) else matrix.file.name


def has_ids(matrix: AnyMatrix) -> bool:
    return not isinstance(matrix, ForeignMatrix) or matrix.has_ids


@dataclass(frozen=True)
class Part:
    matrix: AnyMatrix
    #: Where each row and each column of the result is in the matrix.
    rows: Int64s
    columns: Int64s

    @classmethod
    def matching(cls, matrix: AnyMatrix, model: AnyMatrix) -> "Part":
        """In the order of `model`. A matrix without ids is taken to be in it already."""
        name, other = name_of(matrix), name_of(model)
        if matrix.square != model.square:
            square, against = (name, other) if matrix.square else (other, name)
            raise InputError(against, f"was computed with --against, but {square} was not.")
        if not has_ids(matrix):
            if matrix.shape != model.shape:
                cause = f"has {counted(matrix.shape[0], 'row')}, but {other} {model.shape[0]:,}."
                raise InputError(name, cause)
            return cls(matrix, *map(np.arange, model.shape))
        noun = "record" if model.square else "row"
        rows = _positions(name, matrix.row_ids, other, model.row_ids, noun)
        return cls(matrix, rows, _positions(name, matrix.col_ids, other, model.col_ids, "column"))

    @property
    def name(self) -> str:
        return name_of(self.matrix)

    @cached_property
    def in_order(self) -> bool:
        return all((np.diff(side) == 1).all() for side in (self.rows, self.columns))

    def read(self, rows: Int64s) -> Floats:
        """These rows of the result. Those that lie together in the file are read together."""
        wanted = self.rows[rows]
        values = np.empty((len(wanted), len(self.columns)))
        edges = [0, *(np.flatnonzero(np.diff(wanted) != 1) + 1).tolist(), len(wanted)]
        for start, stop in pairwise(edges):
            first = int(wanted[start])
            values[start:stop] = self.matrix.rows(first, first + stop - start)
        return values if self.in_order else values.take(self.columns, axis=1)

    def diagonals(self) -> tuple[Floats, Floats]:
        if isinstance(self.matrix, ForeignMatrix):
            rows = columns = self.matrix.row_self
        else:
            rows, columns = diagonals(self.matrix)
        return rows[self.rows], columns[self.columns]

    def strings(self, name: str) -> list[str] | None:
        """One of its lists, such as "row_labels"."""
        found, order = getattr(self.matrix, name, None), self.rows
        if name.startswith("col_"):
            order = self.columns
        return None if found is None else [found[at] for at in order.tolist()]

    def kernel(self) -> dict[str, Any]:
        """What must be the same in a training matrix and its test matrix."""
        return {key: getattr(self.matrix, key, None) for key in SAME_KERNEL}


def _positions(name: str, ids: list[str], other: str, wanted: list[str], noun: str) -> Int64s:
    if ids == wanted:
        return np.arange(len(ids))
    position_of, known = {one: at for at, one in enumerate(ids)}, set(wanted)
    faults = [
        f"{verb} {counted(len(odd), noun)} ({first_few(odd)})"
        for verb, odd in [
            ("lacks", [one for one in wanted if one not in position_of]),
            ("adds", [one for one in ids if one not in known]),
        ]
        if odd
    ]
    if faults:
        raise InputError(name, f"its ids differ from those of {other}: it {' and '.join(faults)}.")
    for holder, listed in [(name, ids), (other, wanted)]:
        if repeated := [one for one, count in Counter(listed).items() if count > 1]:
            raise InputError(
                holder,
                f"repeats the ids {first_few(repeated)}, so records in another order cannot be "
                "matched to it.",
            )
    return np.array([position_of[one] for one in wanted], np.int64)
