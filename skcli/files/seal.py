"""Seals, which show that a file is byte for byte as skcli wrote it.

The HDF5 library can crash or hang on a damaged file, so a seal is found and checked without it.

A result has a leading seal, the content of a small dataset near the start. It leaves out the
values, which may be too many to read and have checksums of their own. A container has a trailing
seal, which follows the HDF5 data, covers all of it, and is ignored by HDF5 readers.
"""

import os
import struct
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, replace
from itertools import chain

import xxhash

from skcli.files.hdf5 import SIGNATURE

Bytes = bytes | memoryview

_LEADING_MARK, _TRAILING_MARK = b"skcli-seal-ahead", b"skcli-seal-1"
_NO_DIGEST = bytes(16)
_LEADING = struct.Struct(f"<{len(_LEADING_MARK)}s24sQQQQ16s")
LEADING_BYTES, TRAILING_BYTES = _LEADING.size, len(_TRAILING_MARK) + len(_NO_DIGEST)
_SEARCHED_BYTES, _READ_BYTES = 1 << 14, 1 << 20


def _digest(pieces: Iterable[Bytes]) -> bytes:
    hashed = xxhash.xxh3_128()
    for piece in pieces:
        hashed.update(piece)
    return hashed.digest()


def _pieces(descriptor: int, start: int, stop: int) -> Iterator[bytes]:
    for at in range(start, stop, _READ_BYTES):
        yield os.pread(descriptor, min(_READ_BYTES, stop - at), at)


@dataclass(frozen=True)
class LeadingSeal:
    format: str
    #: Where the seal is, where the values start and stop, and where the file ends.
    position: int
    values_start: int
    values_stop: int
    size: int
    #: Of all bytes but the values', with zeros in its own place.
    digest: bytes = _NO_DIGEST

    @classmethod
    def find(cls, descriptor: int) -> "LeadingSeal | None":
        head = os.pread(descriptor, _SEARCHED_BYTES, 0)
        position = head.find(_LEADING_MARK)
        if not 0 <= position <= len(head) - LEADING_BYTES:
            return None
        _, name, *numbers = _LEADING.unpack_from(head, position)
        format = name.rstrip(b"\0").decode("ascii", "replace")
        # A seal that is not where it says belongs to a file inside this one, as in an archive.
        if numbers[0] != position or not format.isascii() or not format.startswith("skcli-"):
            return None
        return cls(format, *numbers)

    def packed(self) -> bytes:
        return _LEADING.pack(_LEADING_MARK, self.format.encode(), *astuple(self)[1:])

    def closed(self, before: bytes, after: Iterable[Bytes]) -> "LeadingSeal":
        """This seal with the digest of what comes before the values and after them."""
        blank = replace(self, digest=_NO_DIGEST).packed()
        head = before[: self.position], blank, before[self.position + LEADING_BYTES :]
        return replace(self, digest=_digest(chain(head, after)))

    def is_intact(self, descriptor: int) -> bool:
        if not self.position < self.values_start <= min(_SEARCHED_BYTES, self.values_stop):
            return False
        if not self.values_stop <= self.size == os.fstat(descriptor).st_size:
            return False
        before = os.pread(descriptor, self.values_start, 0)
        return self == self.closed(before, _pieces(descriptor, self.values_stop, self.size))


@dataclass(frozen=True)
class TrailingSeal:
    digest: bytes

    @classmethod
    def of(cls, body: Iterable[Bytes]) -> "TrailingSeal":
        return cls(_digest(body))

    @classmethod
    def unpack(cls, end: bytes) -> "TrailingSeal | None":
        """The seal in a file's last TRAILING_BYTES, if there is one."""
        return cls(end.removeprefix(_TRAILING_MARK)) if end.startswith(_TRAILING_MARK) else None

    @classmethod
    def find(cls, descriptor: int) -> "TrailingSeal | None":
        # Without the signature, the seal is that of a file appended to this one, as to a log.
        if os.pread(descriptor, len(SIGNATURE), 0) != SIGNATURE:
            return None
        return cls.unpack(os.pread(descriptor, TRAILING_BYTES, _body_bytes(descriptor)))

    def packed(self) -> bytes:
        return _TRAILING_MARK + self.digest

    def is_intact(self, descriptor: int) -> bool:
        return self == self.of(_pieces(descriptor, 0, _body_bytes(descriptor)))


def _body_bytes(descriptor: int) -> int:
    return max(0, os.fstat(descriptor).st_size - TRAILING_BYTES)


def find_seal(path: str | os.PathLike[str]) -> LeadingSeal | TrailingSeal | None:
    """The seal of either kind, intact or not, from a few kilobytes of a regular file."""
    with open(path, "rb") as stream:
        # A container's own data could look like a leading seal, but no result has a trailing one.
        return TrailingSeal.find(stream.fileno()) or LeadingSeal.find(stream.fileno())


def is_container(path: str | os.PathLike[str]) -> bool:
    return isinstance(find_seal(path), TrailingSeal)
