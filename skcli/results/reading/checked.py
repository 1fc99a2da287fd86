"""Opens any of a job's files, and hands out nothing that fails its checksum."""

import contextlib
import math
import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from skcli.engine.gram import Values
from skcli.errors import InputError, warn
from skcli.files.formats import CHECKSUMS, NOUNS, ROW_CHECKSUMS, SHARD, VALUES
from skcli.files.hdf5 import damage_reported, has_signature
from skcli.files.output import StrPath
from skcli.files.probe import probe
from skcli.files.seal import LeadingSeal
from skcli.results.digests import Checksums, checksums_of
from skcli.results.reading.contents import Contents, probed_contents, read_contents
from skcli_ext.matrix.block_io import read_rows


@dataclass(frozen=True)
class CheckedFile:
    #: As the user gave it, and in full.
    name: str
    path: str
    contents: Contents
    #: Tells this file from another that has taken its name.
    stamp: tuple[int, int]

    @property
    def format(self) -> str:
        return str(self.contents.header.attributes["format"])

    def damaged(self, cause: str) -> InputError:
        return InputError(self.name, f"is damaged or altered: {cause}.")

    def attribute(self, name: str, kind: type) -> Any:
        value = self.contents.header.attributes.get(name)
        if not isinstance(value, int | float if kind is float else int if kind is bool else kind):
            raise self.damaged(f"its attribute {name} is missing or of the wrong type")
        return kind(value)

    def strings(self, name: str, count: int) -> list[str]:
        found = self.contents.header.arrays.get(name)
        if not isinstance(found, list) or len(found) != count or set(map(type, found)) - {str}:
            raise self.damaged(f"/{name} is not a list of {count:,} strings")
        return found

    def numbers(self, name: str, dtype: str, *shape: int) -> Any:
        found = self.contents.header.arrays.get(name)
        if not isinstance(found, np.ndarray) or (found.dtype, found.shape) != (dtype, shape):
            raise self.damaged(f"/{name} is not {dtype} of the shape {shape}")
        if not np.isfinite(found).all():
            raise self.damaged(f"/{name} has values that are not finite")
        return found

    def has(self, name: str) -> bool:
        return name in self.contents.header.arrays

    def row_checksums(self, rows: int) -> Checksums | None:
        found = self.contents.header.arrays.get(ROW_CHECKSUMS)
        if self.contents.checksums is None:
            return None
        if not isinstance(found, np.ndarray) or (found.dtype, found.shape) != ("uint64", (rows,)):
            raise self.damaged(f"/{ROW_CHECKSUMS} does not match its {rows:,} rows")
        return found

    def read(self, start: int, stop: int) -> Values:
        """A part of the values along their first axis, not yet checked."""
        contents = self.contents
        with _opened(self.name, self.path) as stream:
            if _stamp(stream) != self.stamp:
                raise InputError(self.name, "has changed since it was opened. Open it again.")
            if contents.origin is None:
                import h5py

                with damage_reported(self.name), h5py.File(stream, "r") as file:
                    return np.asarray(file[VALUES[self.format]][start:stop], contents.dtype)
            values = np.empty((stop - start, *contents.shape[1:]), contents.dtype)
            at = contents.origin + start * values.itemsize * math.prod(contents.shape[1:])
            read_rows(stream.fileno(), at, values.nbytes, values.reshape(1, -1).view(np.uint8))
            return values

    def rows(self, start: int, stop: int) -> Values:
        """Rows of two-dimensional values."""
        values, expected = self.read(start, stop), self.row_checksums(self.contents.shape[0])
        if expected is None:
            wrong, cause = ~np.isfinite(values).all(axis=1), "has values that are not finite"
        else:
            wrong = checksums_of(values, start, 0) != expected[start:stop]
            cause = "does not match its checksum"
        if wrong.any():
            row = start + int(wrong.argmax()) + 1
            raise self.damaged(f"row {row:,} of /{VALUES[self.format]} {cause}")
        return values


@contextlib.contextmanager
def _opened(name: str, path: StrPath) -> Iterator[BinaryIO]:
    try:
        # Opening a named pipe would wait for a writer.
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise InputError(name, "is not a regular file, so it cannot be read as HDF5.")
        with open(path, "rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(name, f"cannot read it: {error.strerror}.") from error
    except EOFError as error:
        raise InputError(name, "is truncated.") from error


def _stamp(stream: BinaryIO) -> tuple[int, int]:
    status = os.fstat(stream.fileno())
    return status.st_ino, status.st_size


def open_checked(path: StrPath, *formats: str) -> CheckedFile:
    """Read and check all but the values. With `formats`, the file must have one of them."""
    import h5py

    name = os.fspath(path)
    with _opened(name, path) as stream:
        seal, stamp = LeadingSeal.find(stream.fileno()), _stamp(stream)
        sealed = seal is not None and seal.is_intact(stream.fileno())
        if sealed:
            with damage_reported(name), h5py.File(stream, "r") as file:
                contents = read_contents(name, file)
        elif seal is not None and stamp[1] < seal.values_stop <= seal.size:
            raise InputError(name, f"is truncated: it has {stamp[1]:,} of {seal.size:,} bytes.")
        elif not has_signature(stream.fileno()):
            cause = "is damaged: it is no longer an HDF5 file." if seal else "is not an HDF5 file."
            raise InputError(name, cause)
        else:
            contents = probe(name, probed_contents)
    checked = CheckedFile(name, os.path.abspath(name), contents, stamp)
    if not sealed:
        _check_header(checked)
    if formats and checked.format not in formats:
        advice = " Join the shards with skcli merge." if checked.format == SHARD else ""
        wanted = " or ".join(NOUNS[format] for format in formats)
        raise InputError(name, f"is {NOUNS[checked.format]}, but {wanted} is needed here.{advice}")
    return checked


def _check_header(file: CheckedFile) -> None:
    expected = file.contents.checksums
    if expected is None:
        warn(f"{file.name} has no /{CHECKSUMS}, so damage to it would go unnoticed.")
        return
    found = file.contents.header.checksums()
    for name, checksum in expected.items():
        if found.get(name) != checksum:
            what = f"its attribute {name[1:]}" if name.startswith("@") else f"/{name}"
            fault = "does not match its checksum" if name in found else "is missing"
            raise file.damaged(f"{what} {fault}")
