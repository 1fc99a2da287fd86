"""A folder of profiles as an output: checked first, and visible only when complete."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from urllib.parse import quote

from skcli.errors import SkcliError, UsageError, first_few, quoted
from skcli.readers.profiles.pssm import EXTENSION, LISTING, listed_headers
from skcli.records.records import Records


def check_folder(name: str, other_files: Iterable[str], force: bool) -> None:
    folder = Path(name).resolve()
    if any(one != "-" and Path(one).resolve().is_relative_to(folder) for one in other_files):
        raise UsageError(
            f"--profiles needs a folder of its own, but {name} has an input or -o in it."
        )
    if folder.exists() and not folder.is_dir():
        raise SkcliError(f"{name}: cannot write profiles into it: it is not a folder.")
    if not folder.parent.is_dir():
        raise SkcliError(f"{name}: cannot write it: there is no folder {Path(name).parent}.")
    if not os.access(folder if folder.exists() else folder.parent, os.W_OK):
        raise SkcliError(f"{name}: cannot write it: Permission denied.")
    listed = listed_headers(folder)
    if not force and (foreign := sorted({path.name for path in _profiles_in(folder)} - {*listed})):
        raise SkcliError(
            f"{name} holds profiles that skcli did not write: {first_few(foreign, 3)}. Use --force "
            "to replace them all."
        )


@contextlib.contextmanager
def profile_folder(name: str, records: Records) -> Iterator[Callable[[str, str], None]]:
    """Gives a function of an id and a text. The folder's earlier profiles go; other files stay."""
    folder = Path(name).resolve()
    staging = (folder if folder.exists() else folder.parent) / f".skcli-{secrets.token_hex(6)}"

    def write(record_id: str, text: str) -> None:
        try:
            # Where case is ignored, two ids can be one name.
            with (staging / _file_name(record_id)).open("x") as file:
                file.write(text)
        except OSError as error:
            cause = f"cannot write the profile of {quoted(record_id)}: {error.strerror}."
            raise SkcliError(f"{name}: {cause}") from error

    staging.mkdir()
    try:
        yield write
        headers = zip(records.ids, records.headers or records.ids, strict=True)
        lines = (f"{_file_name(one)}\t{header}\n" for one, header in headers)
        (staging / LISTING).write_text("".join(lines), encoding="utf-8")
        if not folder.exists():
            staging.rename(folder)
            return
        for old in _profiles_in(folder):
            old.unlink()
        for new in list(staging.iterdir()):
            new.replace(folder / new.name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _profiles_in(folder: Path) -> list[Path]:
    return list(folder.glob(f"*{EXTENSION}"))


def _file_name(record_id: str) -> str:
    """The reader of profiles gets the id back from it."""
    name = quote(record_id, safe="|:,+=@()")
    return ("%2E" + name[1:] if name.startswith(".") else name) + EXTENSION
