"""Records as sparse weighted counts, the form in which most kernels end."""

from collections.abc import Callable
from dataclasses import dataclass

from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.sparse.counts import merge_repeats


@dataclass(frozen=True)
class FeatureCounts:
    """K(x, y) = Σ_f weights[f] · count_f(x) · count_f(y).

    Record i has `features[offsets[i]:offsets[i + 1]]`, each at most once and in any order, with
    their `counts` at the same positions. No weight is negative; None means all are 1.
    """

    offsets: Int64s
    features: Int32s
    counts: Floats
    feature_count: int
    weights: Floats | None = None
    #: Spells every feature. Names can outweigh the counts, so they are made only on request.
    names: Callable[[], list[str]] | None = None

    def __len__(self) -> int:
        return len(self.offsets) - 1


def count_occurrences(
    offsets: Int64s, features: Int32s, feature_count: int, amounts: Floats | None = None
) -> FeatureCounts:
    """Counts from each record's list of occurrences, which add 1 or their `amounts` each.

    A negative feature stands for no occurrence.
    """
    return FeatureCounts(*merge_repeats(offsets, features, amounts, feature_count), feature_count)
