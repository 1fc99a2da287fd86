"""What `skcli info` tells about a file."""

import os
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from skcli.explicit.npz import FORMAT as FEATURES_FORMAT
from skcli.explicit.npz import is_features_file, load_features
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_records
from skcli.records.dataset import assemble
from skcli.store.container import read_container
from skcli.store.describe import describe
from skcli.store.hdf5 import is_hdf5
from skcli.store.seal import is_container


def facts_about(path: str, reading: ReadOptions) -> dict[str, Any]:
    if Path(path).is_file() and is_features_file(Path(path)):
        return _features_facts(path)
    if not is_hdf5(path):
        return _input_facts(path, reading)
    if not is_container(path):
        return describe(path)
    container = read_container(path)
    identity = {"format": container.format, "format_version": container.version}
    return identity | container.attributes | {"bytes": os.path.getsize(path)}


def _features_facts(path: str) -> dict[str, Any]:
    features = load_features(path)
    return {
        "format": FEATURES_FORMAT,
        "shape": list(features.X.shape),
        "nonzero": int(features.X.nnz),
        "algo": features.algo,
        "params": features.params,
        "normalized": features.normalized,
        "first_features": features.feature_names[:5],
    }


def _input_facts(path: str, reading: ReadOptions) -> dict[str, Any]:
    records = read_records([path], reading)
    dataset = assemble(records, alphabet=reading.alphabet)
    (origin,), sizes = records.origins, dataset.data.sizes()
    facts: dict[str, Any] = {
        "format": origin.format,
        "kind": records.data.kind,
        "records": len(records),
        "length" if dataset.alphabet else "nodes": {
            "min": int(sizes.min()),
            "median": float(np.median(sizes)),
            "mean": round(float(sizes.mean()), 1),
            "max": int(sizes.max()),
            "total": int(sizes.sum()),
        },
    }
    if alphabet := dataset.alphabet:
        facts["alphabet"] = alphabet.name
        facts["alphabet_size"] = alphabet.size
        facts["unknown_symbols"] = dataset.unknown_symbols()
    facts["first_ids"] = records.ids[:5]
    facts["labels"] = dict(Counter(records.labels or []).most_common())
    return facts | {"sha256": origin.sha256}
