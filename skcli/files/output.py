"""Outputs: checked before the work starts, and visible only when complete."""

import contextlib
import io
import os
import re
import secrets
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from skcli.errors import SkcliError, UsageError
from skcli.files.recognition import is_skcli_hdf5

StrPath = str | os.PathLike[str]

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}
_MOST_LINKS = 40


def descriptor_of(output: StrPath) -> int | None:
    """The open descriptor that a name such as /dev/stdout, or a link to one, stands for."""
    name = os.fspath(output)
    for _ in range(_MOST_LINKS):
        if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", name):
            return int(numbered[1])
        if name in _STREAMS or not os.path.islink(name):
            break
        name = os.path.abspath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return _STREAMS.get(name)


def check_output(
    output: StrPath,
    inputs: Iterable[StrPath] = (),
    force: bool = False,
    is_own: Callable[[Path], bool] = is_skcli_hdf5,
) -> None:
    """Refuse an output that cannot be written, is an input, or is someone else's file.

    Plain text does not show who wrote it, so commands that write it pass `force=True`.
    """
    path = Path(output)
    try:
        if path.is_dir() or os.fspath(output).endswith(os.sep):
            raise SkcliError(f"{output}: cannot write it: it is a folder.")
        if path.exists() and not path.is_file():
            return
        if path.exists() and any(_contains(source, path) for source in inputs):
            raise UsageError(f"{output} is an input, and inputs are never replaced.")
        if descriptor_of(output) is not None:
            return  # Whatever file it leads to is written on, not replaced.
        if not force and path.exists() and path.stat().st_size and not is_own(path):
            raise SkcliError(
                f"{output} exists and skcli did not write it. Use --force to replace it."
            )
        trial = _temporary_beside(path.resolve())
        trial.touch()
        trial.unlink()
    except FileNotFoundError as error:
        raise SkcliError(f"{output}: cannot write it: there is no folder {path.parent}.") from error
    except OSError as error:
        raise SkcliError(f"{output}: cannot write it: {error.strerror}.") from error


def _contains(source: StrPath, path: Path) -> bool:
    if source == "-":
        with contextlib.suppress(OSError, ValueError):
            return os.path.samestat(os.fstat(sys.stdin.fileno()), path.stat())
        return False
    if Path(source).is_dir():
        return path.resolve().is_relative_to(Path(source).resolve()) and not is_skcli_hdf5(path)
    return Path(source).exists() and path.samefile(source)


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f".skcli-{secrets.token_hex(6)}{path.suffix[:16]}")


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes this name if the block succeeds."""
    temporary = _temporary_beside(path)
    try:
        with temporary.open("wb") as stream:
            yield stream
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _opened(output: StrPath) -> contextlib.AbstractContextManager[BinaryIO]:
    if (descriptor := descriptor_of(output)) is not None:
        # It may lead to a file, such as a job's log, which opening or replacing would empty.
        return open(descriptor, "wb", closefd=False)
    path = Path(output)
    # A device or a named pipe cannot be replaced, only written.
    return path.open("wb") if path.exists() and not path.is_file() else _replacing(path.resolve())


@contextlib.contextmanager
def binary_output(output: StrPath) -> Iterator[BinaryIO]:
    """A file written atomically, or the device, pipe or open descriptor that `output` names."""
    try:
        with _opened(output) as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise SkcliError(f"{output}: cannot write it: {cause}.") from error


@contextlib.contextmanager
def text_output(output: StrPath | None) -> Iterator[TextIO]:
    """A UTF-8 file written atomically, or standard output for None and "-"."""
    if output is None or output == "-":
        yield sys.stdout
        sys.stdout.flush()
        return
    with (
        binary_output(output) as raw,
        io.TextIOWrapper(raw, encoding="utf-8", newline="") as stream,
    ):
        yield stream
