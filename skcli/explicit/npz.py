"""The features file: what `scipy.sparse.save_npz` writes, and more arrays that SciPy ignores."""

import json
import os
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, UsageError
from skcli.explicit.features import Features
from skcli.files.output import StrPath, binary_output
from skcli.runtime.resources import readable_size
from skcli.version import VERSION as SKCLI_VERSION

# SciPy has taken the key "format" for the sparse layout, so this goes under "skcli_format".
FORMAT, VERSION = "skcli-features", 1


def save_features(
    output: StrPath, features: Features, memory: int, command: str = "", inputs: Sequence[Any] = ()
) -> None:
    matrix = features.X
    arrays: dict[str, Any] = {
        "skcli_format": FORMAT,
        "format_version": VERSION,
        "format": b"csr",
        "shape": matrix.shape,
        "data": matrix.data,
        "indices": matrix.indices,
        "indptr": matrix.indptr,
        "feature_names": _text_array(features.feature_names, "feature names", memory),
        "row_ids": _text_array(features.row_ids, "ids", memory),
        "algo": features.algo,
        "params": json.dumps(features.params),
        "normalized": features.normalized,
        "skcli_version": SKCLI_VERSION,
        "command": command,
        "inputs": json.dumps(list(inputs)),
    }
    if features.row_labels is not None:
        arrays["row_labels"] = _text_array(features.row_labels, "labels", memory)
    # NumPy's own writer has no fast level of compression.
    with (
        binary_output(output) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, value in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(value), allow_pickle=False)


def _text_array(texts: list[str], what: str, memory: int) -> NDArray[np.str_]:
    """Without a pickle, NumPy stores every string at the width of the longest."""
    width = max(map(len, texts), default=1)
    if (needed := 4 * width * len(texts)) > memory:
        raise UsageError(
            f"{len(texts):,} {what} of up to {width:,} characters need {readable_size(needed)} as "
            f"an array, but --memory is {readable_size(memory)}. Raise it."
        )
    return np.array(texts, dtype=f"<U{max(1, width)}")


def is_features_file(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "skcli_format.npy" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        return False


def load_features(path: StrPath) -> Features:
    """Read what `skcli features` wrote."""
    name = os.fspath(path)
    try:
        stream = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(name, f"cannot read it: {error.strerror}.") from error
    with stream:
        if not is_features_file(Path(path)):
            raise InputError(name, f"is not a {FORMAT} file, or is truncated.")
        try:
            with np.load(stream, allow_pickle=False) as arrays:
                if (version := int(arrays["format_version"])) > VERSION:
                    raise InputError(
                        name, f"has format version {version}, so it needs a newer skcli."
                    )
                return _features_of(arrays)
        except InputError:
            raise
        except Exception as error:  # zipfile, zlib, NumPy and SciPy each have their own.
            raise InputError(name, f"is damaged ({error}). Make it again.") from error


def _features_of(arrays: Any) -> Features:
    from scipy import sparse

    names, ids = arrays["feature_names"].tolist(), arrays["row_ids"].tolist()
    matrix = sparse.csr_matrix(
        (arrays["data"], arrays["indices"], arrays["indptr"]), shape=(len(ids), len(names))
    )
    matrix.check_format(full_check=True)
    return Features(
        matrix,
        names,
        ids,
        arrays["row_labels"].tolist() if "row_labels" in arrays else None,
        str(arrays["algo"]),
        json.loads(str(arrays["params"])),
        bool(arrays["normalized"]),
    )
