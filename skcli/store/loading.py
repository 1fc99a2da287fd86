"""Opens whichever result a file holds."""

from typing import Any

from skcli.store.checked import open_checked
from skcli.store.features import StoredFeatures
from skcli.store.formats import GRAM, NYSTROM, SHARD, TOP_K
from skcli.store.matrix import StoredMatrix
from skcli.store.neighbors import StoredNeighbors
from skcli.store.output import StrPath
from skcli.store.shard import StoredShard
from skcli.store.stored import StoredResult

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
