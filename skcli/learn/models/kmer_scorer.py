"""The k-mer kernels' scores traced to positions, for explanations and sliding windows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from skcli.arrays import Floats
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.hamming.kernel import HammingKernel
from skcli.kernels.kmer.gapped import Gapped
from skcli.kernels.kmer.spatial import Spatial
from skcli.kernels.kmer.weighted_degree import WeightedDegree
from skcli.kernels.scoring import Expansion, Scorer
from skcli.kernels.substring.text import Text
from skcli.learn.models import kmer_terms
from skcli.learn.models.kmer_terms import Support, Term
from skcli.learn.models.reference import against_reference
from skcli.records.dataset import Dataset
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.team import Team

Terms = Callable[[Support, Text], Iterator[Term]]


def kmer_scorer(kernel: Kernel, reference: Any, settings: Settings) -> Scorer | None:
    """None unless it is a k-mer kernel whose features all lie in the record itself."""
    traceable = isinstance(kernel, HammingKernel | Gapped | Spatial | WeightedDegree)
    if not traceable or getattr(kernel, "unlabeled", None) is not None:
        return None
    return _KmerScorer(kernel, reference, settings)


class _KmerScorer(Scorer):
    def __init__(self, kernel: Kernel, reference: Sequences, settings: Settings) -> None:
        self._kernel, self._reference = kernel, reference
        self._settings, self._team = replace(settings, threads=1), Team(settings.threads)
        self._terms: Terms
        if isinstance(kernel, HammingKernel):
            weights = kernel.weights(reference.alphabet.size)
            self.scale_exponent = weights.scale_exponent
            self._terms = partial(kmer_terms.hamming_terms, weights=weights)
            if settings.method == "sample":
                prepared: Any = self._prepared(reference.span(range(1)))[0]
                masks = [
                    ([p for p in range(weights.window) if p not in hidden], weight)
                    for hidden, weight in prepared.hidden_sets()
                ]
                self._terms = partial(kmer_terms.masked_terms, window=weights.window, masks=masks)
        elif isinstance(kernel, Gapped):
            self._terms = partial(kmer_terms.gapped_terms, g=kernel.g, k=kernel.k)
        elif isinstance(kernel, Spatial):
            self._terms = partial(kmer_terms.spatial_terms, k=kernel.k, t=kernel.t, d=kernel.d)
        else:
            assert isinstance(kernel, WeightedDegree)
            self._terms = partial(kmer_terms.aligned_terms, d=kernel.d)

    def _prepared(self, data: Sequences) -> tuple[Prepared, Dataset[Sequences]]:
        # Only a sampling plan depends on the reference; without one, keep the planned work small.
        sampled = self._settings.method == "sample"
        reference = self._reference if sampled else self._reference.span(range(1))
        dataset = against_reference(reference, data, [""] * (len(reference) + len(data)))
        return self._kernel.prepare(dataset, self._settings), dataset

    def self_similarities(self, data: Sequences) -> Floats:
        prepared, dataset = self._prepared(data)
        return prepared.self_similarities(dataset.rows)

    def expansion(self, coefficients: Floats) -> Expansion:
        both = getattr(self._kernel, "reverse_complement", False)
        if both:
            coefficients = np.concatenate([coefficients, coefficients[::-1]])
        support = Support(
            _text(self._reference, both), np.ascontiguousarray(coefficients), self._team
        )
        return _KmerExpansion(
            self._terms, support, both, not isinstance(self._kernel, WeightedDegree)
        )


def _text(sequences: Sequences, both_strands: bool) -> Text:
    """With both strands, the records are followed by their mirror image, last record first."""
    if not both_strands:
        return Text.of(sequences)
    forward, size = sequences.symbols, len(sequences.symbols)
    symbols = np.concatenate([forward, np.where(forward == UNKNOWN, UNKNOWN, 3 - forward)[::-1]])
    offsets = np.concatenate([sequences.offsets[:-1], 2 * size - sequences.offsets[::-1]])
    return Text.of(Sequences(symbols, offsets, sequences.alphabet))


@dataclass(frozen=True)
class _KmerExpansion(Expansion):
    terms: Terms
    support: Support
    both_strands: bool
    #: Whether a term is the same wherever in a record it lies.
    slides: bool

    def _zeros(self, count: int) -> Floats:
        return np.zeros((count, self.support.coefficients.shape[1]))

    def _folded(self, rows: Floats) -> Floats:
        """Add the rows of the mirror image to those that they mirror."""
        half = len(rows) // 2
        return rows[:half] + rows[half:][::-1] if self.both_strands else rows

    def sums(self, data: Sequences) -> Floats:
        text = _text(data, self.both_strands)
        sums = self._zeros(len(text))
        for term in self.terms(self.support, text):
            np.add.at(sums, text.owners[term.starts], term.values)
        return self._folded(sums)

    def shares(self, sequences: Sequences) -> Floats:
        text = _text(sequences, self.both_strands)
        shares, spread = self._zeros(len(text.symbols)), self._zeros(len(text.symbols))
        for term in self.terms(self.support, text):
            if len(term.starts):
                first, stop = term.starts[0], term.starts[-1] + 1
                spread[first:stop] = 0
                spread[term.starts] = term.values / len(term.offsets)
                for offset in term.offsets:
                    shares[first + offset : stop + offset] += spread[first:stop]
        return self._folded(text.without_ends(shares))

    def window_sums(self, record: Sequences, window: int) -> Floats | None:
        if not self.slides:
            return None
        text = _text(record, self.both_strands)
        by_span: dict[int, Floats] = {}
        for term in self.terms(self.support, text):
            if term.span <= window:
                if term.span not in by_span:
                    by_span[term.span] = self._zeros(len(text.symbols))
                by_span[term.span][term.starts] += term.values
        starts = (text.offsets[:-1, None] + np.arange(len(record.symbols) - window + 1)).ravel()
        sums = self._zeros(len(starts))
        for span, values in by_span.items():
            sums += _sliding_sums(values, window - span + 1)[starts]
        return self._folded(sums)


def _sliding_sums(values: Floats, width: int) -> Floats:
    """Each row with the `width` - 1 after it: the end of one block and the start of the next."""
    blocks = np.pad(values, ((0, 2 * width - len(values) % width), (0, 0)))
    blocks = blocks.reshape(-1, width, values.shape[1])
    sums = blocks[:-1, ::-1].cumsum(axis=1)[:, ::-1]
    sums[:, 1:] += blocks[1:, :-1].cumsum(axis=1)
    return sums.reshape(-1, values.shape[1])
