"""Compressed input: which kind it is, and how far it may expand."""

from typing import Any

SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst", ".zstd")
# Real data shrinks 3 to 30 times. Past both limits, a file is taken for a decompression bomb.
FREE_EXPANSION_BYTES = 1 << 28
MAX_EXPANSION_RATIO = 200

_SIGNATURES = {b"\x1f\x8b": "gz", b"\xfd7zXZ\x00": "xz", b"\x28\xb5\x2f\xfd": "zst"} | {
    b"BZh%d%s" % (level, block): "bz2" for level in range(1, 10) for block in (b"1AY", b"\x17rE")
}


def compression_of(start: bytes) -> str | None:
    return next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), None)


def decompressing(stream: Any, compression: Any) -> Any:
    from xopen import xopen

    return xopen(stream, "rb", threads=0, format=compression)


def expands_too_far(stored_bytes: int, expanded_bytes: int) -> bool:
    return expanded_bytes > max(FREE_EXPANSION_BYTES, MAX_EXPANSION_RATIO * stored_bytes)
