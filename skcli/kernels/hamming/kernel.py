"""What the kernels of the form Σ_d W_d M_d share. Each supplies its weights."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import MAX_WINDOW, Weights
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.kernels.parameters import parameter
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences

if TYPE_CHECKING:
    from skcli.kernels.terms import Terms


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
    }

    @abstractmethod
    def weights(self, alphabet_size: int) -> Weights: ...

    def problem(self, dataset: Dataset[Sequences], settings: Settings) -> Problem:
        return Problem(dataset, self.weights(dataset.data.alphabet.size), settings)

    # The methods are imported on use: listing the kernels should not load them all.

    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        from skcli.kernels.hamming.planner import prepare_exact

        return prepare_exact(self.problem(dataset, settings))

    def pooled_features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        from skcli.kernels.hamming.features import level_features

        return level_features(dataset, self.weights(dataset.data.alphabet.size), settings)

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int]":
        from skcli.kernels.hamming.terms import hamming_terms

        weights = self.weights(reference.alphabet.size)
        return partial(hamming_terms, weights=weights), weights.scale_exponent
