"""What `skcli info` tells about a file."""

import os
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from skcli.explicit.npz import FORMAT as FEATURES_FORMAT
from skcli.explicit.npz import is_features_file, load_features
from skcli.files.container import read_container
from skcli.files.hdf5 import is_hdf5
from skcli.files.seal import is_container
from skcli.files.source import Source
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_records
from skcli.records.dataset import assemble
from skcli.results.reading.describe import describe


def info_about(path: str, reading: ReadOptions) -> dict[str, Any]:
    if Path(path).is_file() and is_features_file(Path(path)):
        return _features_info(path)
    if not is_hdf5(path):
        return _lsgkm_info(path, reading) or _input_info(path, reading)
    if not is_container(path):
        return describe(path)
    container = read_container(path)
    identity = {"format": container.format, "format_version": container.version}
    if container.format == "skcli-codebook":
        from skcli.audio.codebook import Codebook

        identity["fingerprint"] = Codebook.load(path).fingerprint
    return identity | container.attributes | {"bytes": os.path.getsize(path)}


def _lsgkm_info(path: str, reading: ReadOptions) -> dict[str, Any] | None:
    from skcli.learn.models.lsgkm_file import describe_lsgkm_model, is_lsgkm_model

    # A pipe could not be read again as records.
    if reading.format is not None or not Path(path).is_file():
        return None
    with Source(path) as source:
        return describe_lsgkm_model(source) if is_lsgkm_model(source) else None


def _features_info(path: str) -> dict[str, Any]:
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


def _input_info(path: str, reading: ReadOptions) -> dict[str, Any]:
    records = read_records([path], reading)
    dataset = assemble(records, alphabet=reading.alphabet)
    (origin,), sizes = records.origins, dataset.data.sizes()
    info: dict[str, Any] = {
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
        info["alphabet"] = alphabet.name
        info["alphabet_size"] = alphabet.size
        info["unknown_symbols"] = dataset.unknown_symbols()
    info["first_ids"] = records.ids[:5]
    info["labels"] = dict(Counter(records.labels or []).most_common())
    info |= dict(origin.details)
    if skipped := origin.to_stored().get("skipped"):
        info["skipped"] = skipped
    return info | {"sha256": origin.sha256}
