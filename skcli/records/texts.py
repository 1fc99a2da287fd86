"""Sequences as they were read, before an alphabet turns them into symbols."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, cast, get_args

import numpy as np

from skcli.records.collection import Collection, Stored
from skcli.runtime.arrays import Int64s

# What the file's format says about its sequences: this steers `--alphabet auto`.
Style = Literal["biological", "tokens", "text"]


@dataclass(frozen=True)
class Texts(Collection):
    kind = "sequences"

    strings: list[str]
    style: Style = "text"

    def __len__(self) -> int:
        return len(self.strings)

    def sizes(self) -> Int64s:
        return np.fromiter(map(len, self.strings), dtype=np.int64, count=len(self))

    def take(self, indices: Int64s) -> Self:
        return type(self)([self.strings[i] for i in indices.tolist()], self.style)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        styles = {part.style for part in parts}
        style = next(style for style in get_args(Style) if style in styles)
        return cls([string for part in parts for string in part.strings], style)

    def to_stored(self) -> Stored:
        return {"strings": self.strings, "style": [self.style]}

    @classmethod
    def from_stored(cls, stored: Stored) -> Self:
        strings, style = stored.get("strings"), stored.get("style")
        if not isinstance(strings, list) or not isinstance(style, list):
            raise ValueError("the sequences are missing")
        if len(style) != 1 or style[0] not in get_args(Style):
            raise ValueError("the sequences' style is unknown")
        return cls(strings, cast(Style, style[0]))
