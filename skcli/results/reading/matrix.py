"""Reading the matrix file."""

from dataclasses import dataclass
from functools import cached_property

from skcli.engine.gram import Values
from skcli.files.formats import GRAM
from skcli.files.output import StrPath
from skcli.results.reading.checked import open_checked
from skcli.results.reading.stored import StoredResult


@dataclass(frozen=True, eq=False)
class StoredMatrix(StoredResult):
    """`K` is read when first used; `rows` reads a part of it."""

    @cached_property
    def K(self) -> Values:
        return self.rows(0, self.shape[0])


def load_matrix(path: StrPath) -> StoredMatrix:
    """Open a matrix that skcli wrote, and refuse any other file."""
    return StoredMatrix.of(open_checked(path, GRAM))
