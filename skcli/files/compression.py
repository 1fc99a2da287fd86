"""Compressed input: which kind it is, every stream of it, and how far it may expand."""

from collections.abc import Callable, Iterator
from typing import Any

SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst", ".zstd")
# Real data shrinks 3 to 30 times. Past both limits, a file is taken for a decompression bomb.
FREE_EXPANSION_BYTES = 1 << 28
MAX_EXPANSION_RATIO = 200
MAX_BGZF_BLOCK_BYTES = 1 << 16

_SIGNATURES = (
    {b"\x1f\x8b": "gz", b"\xfd7zXZ\x00": "xz", b"\x28\xb5\x2f\xfd": "zst"}
    | {
        b"BZh%d%s" % (level, block): "bz2"
        for level in range(1, 10)
        for block in (b"1AY", b"\x17rE")
    }
    # A skippable frame, with which pzstd starts.
    | {bytes([first]) + b"\x2a\x4d\x18": "zst" for first in range(0x50, 0x60)}
)
_READ_BYTES = 1 << 16
_BGZF_START, _BGZF_FIELD = b"\x1f\x8b\x08\x04", b"\x06\x00BC\x02\x00"


def compression_of(start: bytes) -> str | None:
    return next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), None)


def decompressed(stream: Any, compression: Any, size: int) -> Iterator[bytes]:
    """The content of all the file's streams, in pieces of `size` bytes or more but for the last."""
    if compression in ("bz2", "xz"):
        # Python's own files of these two stop in silence at a later stream that they cannot read.
        import bz2
        import lzma

        start = bz2.BZ2Decompressor if compression == "bz2" else lzma.LZMADecompressor
        waiting = bytearray()
        for piece in _every_stream(stream, start, size):
            waiting += piece
            if len(waiting) >= size:
                yield bytes(waiting)
                waiting.clear()
        if waiting:
            yield bytes(waiting)
        return
    if compression is not None:
        from xopen import xopen

        stream = xopen(stream, "rb", threads=0, format=compression)
    while chunk := stream.read(size):
        yield chunk


def _every_stream(stream: Any, start: Callable[[], Any], size: int) -> Iterator[bytes]:
    data = stream.read(_READ_BYTES)
    while data:
        decompressor = start()
        yield decompressor.decompress(data, size)
        while not decompressor.eof:
            data = b""
            if decompressor.needs_input and not (data := stream.read(_READ_BYTES)):
                raise EOFError
            yield decompressor.decompress(data, size)
        # Zero bytes may pad a stream.
        data = decompressor.unused_data.lstrip(b"\0")
        while not data and (more := stream.read(_READ_BYTES)):
            data = more.lstrip(b"\0")


def lacks_bgzf_end(end: bytes) -> bool:
    """Whether a gzip file's last bytes are a BGZF block with data, where an empty one belongs."""
    at = len(end)
    while (at := end.rfind(_BGZF_START, 0, at)) >= 0:
        size = int.from_bytes(end[at + 16 : at + 18], "little") + 1
        if end.startswith(_BGZF_FIELD, at + 10) and at + size == len(end):
            return any(end[-4:])
    return False


def expands_too_far(stored_bytes: int, expanded_bytes: int) -> bool:
    return expanded_bytes > max(FREE_EXPANSION_BYTES, MAX_EXPANSION_RATIO * stored_bytes)
