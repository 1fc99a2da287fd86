"""The substring kernel: its parameters, and the choice of method."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from skcli.errors import UsageError, warn
from skcli.files.attachment import Attachment
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import decay_parameter, flag_of, parameter
from skcli.kernels.scoring import Scorer
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.substring import joint, pairwise
from skcli.kernels.substring.occurrences import Occurrences, every_substring, rarity_factors
from skcli.kernels.substring.scorers import TreeScorer, VocabularyScorer
from skcli.kernels.substring.tiled import TiledJoint
from skcli.kernels.substring.vocabulary import Dictionary, whole_words
from skcli.kernels.substring.weights import Weighting
from skcli.readers.weight_files import Motif, read_motifs, read_weights
from skcli.records.alphabets import MAX_RECORD_LENGTH
from skcli.records.dataset import Dataset
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Floats

_DEFAULT_DECAY = 0.75
# So few pairs are as quick one at a time, and need only one record's tree at once.
_FEW_PAIRS_A_RECORD = 1
# For each symbol: its copy, its position's weight, and the search for words or motifs.
_TEXT_BYTES, _POSITION_BYTES, _VOCABULARY_BYTES = 5, 24, 12


@dataclass(frozen=True, kw_only=True)
class Substring(Kernel):
    """Shared substrings of every length, in linear time (Vishwanathan and Smola 2004).

    K(x, y) = Σ_u w_u count_u(x) count_u(y) over all substrings u without an unknown symbol.
    The weight w_u is decay^len(u), or comes from --length-weights or --dictionary. The range of
    lengths, --whole-words, --tfidf and --position-weights combine with each of those.
    """

    name = "substring"
    takes = "sequences"
    methods = {  # noqa: RUF012
        pairwise.METHOD: "Matching statistics against a suffix tree, linear in each pair",
        joint.METHOD: "One tree of all the records; each repeat adds to all its pairs at once",
    }
    example = "--decay 0.5 --max-length 10 proteins.fasta"

    decay: float = decay_parameter(
        _DEFAULT_DECAY, "A substring weighs this to the power of its length"
    )
    min_length: int = parameter("The shortest substring that counts", default=1, minimum=1)
    max_length: int | None = parameter("The longest substring that counts", default=None, minimum=1)
    length_weights: Attachment | None = parameter(
        "One weight a line for lengths 1, 2, …, in place of the decay", default=None
    )
    whole_words: bool = parameter("Count only substrings that are one whole word", default=False)
    tfidf: bool = parameter("Multiply each weight by its substring's squared IDF", default=False)
    position_weights: Attachment | None = parameter(
        "One weight a line for occurrences that start at 1, 2, …", default=None
    )
    dictionary: Attachment | None = parameter(
        "Count only these motifs, one a line with an optional tab and weight; * is any symbol",
        default=None,
    )

    def check(self) -> None:
        if self.max_length is not None and self.min_length > self.max_length:
            raise UsageError(
                f"--min-length {self.min_length} is more than --max-length {self.max_length}."
            )
        sources = [name for name in ("length_weights", "dictionary") if getattr(self, name)]
        if self.decay not in (_DEFAULT_DECAY, 1):
            sources.insert(0, "decay")
        if len(sources) > 1:
            raise UsageError(
                f"{' and '.join(map(flag_of, sources))} each set the weight of a substring. "
                "Give one of them."
            )
        # A faulty file is reported now, before any input is read.
        _ = self._listed, self._positions, self._motifs

    @property
    def learns_from_reference(self) -> bool:
        return self.tfidf

    def contig_spacer(self) -> int:
        if self.position_weights is not None:
            raise UsageError(
                "--position-weights counts from a record's start, which the sequences joined by "
                "--per-file do not share."
            )
        return 1

    def least_bytes(self, dataset: Dataset[Sequences], settings: Settings) -> float:
        sizes = dataset.data.sizes()
        text = (_TEXT_BYTES + _POSITION_BYTES * (self._positions is not None)) * float(sizes.sum())
        if self.whole_words or self.dictionary is not None:
            return text + _VOCABULARY_BYTES * float(sizes.sum())
        return text + pairwise.least_bytes(dataset, self.tfidf)

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        weighting = self._weighting()
        prepared = self._prepare_scaled(weighting, dataset, settings)
        if weighting.scale_exponent:
            prepared.scale_exponents = np.full(len(dataset), weighting.scale_exponent)
        return prepared

    def _prepare_scaled(
        self, weighting: Weighting, dataset: Dataset[Sequences], settings: Settings
    ) -> Prepared:
        if find := self._finder(weighting, dataset.data.alphabet):
            if settings.method != "auto":
                warn("words and motifs are counted directly, so --method makes no difference.")
            return SparseGram(self._counts(find(dataset.data), dataset), "vocabulary")
        pairs = len(dataset.rows) * len(dataset.columns) / (2 if dataset.square else 1)
        forced = settings.method == joint.METHOD
        if forced or (settings.method == "auto" and pairs > _FEW_PAIRS_A_RECORD * len(dataset)):
            if counts := joint.joint_counts(weighting, dataset, settings.memory):
                return SparseGram(counts, joint.METHOD)
            if not self.tfidf:
                return TiledJoint(weighting, dataset)
            if forced:
                raise UsageError(
                    f"--method {joint.METHOD} with --tfidf needs more memory for these records "
                    f"than --memory allows. Raise it, or use --method {pairwise.METHOD}."
                )
        return pairwise.Pairwise(weighting, dataset)

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        weighting = self._weighting()
        if weighting.scale_exponent:
            raise UsageError(
                "these weights are too small to write as features. Raise them, or use skcli kernel."
            )
        find = self._finder(weighting, dataset.data.alphabet)
        find = find or partial(every_substring, weighting, memory=settings.memory)
        return self._counts(find(dataset.data), dataset)

    def scorer(self, reference: Sequences, settings: Settings) -> Scorer:
        weighting = self._weighting()
        if find := self._finder(weighting, reference.alphabet):
            return VocabularyScorer(weighting, find, reference)
        return TreeScorer(weighting, reference)

    def _counts(self, found: Occurrences, dataset: Dataset[Sequences]) -> FeatureCounts:
        counts = found.counts()
        if not self.tfidf:
            return counts
        factors = rarity_factors(counts, dataset.reference_count)
        return replace(counts, weights=found.weights * factors)

    def _finder(
        self, weighting: Weighting, alphabet: Alphabet
    ) -> Callable[[Sequences], Occurrences] | None:
        """What lists the occurrences, if the vocabulary is finite."""
        if self.dictionary is not None:
            name = self.dictionary.name
            return Dictionary(name, self._motifs, weighting, alphabet, self.whole_words).occurrences
        return partial(whole_words, weighting) if self.whole_words else None

    def _weighting(self) -> Weighting:
        longest = self.max_length or MAX_RECORD_LENGTH
        if self._listed is not None:
            longest = self.min_length + len(self._listed) - 1
        decay = self.decay if self.dictionary is None else 1
        return Weighting(self.min_length, longest, decay, self._listed, self._positions, self.tfidf)

    @cached_property
    def _listed(self) -> Floats | None:
        if self.length_weights is None:
            return None
        weights = read_weights(self.length_weights)[self.min_length - 1 : self.max_length]
        if not weights.any():
            raise UsageError(
                f"{self.length_weights.name} has no weight above zero for the lengths that "
                "--min-length and --max-length leave."
            )
        return np.trim_zeros(weights, "b")

    @cached_property
    def _positions(self) -> Floats | None:
        return None if self.position_weights is None else read_weights(self.position_weights)

    @cached_property
    def _motifs(self) -> list[Motif]:
        return [] if self.dictionary is None else read_motifs(self.dictionary)
