"""The gap-weighted subsequence kernel of Rousu and Shawe-Taylor (2005)."""

from dataclasses import dataclass, replace
from typing import ClassVar

from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import decay_parameter, parameter
from skcli.kernels.subsequence import timing
from skcli.kernels.subsequence.dynamic import DynamicProgramme
from skcli.kernels.subsequence.problem import Problem
from skcli.kernels.subsequence.trie import TrieSize, TrieWalk, explicit_features, feature_gram
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences

MAX_LENGTH = 10_000
_WIDEST_SPACER = 10_000


@dataclass(frozen=True, kw_only=True)
class Subsequence(Kernel):
    """Shared subsequences, weighted by their gaps (Rousu and Shawe-Taylor 2005).

    K(x, y) = Σ_u φ_u(x) · φ_u(y) over the strings u of p symbols. φ_u adds a weight for each choice
    of positions i_1 < … < i_p that spells u: λ^(i_p − i_1 + 1) under --penalty length, and
    λ^(number of gaps) under --penalty gaps. An unknown symbol takes up its position and matches
    nothing.
    """

    name = "subsequence"
    takes = "sequences"
    methods: ClassVar[dict[str, str]] = {
        "dense": "the full dynamic programme, with several pairs in each vector",
        "sparse": "only the matches, with a range-sum tree; for large alphabets",
        "trie": "walk the subsequences that a tile's records share; needs --max-gaps",
        "features": "list all subsequences once, then multiply; where they are few",
    }
    example = "-p 3 --decay 0.5 proteins.fasta"

    p: int = parameter("The length of the subsequences.", minimum=1, maximum=MAX_LENGTH)
    decay: float = decay_parameter(0.5, "The weight λ of each position spanned, or of each gap.")
    penalty: str = parameter(
        "What λ is charged for: the length spanned, or the number of gaps.",
        default="length",
        choices=("length", "gaps"),
    )
    max_gaps: int | None = parameter(
        "Count only choices that skip at most this many symbols in all.", default=None, minimum=0
    )
    min_length: int | None = parameter(
        "Sum the kernels of the lengths from this to p. By default it is p.",
        default=None,
        minimum=1,
    )

    def check(self) -> None:
        if self.min_length is None:
            object.__setattr__(self, "min_length", self.p)
        elif self.min_length > self.p:
            raise UsageError(
                f"--min-length {self.min_length} is more than -p {self.p}: the lengths summed run "
                "from --min-length up to -p."
            )

    def check_method(self, method: str) -> None:
        super().check_method(method)
        if method == "trie" and self.max_gaps is None:
            raise UsageError(
                "--method trie needs --max-gaps. Otherwise use --method dense, sparse or features."
            )
        if method in ("dense", "sparse") and self.max_gaps is not None:
            raise UsageError(
                f"--method {method} cannot limit the gaps. With --max-gaps, use --method trie or "
                "features."
            )

    def contig_spacer(self) -> int:
        if self.max_gaps is None or self.max_gaps > _WIDEST_SPACER:
            raise UsageError(
                "a subsequence could span two of the sequences that --per-file joins. Set "
                f"--max-gaps, to at most {_WIDEST_SPACER:,}."
            )
        return self.max_gaps + 1

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        self.check_method(settings.method)
        problem, method = self._problem(dataset, settings.method != "trie"), settings.method
        size = TrieSize.of(problem)
        if problem.max_gaps is None:
            seconds = {
                "dense": timing.dense_seconds(problem),
                "sparse": timing.sparse_seconds(problem),
            }
        else:
            seconds = {"trie": timing.trie_seconds(problem, size)}
        if size.fits(problem, settings.memory // 2):
            seconds["features"] = timing.features_seconds(problem, size)
        if method == "auto":
            method = min(seconds, key=seconds.__getitem__)
        if method == "features":
            return feature_gram(problem, size, settings.memory)
        if method == "trie":
            return TrieWalk(problem, size, seconds[method])
        return DynamicProgramme(problem, method, seconds[method])

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        return explicit_features(self._problem(dataset, True), settings.memory)

    def _problem(self, dataset: Dataset[Sequences], drop_idle_limit: bool) -> Problem:
        size = int(dataset.data.sizes().max(initial=1))
        shortest, longest = self.min_length or self.p, max(1, min(self.p, size))
        problem = Problem(
            dataset, shortest, longest, self.decay, self.penalty == "gaps", self.max_gaps
        )
        # No choice of positions can skip more than this.
        idle = self.max_gaps is not None and self.max_gaps >= size - shortest
        return replace(problem, max_gaps=None) if idle and drop_idle_limit else problem
