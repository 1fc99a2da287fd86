"""Whether skcli wrote an HDF5 file, however damaged it is now, and in which format."""

import contextlib
import os
from pathlib import Path
from typing import Any

from skcli.errors import SkcliError
from skcli.files.hdf5 import damage_reported, is_hdf5
from skcli.files.probe import probe
from skcli.files.seal import LeadingSeal, TrailingSeal, find_seal


def is_skcli_hdf5(path: Path) -> bool:
    """A seal tells, so replacing a large model or index does not read it."""
    with contextlib.suppress(OSError):
        if path.is_file() and find_seal(path):
            return True
    return stored_format(path) is not None


def stored_format(path: str | os.PathLike[str]) -> str | None:
    """The format's name, such as "skcli-gram"."""
    with contextlib.suppress(SkcliError, OSError):
        name = _format_attribute(os.fspath(path)) if Path(path).is_file() else None
        if isinstance(name, str) and name.startswith("skcli-"):
            return name
    return None


def _format_attribute(path: str) -> object:
    seal = find_seal(path)
    if isinstance(seal, LeadingSeal):
        return seal.format
    if isinstance(seal, TrailingSeal):
        import h5py

        with open(path, "rb") as stream:
            if seal.is_intact(stream.fileno()):
                with damage_reported(path), h5py.File(stream, "r") as file:
                    return file.attrs.get("format")
    return probe(path, _read_format) if is_hdf5(path) else None


def _read_format(_: str, file: Any, __: object) -> object:
    return file.attrs.get("format")
