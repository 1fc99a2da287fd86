"""LIBSVM's labels are numbers, which must mean the same in a training file and a test file."""

import math
import re

from skcli.errors import first_few, warn
from skcli.results.reading.features import StoredFeatures
from skcli.results.reading.stored import StoredResult

_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def number_labels(stored: StoredResult, training: StoredResult | None) -> tuple[list[str], str]:
    """Each row's label as a number, and a note of what the numbers stand for."""
    name, labels = stored.file.name, stored.row_labels
    if labels is None:
        warn(f"{name} has no labels, so every row gets 0. For training, make it with --labels.")
        return ["0"] * stored.shape[0], ""
    known = _training_labels(stored) if training is None else training.row_labels
    if "" in labels:
        warn(f"{name}: {labels.count(''):,} of the rows have no label, and get 0.")
    classes = sorted(set(known or labels) - {""})
    others = sorted(set(labels).difference(classes, {""}))
    if all(map(is_plain_number, classes + others)):
        return [label or "0" for label in labels], ""
    if known is None:
        warn(
            f"{name} does not tell the training set's labels, so its classes may be numbered "
            "differently. Give the training file with --classes-from."
        )
    if all(map(is_plain_number, classes)):
        # The training file kept its numbers.
        numbers = {label: label for label in classes + others if is_plain_number(label)}
        free = math.floor(max(map(float, numbers), default=0)) + 1
        texts = [label for label in others if label not in numbers]
    else:
        numbers, free, texts = {}, 1, classes + others
    numbers |= {label: str(number) for number, label in enumerate(texts, free)}
    listed = first_few([f"{numbers[label]} = {label}" for label in texts], 50)
    return [numbers.get(label, "0") for label in labels], f"labels: {listed}"


def _training_labels(stored: StoredResult) -> list[str] | None:
    if isinstance(stored, StoredFeatures):
        return stored.space.classes
    return stored.row_labels if stored.square else stored.col_labels


def is_plain_number(label: str) -> bool:
    return _NUMBER.fullmatch(label) is not None and math.isfinite(float(label))
