"""A file that is a kernel's parameter."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from skcli.errors import InputError


@dataclass(frozen=True)
class Attachment:
    """The file's bytes travel with the kernel, so models and remote workers never need the path."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Attachment":
        try:
            return cls(os.fspath(path), Path(path).read_bytes())
        except OSError as error:
            raise InputError(os.fspath(path), f"cannot read it: {error.strerror}.") from error

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()
