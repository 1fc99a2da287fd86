"""What a reader declares."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from numbers import Integral

from skcli.errors import InputError, UsageError
from skcli.files.source import Source
from skcli.records.collection import Kind
from skcli.records.records import Records

#: Makes the error for a cause in the object at some position, with its file and line if any.
Blame = Callable[[int, str], InputError]
MAX_WIDTH = 100_000_000


class Confidence(IntEnum):
    """How sure a reader is that some content is its own. Extensions only break ties."""

    NO = 0
    POSSIBLE = 1
    LIKELY = 2
    CERTAIN = 3


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    #: What the kernel takes, where that is known. It decides how a table's cells are parsed.
    kind: Kind | None = None
    alphabet: str = "auto"
    column: str | None = None
    id_column: str | None = None
    label_column: str | None = None
    node_label: str | None = None
    edge_label: str | None = None
    labels: str | None = None
    label_pattern: str | None = None
    label_by_file: bool = False
    raw_labels: bool = False
    skip_bad: bool = False
    sheet: str | None = None
    per_file: bool = False
    genome: str | None = None
    width: int | None = None

    def __post_init__(self) -> None:
        # Python and YAML give column numbers as numbers.
        for name in ("column", "id_column", "label_column", "sheet"):
            if isinstance(getattr(self, name), int):
                object.__setattr__(self, name, str(getattr(self, name)))
        if self.genome is not None:
            object.__setattr__(self, "genome", os.fspath(self.genome))
        if self.width is not None and not (
            isinstance(self.width, Integral) and 1 <= self.width <= MAX_WIDTH
        ):
            raise UsageError(
                f"--width must be a whole number from 1 to {MAX_WIDTH:,}, not {self.width}."
            )
        if (self.labels is not None) + (self.label_pattern is not None) + self.label_by_file > 1:
            raise UsageError("use only one of --labels, --label-pattern and --label-by-file.")
        if self.label_pattern is not None:
            try:
                groups = re.compile(self.label_pattern).groups
            except re.error as error:
                raise UsageError(f"--label-pattern is not a regular expression: {error}.") from None
            if not groups:
                raise UsageError(r"--label-pattern needs a group for the label, as in fold=(\S+).")


@dataclass(frozen=True)
class AsInTraining(ReadOptions):
    #: Where a table has a column of this name, it holds the records unless `column` is given.
    trained_column: str | None = None


@dataclass(frozen=True)
class Format:
    name: str
    #: None for a format that can hold any kind.
    kind: Kind | None
    extensions: tuple[str, ...]
    #: Looks only at `source.head`, `source.magic` and, for folders, `source.path`.
    recognise: Callable[[Source], Confidence]
    #: Leaves the ids empty where the file has none. The caller numbers them and sets the origin.
    read: Callable[[Source, ReadOptions], Records]
    #: The same records in batches, for formats that can be read without holding them all.
    stream: Callable[[Source, ReadOptions], Iterator[Records]] | None = None
