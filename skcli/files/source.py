"""The one place where input is opened, decompressed, hashed and decoded."""

import contextlib
import hashlib
import io
import os
import sys
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, Self

from skcli.errors import InputError
from skcli.files.attachment import Attachment
from skcli.files.compression import (
    MAX_BGZF_BLOCK_BYTES,
    MAX_EXPANSION_RATIO,
    SUFFIXES,
    compression_of,
    decompressed,
    expands_too_far,
    lacks_bgzf_end,
)
from skcli.files.decoding import TextDecoder, looks_binary
from skcli.runtime.progress import Progress

Location = str | os.PathLike[str] | Attachment

CHUNK_BYTES = 1 << 20
_HEAD_BYTES = 1 << 16


class _Hashing(io.RawIOBase):
    """Hashes bytes as they pass, since a pipe can be read only once."""

    def __init__(self, stream: BinaryIO, progress: Progress) -> None:
        self.stream, self.digest, self.count = stream, hashlib.sha256(), 0
        self.progress, self.last_bytes = progress, b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.stream.read(len(buffer))
        buffer[: len(data)] = data
        self.digest.update(data)
        self.count += len(data)
        self.last_bytes = (self.last_bytes + data[-MAX_BGZF_BLOCK_BYTES:])[-MAX_BGZF_BLOCK_BYTES:]
        self.progress.advance(len(data))
        return len(data)


class Source:
    """A file, a folder, a pipe ("-") or an attachment, to be read once inside a `with` block."""

    def __init__(self, location: Location, skip_bad: bool = False) -> None:
        self._closer = contextlib.ExitStack()
        self._parts: list[str] = []
        #: Set if the input can be opened again by name.
        self.path: Path | None = None
        self.is_folder = False
        self.skip_bad = skip_bad
        #: The faults of the records that were left out.
        self.skipped: list[InputError] = []
        #: What the reader chose or found, such as a column, for the summary and the metadata.
        self.details: dict[str, str] = {}
        stream: BinaryIO
        if isinstance(location, Attachment):
            self.name, stream = location.name, io.BytesIO(location.content)
        elif location == "-":
            self.name, stream = "standard input", sys.stdin.buffer
        else:
            self.name = os.fspath(location)
            stream = self._open(Path(location))
        size = os.fstat(stream.fileno()).st_size if self.path and not self.is_folder else None
        self._raw = _Hashing(stream, Progress(f"reading {self.name}", size))
        self._chunks = self._decompressed()

    def __enter__(self) -> Self:
        self._closer.enter_context(self._raw.progress)
        return self

    def __exit__(self, *_: object) -> None:
        self._closer.close()

    def _open(self, path: Path) -> BinaryIO:
        try:
            self.is_folder = path.is_dir()
            self.path = path if self.is_folder or path.is_file() else None
            return io.BytesIO() if self.is_folder else self._closer.enter_context(path.open("rb"))
        except OSError as error:
            raise self.error(f"cannot read it: {error.strerror}.") from error

    def error(self, cause: str, line: int | None = None, column: int | None = None) -> InputError:
        return InputError(self.name, cause, line, column)

    def reject(self, error: InputError) -> None:
        """Raise the fault of one record or, with --skip-bad, note it. The reader then goes on."""
        if not self.skip_bad:
            raise error
        self.skipped.append(error)

    @property
    def plain_name(self) -> str:
        """The file's name without its folder and compression suffix."""
        name = Path(self.name)
        return name.stem if name.suffix.lower() in SUFFIXES else name.name

    @property
    def extension(self) -> str:
        return Path(self.plain_name).suffix.lower()

    @cached_property
    def magic(self) -> bytes:
        """The first 64 KiB, decompressed."""
        first = next(self._chunks, b"")
        self._chunks = chain([first], self._chunks)
        return first[:_HEAD_BYTES]

    @cached_property
    def is_binary(self) -> bool:
        return looks_binary(self.magic)

    @cached_property
    def head(self) -> str:
        """`magic` as text, which may end in mid-line. Empty if the file is binary."""
        return "" if self.is_binary else TextDecoder(self.magic).decode(self.magic)

    @cached_property
    def head_lines(self) -> list[str]:
        """The lines of `head` that are not blank, without a cut last one unless it is the only."""
        lines = self.head.split("\n")
        cut = lines.pop() if len(self.magic) == _HEAD_BYTES else ""
        return [line.rstrip() for line in lines if line.strip()] or ([cut] if cut.strip() else [])

    def read_bytes(self) -> bytes:
        return b"".join(self._chunks)

    def text_chunks(self) -> Iterator[str]:
        """The text in pieces of about a megabyte, with every line end as a line feed."""
        if self.is_folder:
            raise self.error("is a folder. Name the files in it.")
        if self.is_binary:
            raise self.error("is a binary file, not text.")
        if self.head.lstrip().startswith("```"):
            line = 1 + self.head.count("\n", 0, self.head.index("```"))
            raise self.error("starts with a Markdown code fence. Remove the ``` lines.", line)
        decoder = TextDecoder(self.magic)
        yield from decoder.checked(self._chunks, self.name)

    def read_text(self) -> str:
        return "".join(self.text_chunks())

    def lines(self) -> Iterator[tuple[int, str]]:
        """Every line with its number, blank ones too, without its line end."""
        return enumerate(chain.from_iterable(self._line_batches()), 1)

    def line_pieces(self) -> Iterator[tuple[int, str]]:
        """Like `lines`, but a line of many megabytes comes in pieces that share its number."""
        number, rest = 1, ""
        for chunk in self.text_chunks():
            *lines, rest = (rest + chunk).split("\n")
            yield from enumerate(lines, number)
            number += len(lines)
            if len(rest) >= CHUNK_BYTES:
                yield number, rest
                rest = ""
        yield number, rest

    def _line_batches(self) -> Iterator[list[str]]:
        unfinished: list[str] = []
        for chunk in self.text_chunks():
            *lines, rest = chunk.split("\n")
            if lines:
                lines[0] = "".join([*unfinished, lines[0]])
                unfinished = []
                yield lines
            unfinished.append(rest)
        if last := "".join(unfinished):
            yield [last]

    @contextlib.contextmanager
    def part(self, path: Path) -> Iterator["Source"]:
        """Another file that belongs to this input, and so counts towards its hash."""
        with Source(path) as source:
            yield source
            self._parts.append(source.sha256())

    def sha256(self) -> str:
        """The hash of the file as stored, or for several files the hash of their hashes."""
        while self._raw.read(CHUNK_BYTES):
            pass
        own = self._raw.digest.hexdigest()
        return (
            hashlib.sha256("".join([own, *self._parts]).encode()).hexdigest()
            if self._parts
            else own
        )

    def _decompressed(self) -> Iterator[bytes]:
        buffered = io.BufferedReader(self._raw, CHUNK_BYTES)
        # Closing the buffer would close the hash, which outlives it.
        self._closer.callback(buffered.close)
        compression, total = None, 0
        try:
            compression = compression_of(buffered.peek(8))
            for chunk in decompressed(buffered, compression, CHUNK_BYTES):
                total += len(chunk)
                if expands_too_far(self._raw.count, total):
                    raise self.error(
                        f"expands to more than {MAX_EXPANSION_RATIO} times its size, which is the "
                        "limit. If it is real data, decompress it first."
                    )
                yield chunk
            if compression == "gz" and lacks_bgzf_end(self._raw.last_bytes):
                raise self.error("is truncated: the end marker that bgzip writes is missing.")
        except (InputError, MemoryError):
            raise
        except EOFError as error:
            raise self.error("is truncated: the compressed data ends early.") from error
        except Exception as error:  # Each decompressor has an exception class of its own.
            cause = "cannot read it" if compression is None else "the compressed data is damaged"
            raise self.error(f"{cause} ({error}).") from error
