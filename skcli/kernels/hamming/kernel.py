"""What the kernels of the form Σ_d W_d M_d share. Each supplies its weights."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import MAX_WINDOW, Weights
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.kernels.parameters import parameter
from skcli.kernels.pools import check_dna
from skcli.kernels.table_gram import TableGram
from skcli.records.dataset import Dataset
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.window_tables import TabledSequences, Tabulator
from skcli.runtime.arrays import Int64s

if TYPE_CHECKING:
    from skcli.kernels.hamming.dense import HammingOperator
    from skcli.kernels.scoring import Scorer
    from skcli.kernels.terms import Terms

_LONG_RECORD, _SORTED_SYMBOL_BYTES = 1 << 20, 50
# So that a job that is let through does get its tables.
_MARGIN = 1.1


def length_parameter(help: str) -> Any:
    return parameter(help, minimum=1, maximum=MAX_WINDOW)


def check_differences(k: int, m: int) -> None:
    if m > k:
        raise UsageError(
            f"-m {m} is more than -k {k}: a k-mer cannot differ in more places than it has."
        )


@dataclass(frozen=True, kw_only=True)
class HammingKernel(KmerKernel):
    methods: ClassVar[dict[str, str]] = {
        "sort": "Counts the windows that agree once positions are hidden; best for short windows",
        "scan": "Compares every pair of windows in vectors; best when many pairs are close",
        "filter": "Finds only the close pairs, through spaced seeds; best when they are rare",
        "dense": "Multiplies tables of all possible windows; best for genomes and short windows",
    }

    @abstractmethod
    def weights(self, alphabet_size: int) -> Weights: ...

    def problem(self, dataset: Dataset[Sequences], settings: Settings) -> Problem:
        return Problem(dataset, self.weights(dataset.data.alphabet.size), settings)

    # The methods are imported on use: listing the kernels should not load them all.

    def _operator(self, alphabet: Alphabet) -> "HammingOperator":
        from skcli.kernels.hamming.dense import HammingOperator

        if self.reverse_complement:
            check_dna(alphabet)
        radix = max(1, len(alphabet.symbols))
        return HammingOperator(self.weights(alphabet.size), radix, self.reverse_complement)

    def tabulator(self, alphabet: Alphabet, settings: Settings) -> Tabulator | None:
        if self.has_neighbors or self.learns_from_reference:
            return None
        operator = self._operator(alphabet)
        return operator.tabulator if operator.serves(settings) else None

    def prefers_tables(
        self, alphabet: Alphabet, rows: Int64s | None, columns: Int64s, settings: Settings
    ) -> bool:
        return self._operator(alphabet).is_chosen(rows, columns, settings)

    def _is_dense(self, dataset: Dataset[Sequences], settings: Settings) -> bool:
        sequences = dataset.data
        columns, others = np.split(sequences.sizes(), [dataset.reference_count])
        return isinstance(sequences, TabledSequences) or self.prefers_tables(
            sequences.alphabet, None if dataset.square else others, columns, settings
        )

    def least_bytes(self, dataset: Dataset[Sequences], settings: Settings) -> float:
        if self._is_dense(dataset, replace(settings, memory=settings.memory_left())):
            return 0
        longest = np.sort(dataset.data.sizes())[-2:]
        # Even to choose a method, `auto` sorts whole records.
        sorts = settings.method in ("auto", "sort") and longest[-1] >= _LONG_RECORD
        sorting = _SORTED_SYMBOL_BYTES * float(longest.sum()) * (1 + self.reverse_complement)
        needed = super().least_bytes(dataset, settings) + sorts * sorting
        if self._is_dense(dataset, replace(settings, memory=2**62)):
            return min(needed, _MARGIN * self._operator(dataset.data.alphabet).least_memory)
        return needed

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        sequences, alphabet = dataset.data, dataset.data.alphabet
        if (exact := self.exact_kernel()) is not self and settings.method == "auto":
            # Whether to estimate must follow from the reference records alone.
            columns = sequences.sizes()[: dataset.reference_count]
            if self.prefers_tables(alphabet, None, columns, replace(settings, memory=2**33)):
                return exact.prepare(dataset, settings)
        elif self._is_dense(dataset, settings):
            operator = self._operator(alphabet)
            operator.check_size()
            return TableGram(sequences, operator, settings, "dense")
        return super().prepare(dataset, settings)

    def ranks_sparsely(self, dataset: Dataset[Sequences], settings: Settings) -> bool:
        from skcli.kernels.hamming.ranked import ranking_by_counts_pays

        if self.learns_from_reference or self._is_dense(dataset, settings):
            return False
        return ranking_by_counts_pays(self.problem(dataset, settings))

    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        from skcli.kernels.hamming.planner import prepare_exact

        problem = self.problem(dataset, settings)
        if settings.ranked:
            from skcli.kernels.hamming.ranked import prepare_for_ranking

            if (prepared := prepare_for_ranking(problem)) is not None:
                return prepared
        return prepare_exact(problem)

    def pooled_features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        from skcli.kernels.hamming.features import level_features

        return level_features(dataset, self.weights(dataset.data.alphabet.size), settings)

    def scorer(self, reference: Sequences, settings: Settings) -> "Scorer | None":
        from skcli.kernels.weight_tables.scorer import TableScorer
        from skcli.kernels.weight_tables.similarity import Similarity

        general = super().scorer(reference, settings)
        if general is None or settings.method == self.estimating_method:
            return general
        weights, both = self.weights(reference.alphabet.size), self.reverse_complement
        if both:
            check_dna(reference.alphabet)
        # Pooling both strands of both records counts every pair twice.
        unit = Fraction(1 + both, 4**weights.scale_exponent)
        by_distance = tuple(unit * weight for weight in weights.by_distance)
        return TableScorer(
            Similarity(weights.window, by_distance, both), reference, settings, general
        )

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int]":
        from skcli.kernels.hamming.terms import hamming_terms

        weights = self.weights(reference.alphabet.size)
        return partial(hamming_terms, weights=weights), weights.scale_exponent
