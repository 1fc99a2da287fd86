"""Substrings listed one occurrence at a time, which suits a vocabulary that can be spelt out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.feature_counts import FeatureCounts, count_occurrences
from skcli.kernels.substring.weights import Weighting, squared_idf
from skcli.kernels.text import Text
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int32s, Int64s, offsets_of

_OCCURRENCE_BYTES, _NAME_BYTES = 64, 120


@dataclass(frozen=True)
class Occurrences:
    text: Text
    #: Positions in the text, ascending, and the feature that starts at each.
    starts: Int64s
    features: Int32s
    #: Of each feature: its symbols, and its weight before IDF.
    lengths: Int32s
    weights: Floats
    names: Callable[[], list[str]]

    @property
    def amounts(self) -> Floats | None:
        return None if self.text.amounts is None else self.text.amounts[self.starts]

    def only(self, kept: np.ndarray) -> "Occurrences":
        return replace(self, starts=self.starts[kept], features=self.features[kept])

    def counts(self) -> FeatureCounts:
        offsets = np.searchsorted(self.starts, self.text.offsets)
        counts = count_occurrences(offsets, self.features, len(self.weights), self.amounts)
        return replace(counts, weights=self.weights, names=self.names)


def rarity_factors(counts: FeatureCounts, reference_count: int) -> Floats:
    """Each feature's squared IDF among the first records."""
    held = counts.features[: counts.offsets[reference_count]]
    return squared_idf(np.bincount(held, minlength=counts.feature_count), reference_count)


def every_substring(weighting: Weighting, sequences: Sequences, memory: int) -> Occurrences:
    """A substring is known by its ceiling in the suffix tree and by its length."""
    text = weighting.text(sequences)
    tree = text.tree()
    examples, depths = tree.strings()
    skipped, longest = weighting.shortest - 1, weighting.longest
    above = np.clip(depths[tree.parents()], skipped, longest)
    up_to = np.clip(depths, skipped, longest)
    by_start, on_edge = up_to[: tree.leaf_count] - skipped, up_to - above
    spelt = (on_edge * (above + up_to.astype(np.float64) + 1) / 2).sum()
    needed = _OCCURRENCE_BYTES * by_start.sum() + _NAME_BYTES * on_edge.sum() + 2 * spelt
    if needed > memory or on_edge.sum() > np.iinfo(np.int32).max:
        raise UsageError(
            f"these records hold {on_edge.sum():,} distinct substrings, and naming them would take "
            f"about {needed / 2**20:,.0f} MiB, more than --memory allows. Set a small --max-length."
        )
    starts, steps = _numbered_runs(by_start)
    lengths = (skipped + steps).astype(np.int32)
    ceilings = tree.ancestors(starts.astype(np.int32), lengths)
    features = offsets_of(on_edge)[ceilings] + (lengths - above[ceilings] - 1)
    nodes, steps = _numbered_runs(on_edge)
    sizes = (above[nodes] + steps).astype(np.int32)

    def names() -> list[str]:
        alphabet = sequences.alphabet
        spelling = [*alphabet.symbols, ""]
        symbols = [spelling[code] for code in text.symbols.tolist()]
        spans = zip(examples[nodes].tolist(), sizes.tolist(), strict=True)
        return [alphabet.separator.join(symbols[start : start + size]) for start, size in spans]

    weights = weighting.of_lengths(sizes)
    return Occurrences(text, starts, features.astype(np.int32), sizes, weights, names)


def _numbered_runs(sizes: Int32s) -> tuple[Int64s, Int64s]:
    """For each element of runs of these sizes: its run, and its place in it counted from 1."""
    runs = np.repeat(np.arange(len(sizes)), sizes)
    return runs, np.arange(1, len(runs) + 1) - offsets_of(sizes)[runs]
