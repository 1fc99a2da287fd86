"""What every kind of data offers, so that the driver and the stores can treat them alike."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Int32s, Int64s

Kind = Literal["sequences", "trees", "graphs", "profiles"]

# Numbers as arrays and text as lists of strings: what HDF5 can hold without a pickle.
Stored = Mapping[str, NDArray[Any] | list[str]]


class Collection(ABC):
    kind: ClassVar[Kind]

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def sizes(self) -> Int64s:
        """Each record's symbols or nodes."""

    @abstractmethod
    def take(self, indices: Int64s) -> Self:
        """The chosen records, in the order given."""

    @classmethod
    @abstractmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """One collection in which equal labels have equal codes."""

    @abstractmethod
    def to_stored(self) -> Stored: ...

    @classmethod
    @abstractmethod
    def from_stored(cls, stored: Stored) -> Self:
        """The reverse of `to_stored`. Raises ValueError on arrays that a loop could not trust."""


def merge_labels(parts: Sequence[tuple[Sequence[str], Int32s]]) -> tuple[list[str], Int32s]:
    """Joins runs of codes, each into names of its own, so that equal names have equal codes."""
    codes: dict[str, int] = {}
    recoded = [
        np.array([codes.setdefault(name, len(codes)) for name in names], dtype=np.int32)[labels]
        for names, labels in parts
    ]
    return list(codes), np.concatenate(recoded)
