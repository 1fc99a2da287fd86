"""Bytes to text, however the file was saved."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator

from skcli.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
# UTF-8 decoding leaves each stray byte as a surrogate; this maps those to Windows-1252.
_STRAY = re.compile("[\udc80-\udcff]")
# MMseqs2 ends each alignment of an A3M file with a zero byte.
_ALIGNMENT_END = re.compile(r"(?<=\n)\0(?=[>#\n]|\Z)")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def detect_encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: mostly Latin text has a zero in every other byte.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.35 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def looks_binary(start: bytes) -> bool:
    encoding = detect_encoding(start)
    if encoding != "utf-8":
        start = start.decode(encoding, "ignore").encode()
    start = start.replace(b"\n\0>", b"\n>")
    controls = len(start) - len(start.translate(None, _CONTROL_BYTES))
    return controls > max(2, 0.02 * len(start))


class TextDecoder:
    """Decodes chunk by chunk, drops byte-order marks and turns every line end into a line feed."""

    def __init__(self, start: bytes) -> None:
        self.encoding = detect_encoding(start)
        errors = "surrogateescape" if self.encoding == "utf-8" else "replace"
        characters = codecs.getincrementaldecoder(self.encoding)(errors)
        self._decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        self._stray_at: int | None = None
        self._may_be_a3m = start.startswith((b">", b"#")) and b">" in start

    def decode(self, data: bytes, final: bool = False) -> str:
        text = self._decoder.decode(data, final)
        if text.isascii():
            return text
        # A mark also turns up in mid-file, where files were concatenated.
        text = text.replace("\ufeff", "")
        if stray := _STRAY.search(text):
            self._stray_at = stray.start()
            return text.translate(_WINDOWS_1252)
        return text

    def checked(self, chunks: Iterable[bytes], name: str) -> Iterator[str]:
        """The text in composed form, with a warning if not UTF-8 and an error if damaged."""
        held = ""
        for text in self._checked(chunks, name):
            # An accent can be a character of its own, and can open the next chunk.
            text = unicodedata.normalize("NFC", held + text)
            held = text[-1:].strip()
            yield text.removesuffix(held)
        yield held

    def _checked(self, chunks: Iterable[bytes], name: str) -> Iterator[str]:
        line, warned, remaining, before = 1, False, iter(chunks), " "
        while True:
            chunk = next(remaining, None)
            text = self.decode(chunk or b"", final=chunk is None)
            last = text[-1:] or before
            if self._may_be_a3m and "\0" in text:
                text = _ALIGNMENT_END.sub("", before + text)[1:]
            before = last
            if (zero := text.find("\0")) >= 0:
                cause = "has a zero byte, so it is binary or damaged."
                raise InputError(name, cause, line + text.count("\n", 0, zero))
            if self.encoding != "utf-8" and (broken := text.find("\ufffd")) >= 0:
                cause = f"is truncated or damaged: this is not {self.encoding.upper()} text."
                raise InputError(name, cause, line + text.count("\n", 0, broken))
            if self._stray_at is not None and not warned:
                stray_line = line + text.count("\n", 0, self._stray_at)
                warn(f"{name}, line {stray_line}: not UTF-8, so it is read as Windows-1252.")
                warned = True
            line += text.count("\n")
            # Old DOS programs end a file with Ctrl-Z.
            yield text.replace("\x1a", "") if "\x1a" in text else text
            if chunk is None:
                return
