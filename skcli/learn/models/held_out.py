"""What cross-validation found, record by record."""

from dataclasses import dataclass

from skcli.runtime.arrays import Floats, Int64s


@dataclass(frozen=True)
class HeldOut:
    """Each training record as scored by a machine that had not seen it."""

    ids: list[str]
    #: From 1.
    folds: Int64s
    labels: list[str]
    predicted: list[str]
    #: Records × scores, as in a prediction.
    scores: Floats
    #: Those of `skcli evaluate`, over all the records at once.
    metrics: dict[str, float]
