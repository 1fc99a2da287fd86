"""One sequence of integers or words a line, optionally after `id<TAB>`; or a NumPy file."""

import re
from collections.abc import Iterator

from skcli.errors import quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, ReadOptions
from skcli.readers.sequences.entries import Entry, entry_format
from skcli.readers.sequences.numpy_files import is_numpy_file, numpy_entries

#: Starts the line that says which codebook gave the tokens below it.
CODEBOOK_MARK = "# skcli codebook "

_CODEBOOK_LINE = re.compile(rf'"?{CODEBOOK_MARK}([0-9a-f]+)"?\s*')
_MAX_TITLE_LINES = 6
_INTEGERS = re.compile(r"[\d\s,;\-]*")


def _has_ids(lines: list[str]) -> bool:
    """A tab sets off an id, unless tabs are what separates the tokens."""
    fields = [line.strip().split("\t") for line in lines]
    if all(len(row) == 1 for row in fields):
        return False
    if all(len(row) <= 2 for row in fields):
        return True
    return all(not _INTEGERS.fullmatch(first) and _all_integers(rest) for first, *rest in fields)


def _all_integers(texts: list[str]) -> bool:
    return all(_INTEGERS.fullmatch(text) for text in texts)


def _title_count(lines: list[str]) -> int:
    """How many lines of words stand above lines of numbers."""
    for count, line in enumerate(lines[:_MAX_TITLE_LINES]):
        if "\t" in line or not re.search(r"[^\W\d]|#", line):
            below = [one.rpartition("\t")[2] for one in lines[count:] if "\t" in one or " " in one]
            # An id alone is a record without tokens, whose tab may have been trimmed.
            titled = "\t" not in line or all(" " in title for title in lines[:count])
            return count if titled and below and _all_integers(below) else 0
    return 0


def _unmarked_lines(source: Source) -> list[str]:
    # A long first clip is cut in the head, and is then all that there is to go by.
    lines = [line for line in source.head_lines if not _CODEBOOK_LINE.fullmatch(line)]
    return lines or [line for line in source.head.split("\n")[-1:] if "\t" in line]


def _data_lines(source: Source) -> list[str]:
    lines = _unmarked_lines(source)
    return lines[_title_count(lines) :]


def _note_codebook(source: Source, fingerprint: str, line: int) -> None:
    earlier = source.details.setdefault("codebook", fingerprint)
    if earlier != fingerprint:
        raise source.error(
            f"the tokens below come from codebook {fingerprint}, and those above from {earlier}, "
            "so they cannot be compared. Quantize all the audio with one --codebook.",
            line,
        )


def _bodies(source: Source) -> list[str]:
    lines = _data_lines(source)
    return [line.partition("\t")[2] for line in lines] if _has_ids(lines) else lines


def recognise(source: Source) -> Confidence:
    if is_numpy_file(source) or _CODEBOOK_LINE.match(source.head.lstrip()):
        return Confidence.CERTAIN
    bodies = _bodies(source)
    if not bodies or not _all_integers(bodies):
        return Confidence.NO
    # One number a line is text, or a column of labels, rather than sequences of one token.
    several = any(re.search(r"\d[\s,;]+-?\d", body) for body in bodies)
    return Confidence.LIKELY if several else Confidence.NO


def entries(source: Source, options: ReadOptions) -> Iterator[Entry]:
    if is_numpy_file(source):
        yield from numpy_entries(source)
        return
    has_ids, integers = _has_ids(_data_lines(source)), _all_integers(_bodies(source))
    titles = _title_count(_unmarked_lines(source))
    for number, line in source.lines():
        if not line.strip():
            continue
        if mark := _CODEBOOK_LINE.fullmatch(line):
            _note_codebook(source, mark[1], number)
            continue
        # With its tab, a line is an id without tokens, whatever it looks like.
        titles = 0 if has_ids and "\t" in line else titles
        if titles:
            warn(f"{source.name}, line {number}: skipped {quoted(line)} as a title.")
            titles -= 1
            continue
        name, tab, body = line.partition("\t") if has_ids else ("", "", line)
        if has_ids and not tab and " " in name.strip() and _INTEGERS.fullmatch(name):
            cause = f"expected an id and a tab, as on the other lines, found {quoted(line)}."
            source.reject(source.error(cause, number))
            continue
        if integers:
            body = body.replace(",", " ").replace(";", " ")
        if has_ids or body.strip():
            text = " ".join(body.split()) if "\t" in body else body.strip()
            yield Entry(name.strip(), None, text, number)


FORMAT = entry_format("tokens", "tokens", (".tokens", ".tok", ".npy", ".npz"), recognise, entries)
