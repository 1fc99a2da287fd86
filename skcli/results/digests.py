"""Hashes of contents, which are the same on every machine."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xxhash
from numpy.typing import NDArray

from skcli.engine.gram import Values, bits_of
from skcli.engine.tiling import strips
from skcli_ext.matrix.tiles import add_checksums

Checksums = NDArray[np.uint64]


def digest(value: Any) -> str:
    """Of an array, a list of strings, a mapping of such, or anything that JSON can hold."""
    hashed = xxhash.xxh3_128()
    if isinstance(value, np.ndarray):
        hashed.update(f"{value.dtype.name}{value.shape}".encode())
        hashed.update(np.ascontiguousarray(value).reshape(-1).view(np.uint8).data)
    elif isinstance(value, Mapping):
        return digest(
            json.dumps({name: digest(part) for name, part in value.items()}, sort_keys=True)
        )
    elif isinstance(value, list):
        for strip in strips(len(value), 4096):
            hashed.update(np.array(list(map(len, value[strip])), "<i8").tobytes())
            hashed.update("".join(value[strip]).encode(errors="surrogatepass"))
    else:
        hashed.update(json.dumps(value).encode())
    return hashed.hexdigest()


def checksums_of(
    values: Values, row: int, column: int, image: Checksums | None = None
) -> Checksums:
    """What a block adds to the checksums of its rows. Its mirror image's are added to `image`."""
    rows = np.zeros(len(values), np.uint64)
    if values.size:
        add_checksums(bits_of(values), row + column, rows, image)
    return rows
