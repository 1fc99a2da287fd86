"""A combination's weights: equal, given, learnt from labels, or those of a training matrix."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from skcli.errors import InputError, SkcliError, UsageError, counted, quoted, warn
from skcli.learn.combining.alignment import aligned_weights
from skcli.learn.combining.parts import Part
from skcli.learn.labels import are_quantities, as_number
from skcli.results.reading.matrix import StoredMatrix
from skcli.results.reading.stored import COMBINED

ALIGN = "align"
TASKS = ("auto", "classification", "regression")


@dataclass(frozen=True)
class Weighting:
    #: None for a product.
    weights: list[float] | None
    #: Whether labels chose them.
    learnt: bool = False
    #: Where they came from, for the summary.
    source: str = ""

    def params(self, parts: Sequence[Part]) -> dict[str, Any]:
        return {
            "operation": "product" if self.weights is None else "sum",
            "weights": self.weights,
            "learnt": self.learnt,
            "parts": [part.kernel() for part in parts],
        }


def given_weights(given: Any, count: int) -> Weighting:
    """From None for the mean, numbers, or their text with commas."""
    if given is None:
        return Weighting([1 / count] * count)
    try:
        weights = [float(one) for one in (given.split(",") if isinstance(given, str) else given)]
    except (TypeError, ValueError):
        found = quoted(str(given))
        raise UsageError(
            f"--weights must be {ALIGN} or numbers, as in 0.3,0.7, not {found}."
        ) from None
    if len(weights) != count:
        raise UsageError(f"--weights has {counted(len(weights), 'number')} for {count} matrices.")
    if not any(weights) or not all(math.isfinite(one) and one >= 0 for one in weights):
        raise UsageError("--weights must be finite, not negative and not all 0.")
    return Weighting(weights)


def learnt_weights(parts: Sequence[Part], labels: list[str] | None, task: str) -> Weighting:
    first = parts[0]
    if not first.matrix.square:
        raise UsageError(
            f"--weights {ALIGN} learns from training matrices, but {first.name} was computed with "
            "--against. Combine those first, and give the result here as --weights-from."
        )
    known = [label for label in labels or [] if label]
    if labels is None or not known:
        raise UsageError(
            f"--weights {ALIGN} needs labels, and the matrices have none: give --labels."
        )
    records = np.flatnonzero(list(map(bool, labels)))
    if len(known) < len(labels):
        warn(f"the weights ignore {counted(len(labels) - len(known), 'record')} without a label.")
    if task == "regression" or (task == "auto" and are_quantities(known)):
        if odd := [label for label in known if as_number(label) is None]:
            raise SkcliError(f"a regression needs numbers, but one label is {quoted(odd[0])}.")
        truth, target = np.array(list(map(as_number, known))), "measured values"
    else:
        classes, truth = np.unique(known, return_inverse=True)
        target = f"{len(classes):,} classes"
        if task == "auto" and len(classes) > max(2, len(known) / 2):
            raise UsageError(
                f"the {len(known):,} labels have {len(classes):,} different values. Say what they "
                "are with --task regression or --task classification."
            )
    weights = aligned_weights([part.read for part in parts], records, truth)
    if weights is None:
        cause = (
            "every label is the same" if len(set(known)) < 2 else "no matrix agrees with the labels"
        )
        raise SkcliError(f"--weights {ALIGN} has nothing to learn from: {cause}.")
    return Weighting(weights.tolist(), True, f"aligned with {target}")


def weights_of(training: StoredMatrix, parts: Sequence[Part]) -> Weighting:
    name, params = training.file.name, training.params
    if training.algo != COMBINED:
        raise InputError(name, "has no weights, since skcli combine did not write it.")
    if len(params["parts"]) != len(parts):
        raise InputError(name, f"combines {len(params['parts'])} matrices, not {len(parts)}.")
    for number, (then, part) in enumerate(zip(params["parts"], parts, strict=True), 1):
        for key, value in part.kernel().items():
            if then.get(key) != value:
                raise InputError(
                    part.name,
                    f"differs from matrix {number} of {name} in its {key}: {value}, not "
                    f"{then.get(key)}. Give the same kernels in the same order.",
                )
    return Weighting(params["weights"], bool(params["learnt"]), f"as in {name}")
