"""PHYLIP's square distance matrix, which tree builders read."""

import re
from collections import Counter
from collections.abc import Iterator

from skcli.errors import InputError, UsageError, counted, first_few, warn
from skcli.results.reading.stored import StoredResult
from skcli.results.reading.views import Bands
from skcli_ext.matrix.number_text import spell_rows

_NAME_WIDTH = 10
# These would end a name, here or in the Newick tree that is built from it.
_SPECIAL = re.compile(r"[\s():;,\[\]']")


def phylip_names(stored: StoredResult) -> tuple[list[str], str]:
    """Each record's name, and a note for the user."""
    file = stored.file.name
    if not stored.square:
        raise UsageError(f"{file} is not a square matrix, as --to phylip needs.")
    names = [_SPECIAL.sub("_", name) for name in stored.row_ids]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        cause = f"a tree needs distinct names, but these repeat: {first_few(repeated)}."
        raise InputError(file, cause)
    if changed := [old for old, new in zip(stored.row_ids, names, strict=True) if old != new]:
        warn(
            f"{file}: _ stands for the spaces and ():;,[]' of {counted(len(changed), 'id')}: "
            f"{first_few(changed)}."
        )
    if all(len(name.encode()) <= _NAME_WIDTH for name in names):
        return names, ""
    return names, f"some names have over {_NAME_WIDTH} characters, so this is relaxed PHYLIP"


def phylip_lines(names: list[str], distances: Bands) -> Iterator[bytes]:
    yield b"%5d\n" % len(names)
    for start, values in distances:
        for row, line in enumerate(spell_rows(values, ord(" "), False), start):
            yield b"%b%b\n" % (names[row].encode().ljust(_NAME_WIDTH), line)
