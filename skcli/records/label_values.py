"""Labels as values: 1 and 1.0 are one class, and so are Active and active."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from skcli.errors import InputError, counted, first_few, quoted, warn
from skcli.records.missing import is_missing_mark

#: The file and, if known, the line of the label at some position.
Place = Callable[[int], tuple[str, int | None]]

_PLAIN = re.compile(r"-?[0-9]{1,99}(?:\.[0-9]*)?")
_NUMBER = re.compile(r"[+\-−]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
# With marks between thousands that leave no doubt: 1,234.5, 1.234,5 and 1 234.
_GROUPED = re.compile(
    r"[+\-−]?[1-9][0-9]{0,2}(?:(?:(,)[0-9]{3})+\.[0-9]+|(?:(\.)[0-9]{3})+,[0-9]+"
    r"|(?:([ \xa0\u202f'])[0-9]{3})+(?:[.,][0-9]+)?)"
)
_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2},[0-9]{3}")
_RAW = "--raw-labels takes labels as they are spelt."


def _with_point(label: str) -> str:
    if grouped := _GROUPED.fullmatch(label):
        label = label.replace(grouped[1] or grouped[2] or grouped[3], "")
    return label.replace(",", ".").replace("−", "-")


def is_number(label: str) -> bool:
    """With a decimal point or a decimal comma."""
    if _PLAIN.fullmatch(label):
        return True
    spelt = _NUMBER.fullmatch(label) or _GROUPED.fullmatch(label)
    return spelt is not None and math.isfinite(float(_with_point(label)))


def value_of(label: str) -> Decimal | str:
    """Equal for two spellings of one label."""
    if _PLAIN.fullmatch(label):
        return Decimal(label)
    text = unicodedata.normalize("NFC", " ".join(label.split()))
    return Decimal(_with_point(text)) if is_number(text) else text.casefold()


def spelt_as(label: str, classes: Iterable[str]) -> str:
    """The class that an option such as --positive means, or the label itself if not just one."""
    same = [name for name in classes if value_of(name) == value_of(label)]
    return same[0] if len(same) == 1 else label


def _mostly_numbers(counts: Counter[str]) -> bool:
    real = {label: n for label, n in counts.items() if label and not is_missing_mark(label)}
    return 2 * sum(n for label, n in real.items() if is_number(label)) > sum(real.values())


def settled(labels: Sequence[str], place: Place) -> list[str]:
    """One spelling for each value, and "" where a mark among numbers says that it is missing."""
    labels = [label.strip() for label in labels]
    counts = Counter(labels)
    numeric = _mostly_numbers(counts)
    if numeric:
        _check_commas(labels, counts, place)
    spelling, groups = {"": ""}, dict[Decimal | str, list[str]]()
    for label in filter(None, counts):
        value = value_of(label)
        if numeric and is_missing_mark(label):
            spelling[label] = ""
        elif not numeric and isinstance(value, Decimal) and value != value.to_integral_value():
            # Among codes such as 1.2.3, 1.1 and 1.10 are two.
            spelling[label] = label
        else:
            groups.setdefault(value, []).append(label)
    merged = []
    for value, group in groups.items():
        if len(group) == 1 and _PLAIN.fullmatch(group[0]):
            spelling[group[0]] = group[0]
            continue
        if isinstance(value, Decimal):
            chosen = _with_point(min(group, key=lambda label: (len(label), label)))
            whole = value == value.to_integral_value()
            doubtful = not whole or any(re.match(r"0\d", label) for label in group)
            doubtful &= len(set(map(_with_point, group))) > 1
        else:
            chosen, doubtful = max(group, key=lambda label: (counts[label], label)), len(group) > 1
        spelling |= dict.fromkeys(group, chosen)
        if doubtful:
            merged.append((group, chosen))
    if merged:
        name, _ = place(labels.index(merged[0][0][0]))
        said = "; ".join(f"{first_few(group)} as {quoted(to)}" for group, to in merged[:3])
        more = f"; and {len(merged) - 3:,} more" if len(merged) > 3 else ""
        warn(f"{name}: reading the labels {said}{more}. {_RAW}")
    marks = [
        label for label in counts if is_missing_mark(label) and (label != "-" or "+" not in counts)
    ]
    if marks and not numeric:
        name, line = place(labels.index(marks[0]))
        cause = (
            f"the label {quoted(marks[0])} is taken as a class. If it is missing, leave it empty."
        )
        warn(str(InputError(name, cause, line)))
    return [spelling[label] for label in labels]


def _check_commas(labels: Sequence[str], counts: Counter[str], place: Place) -> None:
    commas = [label for label in counts if "," in label and is_number(label)]
    if not commas or not all(map(_THOUSANDS.fullmatch, commas)):
        return
    label, others = commas[0], [one for one in counts if "," not in one and is_number(one)]
    name, line = place(labels.index(label))
    cause = f"the label {quoted(label)} can mean {_with_point(label)} or {label.replace(',', '')}."
    # With decimal commas, there would be no 2.5 or 950 beside it, and not only round thousands.
    if all(one.endswith("00") for one in commas) or any("." in o or len(o) > 2 for o in others):
        raise InputError(name, f"{cause} Write it as one of these. {_RAW}", line)
    warn(str(InputError(name, f"{cause} The comma is taken as a decimal point.", line)))


def strays(labels: Sequence[str]) -> list[int]:
    """The positions of the labels, such as >10, that are no numbers although most are.

    A word that recurs among whole numbers, like X among chromosomes, is one more class.
    """
    counts = Counter(filter(None, labels))
    words = [label for label in counts if not is_number(label)]
    if not words or not _mostly_numbers(counts):
        return []
    numbers = [float(_with_point(label)) for label in counts if is_number(label)]
    measured = not all(number.is_integer() for number in numbers)
    odd = {
        word
        for word in words
        if (measured or counts[word] == 1 or re.search(r"\d", word))
        and not re.fullmatch(r"\d+(\.\d+){2,}", word)
    }
    return [at for at, label in enumerate(labels) if label in odd]


def stray_cause(label: str, name: str, count: int = 1) -> str:
    others = f" So too {counted(count - 1, 'other')}." if count > 1 else ""
    return f"the label {quoted(label)} of {quoted(name)} is no number, as most are.{others}"
