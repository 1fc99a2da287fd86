"""Labels as numbers and as classes."""

import math
from collections.abc import Iterable, Sequence

from skcli.errors import SkcliError, UsageError, first_few, quoted
from skcli.records.label_values import spelt_as


def as_number(label: str) -> float | None:
    try:
        number = float(label)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def are_quantities(labels: Sequence[str]) -> bool:
    """The guess of `--task auto`: more than two different numbers, some with a fraction."""
    distinct = {as_number(label) for label in labels}
    fractions = sum(number is not None and not number.is_integer() for number in distinct)
    # A stray "NA" among many fractions is a fault in a regression, not a class.
    mostly_fractions = fractions > max(10, len(set(labels)) / 2)
    return len(distinct) > 2 and fractions > 0 and (None not in distinct or mostly_fractions)


def ordered_classes(labels: Iterable[str], positive: str | None = None) -> tuple[str, ...]:
    """The distinct labels, in numeric order if all are numbers, and with `positive` last."""
    classes = sorted(set(labels))
    if all(as_number(label) is not None for label in classes):
        classes.sort(key=float)
    if len(classes) < 2:
        found = f"every label is {quoted(classes[0])}" if classes else "there are no records"
        raise SkcliError(f"a classifier needs at least two classes, but {found}.")
    if positive is None:
        return tuple(classes)
    positive = spelt_as(positive, classes)
    if positive not in classes or len(classes) != 2:
        raise UsageError(
            f"--positive {quoted(positive)} must name one of two classes, but the labels are "
            f"{first_few(classes)}."
        )
    return (*(label for label in classes if label != positive), positive)
