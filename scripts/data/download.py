"""Checked downloads, and files that appear whole or not at all."""

import gzip
import hashlib
import http.client
import lzma
import time
import urllib.error
import urllib.request
import zlib
from pathlib import Path

from scripts.data.manifest import Download

ATTEMPTS = 3
RETRY_SECONDS = 1.0
TIMEOUT_SECONDS = 60
# The largest source has 225 MB.
MAX_BYTES = 1 << 28


class DataError(Exception):
    """A dataset cannot be made; the message says why."""


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def stored(path: Path, compressed: bool, expected: str) -> bytes | None:
    """The file's content, if it is there and right."""
    try:
        content = path.read_bytes()
        if compressed:
            content = (lzma if path.suffix == ".xz" else gzip).decompress(content)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        return None
    return content if sha256(content) == expected else None


def store(path: Path, content: bytes, compress: bool) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    if compress and path.suffix == ".xz":
        content = lzma.compress(content, preset=0)
    elif compress:
        content = gzip.compress(content, 6, mtime=0)
    partial.write_bytes(content)
    partial.replace(path)


def obtain(download: Download, folder: Path, server: str | None) -> bytes:
    """The file's content, downloaded unless the folder has it already."""
    path = folder / download.name
    content = stored(path, download.compress, download.sha256)
    if content is None:
        url = download.url(server)
        content = _get(url)
        if sha256(content) != download.sha256:
            raise DataError(
                f"{url} has SHA-256 {sha256(content)}, not {download.sha256}, so it was not kept."
            )
        store(path, content, download.compress)
    return content


def _get(url: str) -> bytes:
    attempt = 1
    while True:
        try:
            with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
                content = response.read(MAX_BYTES + 1)
                if len(content) > MAX_BYTES:
                    raise DataError(f"{url} is larger than {MAX_BYTES:,} bytes.")
                if response.length:
                    raise ConnectionError("the transfer ended early")
                return content
        except (OSError, http.client.HTTPException) as error:
            status = error.code if isinstance(error, urllib.error.HTTPError) else 500
            if attempt == ATTEMPTS or (status < 500 and status != 429):
                reason = getattr(error, "reason", error) if status == 500 else error
                raise DataError(f"cannot download {url}: {reason}.") from error
        time.sleep(RETRY_SECONDS * attempt)
        attempt += 1
