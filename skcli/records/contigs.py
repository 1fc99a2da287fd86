"""Records that are made of several sequences, as a genome is of its contigs."""

import re
from dataclasses import replace

from skcli.records.counted_text import CountedText
from skcli.records.records import Records
from skcli.records.texts import Texts

#: Stands between two contigs. DNA and protein read it as an unknown symbol, which no window spans.
BREAK = "\x1e"


def count_breaks(records: Records) -> int:
    data = records.data
    if not isinstance(data, Texts) or data.style != "biological":
        return 0
    marked = (text for text in data.strings if BREAK in text or type(text) is CountedText)
    return sum(one.breaks if isinstance(one, CountedText) else one.count(BREAK) for one in marked)


def widened(text: str, width: int) -> str:
    """With so many unknown symbols between its contigs. Counted text has had them."""
    if width == 1 or type(text) is CountedText:
        return text
    return re.sub(f"{BREAK}+", BREAK * width, text)


def with_breaks(records: Records, width: int) -> Records:
    assert isinstance(records.data, Texts)
    strings = [widened(text, width) for text in records.data.strings]
    return replace(records, data=replace(records.data, strings=strings))
