"""All of a result's file but its values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from skcli.records.collection import Stored
from skcli.results.digests import digest

# What HDF5 adds to a string, and to a file.
_STRING_BYTES, _FILE_BYTES = 40, 24_000


@dataclass(frozen=True)
class Header:
    #: Strings, numbers and truth values.
    attributes: Mapping[str, Any]
    arrays: Stored

    def extended(self, attributes: Mapping[str, Any], arrays: Stored) -> "Header":
        return Header({**self.attributes, **attributes}, {**self.arrays, **arrays})

    def checksums(self) -> dict[str, str]:
        """By name; an attribute's starts with @."""
        named = {f"@{name}": value for name, value in self.attributes.items()} | {**self.arrays}
        return {name: digest(value) for name, value in named.items()}

    def stored_bytes(self) -> int:
        return _FILE_BYTES + sum(
            sum(map(len, part)) + _STRING_BYTES * len(part)
            if isinstance(part, list)
            else part.nbytes
            for name, part in self.arrays.items()
            if self.twin_of(name) is None
        )

    def twin_of(self, name: str) -> str | None:
        """A square matrix stores its ids and labels once, under a row's name and a column's."""
        twin = name.replace("col_", "row_", 1)
        return twin if twin != name and self.arrays.get(twin) is self.arrays[name] else None
