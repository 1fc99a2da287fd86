"""Which characters a biological sequence may hold."""

import re

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.records.bulk import is_prose

# Anything else is a sign of prose, markup or a lost line break, not of an unknown residue.
_FOREIGN = re.compile(r"[^A-Za-z0-9\s*?.\-]")
TEXT_ALPHABETS = ("chars", "words", "tokens")


def is_sequence_line(line: str) -> bool:
    return _FOREIGN.search(line) is None


def check_sequence_line(source: Source, number: int, line: str) -> None:
    if not line.isalpha() and (foreign := _FOREIGN.search(line)):
        advice = (
            "A header must start its own line."
            if foreign[0] == ">"
            else "For sequences of any characters, use --alphabet chars."
        )
        cause = f"{quoted(foreign[0])} cannot be part of a sequence, in {quoted(line)}. {advice}"
        raise source.error(cause, number, foreign.start() + 1)
    if " " in line and not line.isupper() and is_prose(line):
        advice = "For sequences of any characters, use --alphabet chars."
        raise source.error(f"{quoted(line)} reads as words, not as a sequence. {advice}", number)
