"""What all of skcli's HDF5 files have in common: a format name, a version and named arrays."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from skcli.errors import InputError, SkcliError

SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_hdf5(path: str | os.PathLike[str]) -> bool:
    try:
        if not Path(path).is_file():
            return False
        with open(path, "rb") as stream:
            return has_signature(stream.fileno())
    except OSError:
        return False


def has_signature(descriptor: int) -> bool:
    """At the start, or after a user block of 512, 1024, 2048, ... bytes, as MATLAB writes."""
    at, size = 0, os.fstat(descriptor).st_size
    while at < size and os.pread(descriptor, len(SIGNATURE), at) != SIGNATURE:
        at = max(2 * at, 512)
    # A tar archive's first member starts at 512 too.
    return at < size and (at == 0 or os.pread(descriptor, 5, 257) != b"ustar")


@contextlib.contextmanager
def damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (SkcliError, BrokenPipeError):
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(name, f"is truncated or damaged ({error}).") from error


def check_format(name: str, file: Any, expected: str, newest: int) -> int:
    """The file's format version, if it has the expected format and this release can read it."""
    found = file.attrs.get("format")
    if found != expected:
        what = f"a {found} file" if isinstance(found, str) else "an HDF5 file of another program"
        raise InputError(name, f"is {what}, but a {expected} file is needed here.")
    version = int(file.attrs["format_version"])
    if not 1 <= version <= newest:
        raise InputError(
            name,
            f"has format version {version}, but this skcli reads up to {newest}. Upgrade skcli.",
        )
    return version


def write_strings(group: Any, name: str, strings: list[str]) -> None:
    import h5py

    group.create_dataset(name, data=np.array(strings, dtype=object), dtype=h5py.string_dtype())


def write_arrays(group: Any, arrays: Mapping[str, Any]) -> None:
    """Each is an array or a list of strings. Names with a slash make groups."""
    for name, part in arrays.items():
        if isinstance(part, list):
            write_strings(group, name, part)
        else:
            group[name] = part


def read_array(dataset: Any) -> Any:
    import h5py

    return list(dataset.asstr()[()]) if h5py.check_string_dtype(dataset.dtype) else dataset[...]


def group_of(arrays: Mapping[str, Any], name: str) -> dict[str, Any]:
    """The arrays under `name/`."""
    prefix = f"{name}/"
    return {key[len(prefix) :]: part for key, part in arrays.items() if key.startswith(prefix)}
