"""Opens whichever result a file holds."""

from typing import Any

from skcli.files.formats import GRAM, NYSTROM, SHARD, TOP_K
from skcli.files.output import StrPath
from skcli.results.reading.checked import open_checked
from skcli.results.reading.features import StoredFeatures
from skcli.results.reading.matrix import StoredMatrix
from skcli.results.reading.neighbors import StoredNeighbors
from skcli.results.reading.shard import StoredShard
from skcli.results.reading.stored import StoredResult

READERS: dict[str, type[StoredResult]] = {
    GRAM: StoredMatrix,
    NYSTROM: StoredFeatures,
    TOP_K: StoredNeighbors,
    SHARD: StoredShard,
}


def load(path: StrPath) -> Any:
    """Open a matrix (`.K`), Nyström features (`.features`) or a top-k graph (`.graph`).

    All have `.row_ids`, `.row_labels`, `.params` and the file's other contents.
    """
    file = open_checked(path, GRAM, NYSTROM, TOP_K)
    return READERS[file.format].of(file)
