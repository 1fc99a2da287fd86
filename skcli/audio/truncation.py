"""Whether an audio file was cut short. libsndfile plays what is left, and at most logs the loss."""

import mmap
import re
from pathlib import Path
from typing import Any

# The size that the header declares, and the size that the file has.
_LOGGED_SIZES = re.compile(
    r"^\s*(?:data|SSND|BODY|Data Size|Data length|riff|Riff size)\s*:? (\d+) \(?should be (\d+)",
    re.MULTILINE,
)
_LOGGED_CUT = re.compile(r"seems to be (a )?truncated", re.IGNORECASE)
_LOGGED_FRAMES = re.compile(r"(?:Frames|Cols)\s*: (\d+)")
_NIST_FRAMES = re.compile(rb"^sample_count -i (\d{1,18})", re.MULTILINE)
# An encoder that writes to a pipe cannot go back to fill in the size, and gives a huge one.
_UNKNOWN_SIZE, _UNKNOWN_WIDE_SIZE = 0x7F000000, 1 << 62
_WIDE_FORMATS = ("RF64", "W64", "CAF")

_OGG_HEADER_BYTES, _OGG_FIRST_PAGE, _OGG_LAST_PAGE = 27, 2, 4
# Layer III's kilobits a second, in MPEG-1 and in the later versions.
_MPEG1_RATES = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_MPEG2_RATES = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_ENCODE_AGAIN = "If it is a recorded stream, convert it to WAV or FLAC first."


def missing_audio(path: Path, sound: Any) -> str | None:
    """Why some of the open SoundFile's audio cannot be read, if that is so."""
    log = sound.extra_info
    unknown = _UNKNOWN_WIDE_SIZE if sound.format in _WIDE_FORMATS else _UNKNOWN_SIZE
    for declared, found in _LOGGED_SIZES.findall(log):
        if int(found) < int(declared) < unknown:
            return f"is truncated: it has {int(found):,} of its {int(declared):,} bytes of audio."
    if _LOGGED_CUT.search(log):
        return "is truncated: it is shorter than its header says."
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as content:
        if sound.format == "OGG":
            return _missing_pages(content)
        if sound.format == "MP3":
            return _missing_frames(content, sound.samplerate)
        counts = _NIST_FRAMES.findall(content[:1024]) if sound.format == "NIST" else []
    if sound.format in ("AVR", "MAT5", "MPC2K"):
        counts = _LOGGED_FRAMES.findall(log)
    if counts and sound.frames < (declared := int(counts[-1])):
        return f"is truncated: it has {sound.frames:,} of its {declared:,} samples."
    return None


def _missing_pages(content: mmap.mmap) -> str | None:
    at, ended = content.find(b"OggS", 0), False
    while at >= 0:
        header = content[at : at + _OGG_HEADER_BYTES]
        if len(header) < _OGG_HEADER_BYTES:
            ended = False
            break
        if ended and header[5] & _OGG_FIRST_PAGE:
            return "chains several Ogg streams, and only the first can be decoded. Split it first."
        body = at + len(header) + header[-1]
        stop = body + sum(content[at + len(header) : body])
        ended = bool(header[5] & _OGG_LAST_PAGE) and stop <= len(content)
        at = content.find(b"OggS", stop)
    return None if ended else f"is truncated: its last Ogg page is missing. {_ENCODE_AGAIN}"


def _missing_frames(content: mmap.mmap, rate: int) -> str | None:
    """The last MP3 frame must be whole, and none that a Xing header counts may be missing."""
    at = frames = declared = declared_end = 0
    if content[:3] == b"ID3":
        at = 10 + sum(byte << 7 * place for place, byte in enumerate(content[6:10][::-1]))
    xing = re.search(rb"(?s)(?:Xing|Info)\0\0\0(.)(.{4})(.{4})", content[at : at + 54])
    if xing and xing[1][0] & 3 == 3:
        declared, declared_end = int.from_bytes(xing[2]), at + int.from_bytes(xing[3])
    while len(header := content[at : at + 3]) == 3:
        mpeg1 = header[1] & 0x18 == 0x18
        kilobits = (_MPEG1_RATES if mpeg1 else _MPEG2_RATES)[header[2] >> 4]
        if header[0] != 0xFF or header[1] & 0xE6 != 0xE2 or not kilobits:
            return None  # A closing tag, or frames whose sizes only the decoder knows.
        at += (144_000 if mpeg1 else 72_000) * kilobits // rate + (header[2] >> 1 & 1)
        frames += 1
    # Encoders differ on whether the header's own frame and the tags count, so both must agree.
    short = frames <= declared and at < declared_end
    if at > len(content) or header.startswith(b"\xff") or short:
        return f"is truncated: its last MP3 frames are missing. {_ENCODE_AGAIN}"
    return None
