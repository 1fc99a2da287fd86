"""Sequences given as Python objects."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from skcli.readers.format import Blame
from skcli.records.texts import Texts

_INTEGER_LINE = re.compile(r"[\d ]*")


def token_text(tokens: Iterable[Any]) -> str | None:
    """Whole numbers or words as one line, or None if they are something else."""
    if isinstance(tokens, np.ndarray):
        if tokens.dtype.kind in "iu" and tokens.ndim == 1:
            return " ".join(map(str, tokens.tolist()))
        tokens = tokens.tolist()
    words = []
    for token in tokens:
        if isinstance(token, Integral) or (isinstance(token, float) and token.is_integer()):
            words.append(str(int(token)))
        elif isinstance(token, str | bytes):
            # A token stays one word, even if it is empty or has spaces in it.
            words.append(re.sub(r"\s", lambda space: f"␣{ord(space[0])}", _text(token)) or "∅")
        else:
            return None
    return " ".join(words)


def _text(value: str | bytes) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def from_objects(objects: Sequence[Any], blame: Blame) -> Texts:
    """Strings, Biopython sequences and records, or lists and arrays of tokens."""
    strings, token_lists, from_biopython = [], 0, 0
    for position, given in enumerate(objects):
        item = getattr(given, "seq", given)
        if isinstance(item, str | bytes):
            strings.append(_text(item))
        elif type(item).__module__.startswith("Bio."):
            try:
                strings.append(str(item))
            except ValueError as error:
                raise blame(position, f"has no sequence: {error}.") from None
            from_biopython += 1
        else:
            listed = isinstance(item, Iterable) and not isinstance(item, Mapping)
            text = token_text(item) if listed else None
            if text is None:
                expected = "expected a string, or a list of whole numbers or words"
                raise blame(position, f"{expected}, found {type(item).__name__} {item!r:.40}.")
            strings.append(text)
            token_lists += 1
    if strings and from_biopython == len(strings):
        return Texts(strings, "biological")
    numbers = all(map(_INTEGER_LINE.fullmatch, strings)) and any(" " in s.strip() for s in strings)
    return Texts(strings, "tokens" if token_lists or numbers else "text")
