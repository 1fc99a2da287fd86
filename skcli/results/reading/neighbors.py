"""The top-k file: each row's nearest columns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from skcli.engine.gram import Values
from skcli.engine.nearest import sparse_graph
from skcli.results.reading.checked import CheckedFile
from skcli.results.reading.stored import StoredResult, check_shape, common_fields, data_frame
from skcli.runtime.arrays import Int64s


@dataclass(frozen=True, eq=False)
class StoredNeighbors(StoredResult):
    """Row i's neighbours are `indices[i]`, nearest first, with the similarities `values[i]`.

    A row with fewer neighbours than places ends in indices of -1.
    """

    indices: Int64s = field(repr=False)

    @classmethod
    def of(cls, file: CheckedFile) -> "StoredNeighbors":
        fields = common_fields(file)
        height, width = fields["shape"]
        count = file.attribute("top_k", int)
        check_shape(file, (height, max(1, count)))
        indices = file.numbers("indices", "int64", height, count)
        if np.any((indices < -1) | (indices >= width)):
            raise file.damaged("/indices has columns that do not exist")
        return cls(**fields, indices=indices)

    @cached_property
    def values(self) -> Values:
        return self.rows(0, self.shape[0])

    @cached_property
    def graph(self) -> Any:
        """The rows × columns SciPy CSR array of the kept entries."""
        return sparse_graph(self.values, self.indices, self.shape[1])

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each edge: `id`, `neighbor` and `similarity`."""
        kept = self.indices >= 0
        ids = np.array(self.row_ids, object)[np.nonzero(kept)[0]]
        neighbors = np.array(self.col_ids, object)[self.indices[kept]]
        return data_frame({"id": ids, "neighbor": neighbors, "similarity": self.values[kept]})
