"""Takes a file's header out of HDF5. Only a sealed file may be given to this in our own process."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from skcli.errors import InputError
from skcli.files.formats import CHECKSUMS, CONTENT_CHECKSUMS, SEAL, VALUES, VERSIONS
from skcli.files.hdf5 import check_format, read_array
from skcli.files.seal import is_container
from skcli.results.header import Header

_BAND_ENTRIES = 1 << 20
# Other datasets are the user's own, and may be of any size.
_SIDES = [
    f"{side}_{column}"
    for side in ("row", "col")
    for column in ("ids", "headers", "labels", "self", "log_self")
]
_OURS = {*_SIDES, CHECKSUMS, "attachments", "landmarks", "landmark_rows", "projection"}
_OURS |= {"classes", "indices", "regions"}


@dataclass(frozen=True)
class Contents:
    header: Header
    shape: tuple[int, ...]
    dtype: str
    #: Where the values start, unless a tool has repacked them.
    origin: int | None
    #: What the header's checksums should be, unless the user has removed them.
    checksums: dict[str, str] | None


def read_contents(
    name: str, file: Any, reading: Callable[[int], None] = lambda _: None
) -> Contents:
    """`reading` hears how many elements the next step reads."""
    import h5py

    format = file.attrs.get("format")
    if not isinstance(format, str) or not format.startswith("skcli-"):
        raise InputError(name, "is an HDF5 file, but skcli did not write it.")
    if format not in VERSIONS:
        state = "not a result of skcli kernel" if is_container(name) else "truncated or altered"
        raise InputError(name, f"is a {format} file, and {state}.")
    check_format(name, file, format, VERSIONS[format])
    attributes = {}
    for key, value in file.attrs.items():
        if isinstance(value, str | np.bool_ | np.integer | np.floating):
            attributes[key] = value if isinstance(value, str) else value.item()
    found: dict[str, Any] = {}
    # This follows no link to another file.
    file.visit_links(lambda key: found.__setitem__(key, file.get(key, getlink=True)))
    arrays: dict[str, Any] = {}
    for key, link in found.items():
        if key != VALUES[format] and (key.partition("/")[0] not in _OURS or key == SEAL):
            continue
        item = file[key] if isinstance(link, h5py.HardLink) else None
        if isinstance(item, h5py.Group):
            continue
        if not isinstance(item, h5py.Dataset) or item.is_virtual or item.external:
            raise InputError(name, f"is altered: /{key} is not stored in the file itself.")
        if key != VALUES[format]:
            reading(item.size)
            arrays[key] = read_array(item)
    values = file[VALUES[format]]
    if values.dtype.name not in ("float32", "float64"):
        raise InputError(name, f"is altered: /{VALUES[format]} holds {values.dtype.name}.")
    listed = arrays.pop(CONTENT_CHECKSUMS)[0] if CHECKSUMS in found else None
    checksums = None if listed is None else dict(json.loads(listed))
    origin = values.id.get_offset() if values.dtype.isnative else None
    return Contents(Header(attributes, arrays), values.shape, values.dtype.name, origin, checksums)


def probed_contents(name: str, file: Any, reading: Callable[[int], None]) -> Contents:
    """For `probe`. Also shows that the library survives any values that it will be asked for."""
    contents = read_contents(name, file, reading)
    if contents.origin is None and contents.shape and all(contents.shape):
        values = file[VALUES[contents.header.attributes["format"]]]
        band = max(1, _BAND_ENTRIES * len(values) // values.size)
        for start in range(0, len(values), band):
            reading(_BAND_ENTRIES + math.prod(values.chunks or ()))
            values[start : start + band]
    return contents
