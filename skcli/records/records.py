"""Records with what is known about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from skcli.errors import InputError
from skcli.records.collection import Collection
from skcli.records.origins import Origin, check_codebooks

__all__ = ["Origin", "Records"]


@dataclass(frozen=True)
class Records:
    """What `skcli.read` returns. An empty id stands for none; `numbered` fills those in."""

    data: Collection = field(repr=False)
    ids: list[str] = field(repr=False)
    headers: list[str] | None = field(default=None, repr=False)
    labels: list[str] | None = field(default=None, repr=False)
    origins: tuple[Origin, ...] = ()
    #: For messages while one file is read: the line of each record, if the reader knows it.
    lines: list[int] | None = field(default=None, repr=False, compare=False)

    def __len__(self) -> int:
        return len(self.ids)

    def numbered(self) -> "Records":
        if all(self.ids):
            return self
        return replace(self, ids=[name or str(i) for i, name in enumerate(self.ids, 1)])

    def take(self, indices: Any) -> "Records":
        """The records that a slice, a mask or a list of positions picks."""
        chosen = np.atleast_1d(np.arange(len(self), dtype=np.int64)[indices])
        positions = chosen.tolist()

        def pick(column: list[Any] | None) -> list[Any] | None:
            return None if column is None else [column[i] for i in positions]

        return Records(
            self.data.take(chosen),
            [self.ids[i] for i in positions],
            pick(self.headers),
            pick(self.labels),
            self.origins,
            pick(self.lines),
        )

    __getitem__ = take

    @classmethod
    def concatenate(cls, parts: Sequence["Records"]) -> "Records":
        first = parts[0]
        if len(parts) == 1:
            return first
        for part in parts:
            if part.data.kind != first.data.kind:
                raise InputError(
                    part.name, f"holds {part.data.kind}, but {first.name} holds {first.data.kind}."
                )
        origins = tuple(origin for part in parts for origin in part.origins)
        check_codebooks({"name": one.name, **dict(one.details)} for one in dict.fromkeys(origins))

        def join(columns: list[list[str] | None]) -> list[str] | None:
            if all(column is None for column in columns):
                return None
            pairs = zip(parts, columns, strict=True)
            return [cell for part, column in pairs for cell in column or [""] * len(part)]

        return cls(
            type(first.data).concatenate([part.data for part in parts]),
            [name for part in parts for name in part.ids],
            join([part.headers for part in parts]),
            join([part.labels for part in parts]),
            origins,
        )

    @property
    def name(self) -> str:
        """What messages call these records."""
        return ", ".join(origin.name for origin in self.origins) or "the records"
