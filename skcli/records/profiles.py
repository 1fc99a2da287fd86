"""Profiles of proteins: at each position, how often each amino acid was seen among the homologs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import NDArray

from skcli.records.collection import Collection, Stored
from skcli.runtime.arrays import Int64s, are_offsets, gather_runs, offsets_of

#: In the order of PSI-BLAST's columns.
AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


@dataclass(frozen=True)
class Profiles(Collection):
    """Profile i is the rows `offsets[i]` to `offsets[i + 1]` of positions × AMINO_ACIDS."""

    kind = "profiles"

    percentages: NDArray[np.uint8] = field(repr=False)
    offsets: Int64s

    @classmethod
    def of(cls, tables: Sequence[NDArray[np.uint8]]) -> Self:
        none = np.zeros((0, len(AMINO_ACIDS)), np.uint8)
        return cls(np.concatenate([none, *tables]), offsets_of([len(one) for one in tables]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def sizes(self) -> Int64s:
        return np.diff(self.offsets)

    def take(self, indices: Int64s) -> Self:
        positions, offsets = gather_runs(self.offsets, indices)
        return type(self)(self.percentages[positions], offsets)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        return cls(
            np.concatenate([part.percentages for part in parts]),
            offsets_of(np.concatenate([part.sizes() for part in parts])),
        )

    def to_stored(self) -> Stored:
        return {"percentages": self.percentages.ravel(), "offsets": self.offsets}

    @classmethod
    def from_stored(cls, stored: Stored) -> Self:
        flat, offsets = stored.get("percentages"), stored.get("offsets")
        if not (isinstance(flat, np.ndarray) and isinstance(offsets, np.ndarray)):
            raise ValueError("the profiles are missing")
        rows, rest = divmod(flat.size, len(AMINO_ACIDS))
        if flat.dtype != np.uint8 or rest or not are_offsets(offsets, rows):
            raise ValueError("the profiles' arrays do not fit together")
        if flat.max(initial=0) > 100:
            raise ValueError("the profiles' percentages are damaged")
        return cls(flat.reshape(rows, len(AMINO_ACIDS)), offsets)
