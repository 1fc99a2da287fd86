"""Writes the HDF5 file around its values.

The values are one contiguous dataset at a known place, so tiles go straight to their bytes. The
library only ever writes to memory, at the very end: it survives neither a kill nor a full disk.
"""

import io
import json
import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from skcli.files.formats import CONTENT_CHECKSUMS, SEAL, VALUES, VERSIONS
from skcli.files.hdf5 import write_strings
from skcli.files.seal import LEADING_BYTES, LeadingSeal
from skcli.results.header import Header
from skcli_ext.matrix.block_io import write_rows


class _Hollow(io.BytesIO):
    """A file in memory, without the bytes of one gap that is never read or written."""

    gap = range(0)

    def _packed(self, position: int) -> int:
        return position - min(len(self.gap), max(0, position - self.gap.start))

    def seek(self, position: int, whence: int = io.SEEK_SET, /) -> int:
        super().seek(self._packed(position) if whence == io.SEEK_SET else position, whence)
        return self.tell()

    def tell(self) -> int:
        position = super().tell()
        return position + len(self.gap) * (position >= self.gap.start)

    def truncate(self, size: int | None = None, /) -> int:
        size = self.tell() if size is None else size
        # Unlike a real file, this one does not grow by being truncated.
        self.write(bytes(max(0, self._packed(size) - super().seek(0, io.SEEK_END))))
        super().truncate(self._packed(size))
        return size


@dataclass(frozen=True)
class Layout:
    format: str
    shape: tuple[int, ...]
    dtype: str

    @property
    def value_bytes(self) -> int:
        return math.prod(self.shape) * np.dtype(self.dtype).itemsize

    @cached_property
    def origin(self) -> int:
        """Where the values start."""
        image = _Hollow()
        self._start(image).close()
        return image.gap.start

    def _start(self, image: _Hollow) -> Any:
        import h5py

        # This version of the format has checksums of its own, and needs no locks to be read.
        file = h5py.File(image, "w", libver=("v108", "v108"))
        seal = file.create_dataset(SEAL, data=np.zeros(LEADING_BYTES, np.uint8))
        placement = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        placement.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        values = file.create_dataset(
            VALUES[self.format], self.shape, self.dtype, dcpl=placement, fill_time="never"
        )
        start = values.id.get_offset() if self.value_bytes else seal.id.get_offset() + LEADING_BYTES
        image.gap = range(start, start + self.value_bytes)
        return file

    def write_header(self, descriptor: int, header: Header) -> None:
        header = header.extended(
            {"format": self.format, "format_version": VERSIONS[self.format]}, {}
        )
        image = _Hollow()
        with self._start(image) as file:
            file.attrs.update(header.attributes)
            for name, part in header.arrays.items():
                if (twin := header.twin_of(name)) and twin in file:
                    file[name] = file[twin]
                elif isinstance(part, list):
                    write_strings(file, name, part)
                else:
                    file[name] = part
            write_strings(file, CONTENT_CHECKSUMS, [json.dumps(header.checksums())])
            position = file[SEAL].id.get_offset()
        gap, content = image.gap, image.getbuffer()
        before, after = content[: gap.start], content[gap.start :]
        seal = LeadingSeal(self.format, position, gap.start, gap.stop, gap.stop + len(after))
        before[position : position + LEADING_BYTES] = seal.closed(bytes(before), [after]).packed()
        for at, piece in [(gap.stop, after), (0, before)]:
            write_rows(descriptor, at, len(piece), np.frombuffer(piece, np.uint8)[None])
        os.ftruncate(descriptor, seal.size)
