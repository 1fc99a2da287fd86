"""Keeps a spreadsheet from running an id or a label as a formula. Every table is written so."""

import re

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-](?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def guarded(text: str) -> str:
    """With a ' in front if it starts as a formula does. A number is harmless."""
    harmless = not _FORMULA.match(text) or _SIGNED_NUMBER.fullmatch(text)
    return text if harmless else f"'{text}"


def guarded_label(text: str) -> str:
    """The classes + and -, and such symbols, stay as they are: a sign alone is no formula."""
    return text if len(text) == 1 and text.isprintable() else guarded(text)
