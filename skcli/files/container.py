"""Files that are read whole, such as models, indexes and codebooks.

Each is plain HDF5 and a trailing seal, which is checked before the HDF5 library sees the file.
"""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from skcli.errors import InputError
from skcli.files.formats import NOUNS
from skcli.files.hdf5 import (
    SIGNATURE,
    check_format,
    damage_reported,
    group_of,
    read_array,
    write_arrays,
)
from skcli.files.output import StrPath, binary_output
from skcli.files.recognition import stored_format
from skcli.files.seal import TRAILING_BYTES, TrailingSeal
from skcli.files.source import Location, Source
from skcli.records.collection import Stored
from skcli.version import VERSION


@dataclass(frozen=True)
class Container:
    name: str
    format: str
    version: int
    #: Small values that JSON can hold. `skcli info` shows them.
    attributes: dict[str, Any]
    #: Names with a slash make groups.
    contents: dict[str, Any]

    def group(self, name: str) -> dict[str, Any]:
        return group_of(self.contents, name)


def write_container(
    output: StrPath, format: str, version: int, attributes: Mapping[str, Any], contents: Stored
) -> None:
    import h5py

    # Built in memory: HDF5 handles a full disk badly, and a plain write does not.
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        file.attrs.update(format=format, format_version=version, skcli_version=VERSION)
        file.attrs["attributes"] = json.dumps(attributes)
        write_arrays(file, contents)
    with binary_output(output) as stream:
        stream.write(image.getbuffer())
        stream.write(TrailingSeal.of([image.getbuffer()]).packed())


def read_container(
    location: Location | Source, format: str | None = None, newest_version: int = 0
) -> Container:
    """Check the seal and, if one is given, the format and its version.

    The caller still checks the arrays.
    """
    import h5py

    if not isinstance(location, Source):
        with Source(location) as source:
            return read_container(source, format, newest_version)
    if not location.magic.startswith(SIGNATURE):
        raise location.error(f"is not a {format or 'skcli'} file.")
    name, image = location.name, location.read_bytes()
    seal = TrailingSeal.unpack(image[-TRAILING_BYTES:])
    if seal != TrailingSeal.of([memoryview(image)[:-TRAILING_BYTES]]):
        if seal is not None:
            raise InputError(name, "is damaged: its checksum does not match. Make it again.")
        if format and (noun := NOUNS.get(stored_format(name) or "")):
            raise InputError(name, f"is {noun}, but a {format} file is needed here.")
        raise InputError(name, f"is not a {format or 'skcli'} file, or is truncated or altered.")
    contents: dict[str, Any] = {}

    def collect(key: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            contents[key] = read_array(item)

    with damage_reported(name), h5py.File(io.BytesIO(image), "r") as file:
        if format is None:
            format, version = str(file.attrs["format"]), int(file.attrs["format_version"])
        else:
            version = check_format(name, file, format, newest_version)
        file.visititems(collect)
        return Container(
            name, format, version, dict(json.loads(file.attrs["attributes"])), contents
        )
