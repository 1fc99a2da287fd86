"""The k-mer kernels' scores traced to positions, for explanations and sliding windows."""

from dataclasses import dataclass, replace

import numpy as np

from skcli.kernels.base import Kernel, Settings
from skcli.kernels.scoring import Expansion, Scorer
from skcli.kernels.terms import Support, Terms
from skcli.kernels.text import Text
from skcli.records.dataset import against_reference
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool


class TermScorer(Scorer):
    """For a kernel whose features all lie in the record itself, and that lists them as terms."""

    merges_support = False

    def __init__(
        self,
        kernel: Kernel,
        reference: Sequences,
        settings: Settings,
        terms: Terms,
        *,
        both_strands: bool = False,
        slides: bool = True,
        scale_exponent: int = 0,
    ) -> None:
        self._kernel, self._reference, self._terms = kernel, reference, terms
        self._settings, self._thread_pool = (
            replace(settings, threads=1),
            ThreadPool(settings.threads),
        )
        self._both_strands, self._slides, self.scale_exponent = both_strands, slides, scale_exponent

    def self_similarities(self, data: Sequences) -> Floats:
        # Only an estimate depends on the reference; without one, keep the planned work small.
        estimated = self._settings.method == self._kernel.estimating_method
        dataset = against_reference(
            self._reference if estimated else self._reference.span(range(1)), data
        )
        return self._kernel.prepare(dataset, self._settings).self_similarities(dataset.rows)

    def expansion(self, coefficients: Floats) -> Expansion:
        both = self._both_strands
        if both:
            coefficients = np.concatenate([coefficients, coefficients[::-1]])
        support = Support(
            _text(self._reference, both), np.ascontiguousarray(coefficients), self._thread_pool
        )
        return _TermExpansion(self._terms, support, both, self._slides)


def _text(sequences: Sequences, both_strands: bool) -> Text:
    """With both strands, the records are followed by their mirror image, last record first."""
    if not both_strands:
        return Text.of(sequences)
    forward, size = sequences.symbols, len(sequences.symbols)
    symbols = np.concatenate([forward, np.where(forward == UNKNOWN, UNKNOWN, 3 - forward)[::-1]])
    offsets = np.concatenate([sequences.offsets[:-1], 2 * size - sequences.offsets[::-1]])
    return Text.of(Sequences(symbols, offsets, sequences.alphabet))


@dataclass(frozen=True)
class _TermExpansion(Expansion):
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
            sums += sliding_sums(values, window - span + 1)[starts]
        return self._folded(sums)


def sliding_sums(values: Floats, width: int) -> Floats:
    """Each row with the `width` - 1 after it: the end of one block and the start of the next."""
    blocks = np.pad(values, ((0, 2 * width - len(values) % width), (0, 0)))
    blocks = blocks.reshape(-1, width, values.shape[1])
    sums = blocks[:-1, ::-1].cumsum(axis=1)[:, ::-1]
    sums[:, 1:] += blocks[1:, :-1].cumsum(axis=1)
    return sums.reshape(-1, values.shape[1])
