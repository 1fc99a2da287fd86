"""Keeps a spreadsheet from running an id or a label as a formula. Every table is written so."""

import re

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-](?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def guarded(text: str) -> str:
    """With a ' in front if it starts as a formula does. A lone sign or a number is harmless."""
    harmless = not _FORMULA.match(text) or text in ("+", "-") or _SIGNED_NUMBER.fullmatch(text)
    return text if harmless else f"'{text}"
