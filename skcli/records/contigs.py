"""Records that are made of several sequences, as a genome is of its contigs."""

import re
from collections.abc import Iterable
from dataclasses import replace

from skcli.records.records import Records
from skcli.records.texts import Texts

#: Stands between two contigs. DNA and protein read it as an unknown symbol, which no window spans.
BREAK = "\x1e"


def count_breaks(strings: Iterable[str]) -> int:
    return sum(text.count(BREAK) for text in strings if BREAK in text)


def has_contigs(records: Records) -> bool:
    data = records.data
    if not isinstance(data, Texts) or data.style != "biological":
        return False
    return any(BREAK in text for text in data.strings)


def with_breaks(records: Records, width: int) -> Records:
    """The same records, with so many unknown symbols between their contigs."""
    assert isinstance(records.data, Texts)
    strings = [re.sub(f"{BREAK}+", BREAK * width, text) for text in records.data.strings]
    return replace(records, data=replace(records.data, strings=strings))
