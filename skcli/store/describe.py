"""What `skcli info` tells about a matrix, a shard, Nyström features or a top-k graph."""

import os
from collections import Counter
from typing import Any

from skcli.store.checked import open_checked
from skcli.store.features import StoredFeatures
from skcli.store.loading import READERS
from skcli.store.neighbors import StoredNeighbors
from skcli.store.output import StrPath
from skcli.store.shard import StoredShard

FORMATS = tuple(READERS)
_SETTINGS = ["dtype", "algo", "params", "method", "exact", "estimated_error", "normalized"]
_SETTINGS += ["degree", "alphabet", "alphabet_size", "seed"]
_PROVENANCE = ["inputs", "skcli_version", "command", "created", "seconds"]


def describe(path: StrPath) -> dict[str, Any]:
    """Values that JSON can hold, in the order to show them. Every stored value is verified."""
    file = open_checked(path)
    stored = READERS[file.format].of(file)
    stored.verify()
    facts: dict[str, Any] = {
        "format": file.format,
        "format_version": file.attribute("format_version", int),
        "shape": list(stored.shape),
    }
    if isinstance(stored, StoredShard):
        facts |= {"shard": stored.shard.number, "shards": stored.shard.count}
        facts |= {"part_of": stored.part_of, "job": stored.job}
    elif isinstance(stored, StoredFeatures):
        facts["landmarks"] = len(stored.space.landmarks)
    elif isinstance(stored, StoredNeighbors):
        facts |= {"top_k": stored.indices.shape[1], "edges": int((stored.indices >= 0).sum())}
    facts |= {name: getattr(stored, name) for name in _SETTINGS}
    facts["empty_rows"] = int((stored.row_self <= 0).sum())
    facts["labels"] = dict(Counter(stored.row_labels or []).most_common())
    facts |= {name: getattr(stored, name) for name in _PROVENANCE}
    facts["checksums"] = "none" if file.contents.checksums is None else "verified"
    return facts | {"bytes": os.path.getsize(path)}
