"""Finds audio files and decodes them a block at a time."""

import contextlib
import os
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from skcli.audio.truncation import missing_audio
from skcli.errors import InputError, counted, first_few, warn
from skcli.files.audio_names import EXTENSIONS
from skcli.runtime.arrays import Floats
from skcli.runtime.extras import require

LOWEST_RATE, HIGHEST_RATE = 2_000, 768_000

_UNREADABLE_EXTENSIONS = (".m4a", ".aac", ".wma", ".amr", ".ape", ".webm", ".mp4")
_BLOCK_SAMPLES = 1 << 16
# Far past full scale, which is 1, yet safe to square.
_LARGEST_SAMPLE = 1e30
_UNKNOWN_LENGTH = 1 << 62


@dataclass(frozen=True)
class Clip:
    id: str
    #: What messages call it.
    name: str
    path: Path
    rate: int

    def blocks(self) -> Iterator[Floats]:
        """The samples, with the channels averaged."""
        with _opened(self.path, self.name) as sound:
            size = max(1, _BLOCK_SAMPLES // sound.channels)
            mix = np.full(sound.channels, 1 / sound.channels)
            decoded = 0
            while len(block := sound.read(size, dtype="float64", always_2d=True)):
                if not np.abs(block).max() < _LARGEST_SAMPLE:
                    raise InputError(self.name, "has samples that are NaN or infinite.")
                decoded += len(block)
                yield block @ mix
            if sound.format == "FLAC" and decoded < sound.frames < _UNKNOWN_LENGTH:
                cause = f"is truncated: it has {decoded:,} of its {sound.frames:,} samples."
                raise InputError(self.name, cause)
            # Only a warning: the lengths of MP3 files are guesses.
            if decoded < 0.98 * sound.frames:
                warn(f"{self.name}: may be truncated. It ends after {decoded / self.rate:.2f} s.")


def find_clips(locations: Sequence[str], scratch: Path) -> list[Clip]:
    """The clips in order, each opened once as a check. Pipes are copied into `scratch`."""
    clips = []
    for number, location in enumerate(locations):
        path = Path(location)
        if location != "-" and path.is_dir():
            found = _audio_files(path)
            clips += [
                _inspect(file.relative_to(path).as_posix(), str(file), file) for file in found
            ]
        elif location != "-" and path.is_file():
            clips.append(_inspect(path.name, location, path))
        else:
            name = "standard input" if location == "-" else location
            copy = _copy_pipe(location, name, scratch / str(number))
            clips.append(_inspect("stdin" if location == "-" else path.name, name, copy))
    if len({clip.id for clip in clips}) < len(clips):
        clips = [replace(clip, id=clip.name) for clip in clips]
    clips = [replace(clip, id=_one_line(clip.id)) for clip in clips]
    if repeated := [name for name, count in Counter(c.id for c in clips).items() if count > 1]:
        warn(f"the same id stands for several clips: {first_few(repeated)}.")
    return clips


def _audio_files(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(str(error.filename), f"cannot read it: {error.strerror}.")

    files: list[Path] = []
    visited = {os.path.realpath(folder)}
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        # Hidden names include the "._" companions that macOS leaves beside audio files.
        files += [Path(parent, name) for name in names if not name.startswith(".")]
        visible = sorted(name for name in folders if not name.startswith("."))
        folders.clear()
        for name in visible:
            if (real := os.path.realpath(Path(parent, name))) not in visited:
                visited.add(real)
                folders.append(name)
    if others := sorted(
        file.name for file in files if file.suffix.lower() in _UNREADABLE_EXTENSIONS
    ):
        warn(
            f"{folder}: left out {counted(len(others), 'file')} in a format that skcli cannot "
            f"decode: {first_few(others)}. Convert to WAV or FLAC first."
        )
    audio = sorted(file for file in files if file.suffix.lower() in EXTENSIONS)
    if not audio:
        raise InputError(str(folder), "holds no WAV, FLAC, OGG or MP3 files.")
    return audio


def _copy_pipe(location: str, name: str, copy: Path) -> Path:
    """Decoders seek, and learning a codebook reads each clip twice."""
    try:
        with contextlib.ExitStack() as stack:
            pipe = (
                sys.stdin.buffer if location == "-" else stack.enter_context(open(location, "rb"))
            )
            shutil.copyfileobj(pipe, stack.enter_context(copy.open("wb")))
    except OSError as error:
        raise InputError(name, f"cannot read it: {error.strerror}.") from error
    return copy


def _inspect(clip_id: str, name: str, path: Path) -> Clip:
    with _opened(path, name) as sound:
        rate, cut = sound.samplerate, missing_audio(path, sound)
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise InputError(
            name, f"its sample rate of {rate:,} Hz is outside {LOWEST_RATE:,} to {HIGHEST_RATE:,}."
        )
    if cut:
        raise InputError(name, cut)
    return Clip(clip_id, name, path, rate)


@contextlib.contextmanager
def _opened(path: Path, name: str) -> Iterator[Any]:
    soundfile = require("soundfile", "audio", "reading audio")

    class ForwardOnly(soundfile.SoundFile):  # type: ignore[name-defined]
        """soundfile seeks after each read of a seekable file, and in MP3 every seek is a click."""

        def seekable(self) -> bool:
            return False

    cause = "is not WAV, FLAC, OGG or MP3 audio, or is damaged"
    try:
        # Opening it here first gives the system's own reason for a failure.
        with path.open("rb") as stream:
            if not stream.read(1):
                raise InputError(name, "is empty.")
        if path.suffix.lower() == ".raw":
            raise InputError(name, "raw samples do not say their rate. Convert them to WAV first.")
        with ForwardOnly(os.fsencode(path)) as sound:
            cause = "is truncated or damaged"
            yield sound
    except soundfile.LibsndfileError as error:
        raise InputError(name, f"{cause} ({error.error_string.rstrip('.')}).") from error
    except OSError as error:
        raise InputError(name, f"cannot read it: {error.strerror}.") from error


def _one_line(name: str) -> str:
    """A file's name may hold what an id cannot: tabs, line ends and bytes that are not text."""
    return re.sub(r"[\x00-\x1f]", " ", os.fsencode(name).decode(errors="replace")).strip()
