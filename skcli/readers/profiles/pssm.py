"""PSI-BLAST's ASCII PSSMs (-out_ascii_pssm): a file, or a folder of them.

Under a title and the column letters, a row has a position, a letter, 20 scores, 20 percentages and
two more numbers. A table of statistics ends the profile.
"""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, counted, first_few, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.profiles import AMINO_ACIDS, Profiles
from skcli.records.records import Records
from skcli.runtime.progress import Progress
from skcli_ext.proteins.pssm_rows import parse_rows

EXTENSION = ".pssm"
#: In a folder from skcli homologs: each file's name and its record's header, in their order.
LISTING = ".skcli-profiles"
TITLE = "Last position-specific scoring matrix computed"

_COLUMNS = re.compile(r"^[ \t]*[A-Z](?:[ \t]+[A-Z]){19,}[ \t]*$", re.MULTILINE)
# All that may stand between one profile's rows and the next one's columns.
_NOT_ROWS = re.compile(
    rf"(?:\s+|{TITLE}.*|K[ \t]+Lambda.*|(?:Standard|PSI) (?:Ung|G)apped.*|#.*)*+"
)
_TRIED_FILES = 20


def _looks_like_one(source: Source) -> bool:
    head = source.head[:1000]
    if head.lstrip().startswith(TITLE):
        return True
    columns = _COLUMNS.search(head)
    return bool(
        columns
        and len(columns[0].split()) == 2 * len(AMINO_ACIDS)
        and re.match(r"\s+1\s+\S\s+-?\d", head[columns.end() :])
    )


def listed_headers(folder: Path) -> dict[str, str]:
    if not (folder / LISTING).is_file():
        return {}
    lines = (folder / LISTING).read_text(encoding="utf-8", errors="replace").split("\n")
    return dict(line.partition("\t")[::2] for line in lines if line)


def _files_in(folder: Path) -> list[Path]:
    """As listed, and otherwise by name, with 2 before 10."""
    places = {name: at for at, name in enumerate(listed_headers(folder))}

    def order(path: Path) -> tuple[int, str, str]:
        padded = re.sub(r"\d+", lambda run: run[0].zfill(20), path.name)
        return places.get(path.name, len(places)), padded, path.name

    return sorted(
        (one for one in folder.iterdir() if one.is_file() and one.name[0] != "."), key=order
    )


def _recognise(source: Source) -> Confidence:
    if not source.is_folder:
        return Confidence.CERTAIN if _looks_like_one(source) else Confidence.NO
    assert source.path is not None
    files = _files_in(source.path)
    if any(EXTENSION in path.name.lower() for path in files):
        return Confidence.CERTAIN
    for path in files[:_TRIED_FILES]:
        # A file that cannot be read is no sign of profiles, and may have nothing to do with them.
        with contextlib.suppress(InputError), Source(path) as part:
            if _looks_like_one(part):
                return Confidence.CERTAIN
    return Confidence.NO


def _read(source: Source, options: ReadOptions) -> Records:
    ids: list[str] = []
    tables: list[NDArray[np.uint8]] = []
    headers: list[str] = []
    unfinished: list[str] = []
    listed = listed_headers(Path(source.name)) if source.is_folder else {}
    for part in _parts(source):
        try:
            text = part.read_text()
            found = list(_profiles(part, text))
        except InputError as error:
            if part is source or not source.skip_bad:
                raise
            line = "" if error.line is None else f", line {error.line}"
            source.reject(source.error(f"{Path(part.name).name}{line}: {error.cause}"))
            continue
        if "Lambda" not in text[-1000:]:
            unfinished.append(part.name)
        name = "" if part.path is None else unquote(Path(part.plain_name).stem)
        numbers = range(1, len(found) + 1)
        ids += [f"{name}:{number}" if name and len(found) > 1 else name for number in numbers]
        headers += [listed.get(Path(part.name).name) or one for one in ids[len(headers) :]]
        tables += found
    if unfinished:
        warn(
            f"{first_few(unfinished)}: no table of statistics follows the rows, so the profile may "
            "be cut short."
        )
    return Records(Profiles.of(tables), ids, headers if listed else None)


def _parts(source: Source) -> Iterator[Source]:
    if not source.is_folder:
        yield source
        return
    assert source.path is not None
    files, others = _files_in(source.path), []
    with Progress(f"reading {source.name}", len(files)) as progress:
        for path in files:
            with source.part(path) as part:
                if part.extension == EXTENSION or _looks_like_one(part):
                    yield part
                else:
                    others.append(path.name)
            progress.advance(1)
    if others:
        warn(f"{source.name}: no profile in {counted(len(others), 'file')}: {first_few(others)}.")


def _profiles(source: Source, text: str) -> Iterator[NDArray[np.uint8]]:
    def error(cause: str, at: int) -> InputError:
        return source.error(cause, 1 + text.count("\n", 0, at))

    def line_at(at: int) -> str:
        return quoted(text[at : at + 200].strip().partition("\n")[0])

    if text.lstrip().startswith("PssmWithParameters"):
        raise source.error("is a checkpoint in ASN.1. Run psiblast with -out_ascii_pssm.")
    if (columns := _COLUMNS.search(text)) is None:
        raise source.error("is not an ASCII PSSM: there is no line of amino acids as columns.")
    # One byte for each character, so that both count alike.
    raw = text.encode("ascii", "replace")
    while columns is not None:
        letters = columns[0].split()[len(AMINO_ACIDS) :]
        if sorted(letters) != sorted(AMINO_ACIDS):
            raise error(
                "expected the 20 amino acids twice, over the scores and over the percentages. "
                "Scores alone make no profile.",
                columns.start(),
            )
        table, end, fault = parse_rows(raw, columns.end() + 1, "".join(letters).encode())
        if fault:
            raise error(f"expected {fault}, in {line_at(end)}.", end)
        if not len(table) and "Lambda" not in text[end : end + 100]:
            raise error("no rows follow the column letters.", columns.start())
        yield table[:, [letters.index(letter) for letter in AMINO_ACIDS]]
        between = _NOT_ROWS.match(text, end)
        assert between is not None
        start = text.rfind("\n", 0, between.end()) + 1
        if between.end() == len(text):
            return
        if (columns := _COLUMNS.match(text, start)) is None:
            raise error(f"expected the end of the profile, found {line_at(start)}.", start)


PSSM = Format("pssm", "profiles", (EXTENSION,), _recognise, _read)
