"""What `skcli info` tells about a matrix, a shard, Nyström features or a top-k graph."""

import os
from collections import Counter
from typing import Any

from skcli.files.output import StrPath
from skcli.results.reading.checked import open_checked
from skcli.results.reading.features import StoredFeatures
from skcli.results.reading.loading import READERS
from skcli.results.reading.neighbors import StoredNeighbors
from skcli.results.reading.shard import StoredShard

FORMATS = tuple(READERS)
_SETTINGS = ["dtype", "algo", "params", "method", "exact", "estimated_error", "normalized"]
_SETTINGS += ["degree", "alphabet", "alphabet_size", "seed"]
_PROVENANCE = ["inputs", "skcli_version", "command", "created", "seconds"]


def describe(path: StrPath) -> dict[str, Any]:
    """Values that JSON can hold, in the order to show them. Every stored value is verified."""
    file = open_checked(path)
    stored = READERS[file.format].of(file)
    stored.verify()
    info: dict[str, Any] = {
        "format": file.format,
        "format_version": file.attribute("format_version", int),
        "shape": list(stored.shape),
    }
    if isinstance(stored, StoredShard):
        info |= {"shard": stored.shard.number, "shards": stored.shard.count}
        info |= {"part_of": stored.part_of, "job": stored.job}
    elif isinstance(stored, StoredFeatures):
        info["landmarks"] = len(stored.space.landmarks)
    elif isinstance(stored, StoredNeighbors):
        info |= {"top_k": stored.indices.shape[1], "edges": int((stored.indices >= 0).sum())}
    info |= {name: getattr(stored, name) for name in _SETTINGS}
    info["empty_rows"] = int((stored.row_self == 0).sum())
    info["labels"] = dict(Counter(stored.row_labels or []).most_common())
    info |= {name: getattr(stored, name) for name in _PROVENANCE}
    info["checksums"] = "none" if file.contents.checksums is None else "verified"
    return info | {"bytes": os.path.getsize(path)}
