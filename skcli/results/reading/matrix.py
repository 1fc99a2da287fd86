"""Reading the matrix file."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from skcli.engine.gram import Values
from skcli.files.formats import GRAM
from skcli.files.output import StrPath
from skcli.results.reading.checked import open_checked
from skcli.results.reading.stored import StoredResult, data_frame
from skcli.results.reading.views import viewed


@dataclass(frozen=True, eq=False)
class StoredMatrix(StoredResult):
    """`K` is read when first used; `rows` reads a part of it."""

    @cached_property
    def K(self) -> Values:
        return self.rows(0, self.shape[0])

    def to_frame(self, as_: str | None = None, center_on: StrPath | None = None) -> Any:
        """A pandas DataFrame with the ids. The arguments are those of `skcli.export`."""
        bands = viewed(self, as_, None if center_on is None else load_matrix(center_on))
        values = np.empty(self.shape, self.dtype)
        for start, band in bands:
            values[start : start + len(band)] = band
        return data_frame(values, index=self.row_ids, columns=self.col_ids)


def load_matrix(path: StrPath) -> StoredMatrix:
    """Open a matrix that skcli wrote, and refuse any other file."""
    return StoredMatrix.of(open_checked(path, GRAM))
