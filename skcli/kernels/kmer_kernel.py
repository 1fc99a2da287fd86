"""What the k-mer kernels share: a record's windows can be pooled with those of other sequences."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from skcli.errors import UsageError
from skcli.files.attachment import Attachment
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import parameter
from skcli.kernels.pools import both_strands
from skcli.kernels.scoring import Scorer
from skcli.records.dataset import Dataset
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.window_tables import Tabulator
from skcli.runtime.arrays import Int64s

if TYPE_CHECKING:
    from skcli.kernels.terms import Terms

# What joining a symbol to its other strand takes at the peak.
_BOTH_STRANDS_BYTES = 13


@dataclass(frozen=True, kw_only=True)
class KmerKernel(Kernel):
    """Subclasses see each pool as one record, its members set apart by unknown symbols."""

    takes = "sequences"

    reverse_complement: bool = parameter("Count both DNA strands", default=False)
    unlabeled: Attachment | None = parameter(
        "Sequences from which each record's neighbours come", default=None
    )
    neighbors: Attachment | None = parameter(
        "Table of record and neighbour ids, as from BLAST or MMseqs2", default=None
    )
    top_neighbors: int | None = parameter(
        "Take the N most similar unlabelled records as neighbours",
        default=None,
        minimum=1,
        maximum=10_000,
    )
    regions: bool = parameter("A neighbour is only the stretch that was aligned", default=False)
    max_identity: float | None = parameter(
        "Leave out a neighbour that is this alike to a longer one, such as 0.7",
        default=None,
        above=0,
        maximum=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        listed, searched = self.neighbors is not None, self.top_neighbors is not None
        if listed and searched:
            raise UsageError("give --neighbors or --top-neighbors, not both.")
        if self.unlabeled is None and (listed or searched):
            flag = "--neighbors" if listed else "--top-neighbors"
            raise UsageError(f"{flag} needs --unlabeled, the file that holds the neighbours.")
        if self.unlabeled is not None and not (listed or searched):
            raise UsageError("--unlabeled needs --neighbors FILE or --top-neighbors N.")
        if self.regions and not listed:
            raise UsageError("--regions needs --neighbors, a table with the hits' starts and ends.")
        if self.max_identity is not None and self.unlabeled is None:
            raise UsageError("--max-identity needs neighbours: --neighbors or --top-neighbors.")

    def params(self) -> dict[str, Any]:
        # Shards and stopped jobs are matched by this, and older ones lack these two.
        unused = {name for name in ("regions", "max_identity") if not getattr(self, name)}
        return {name: value for name, value in super().params().items() if name not in unused}

    @property
    def has_neighbors(self) -> bool:
        return self.unlabeled is not None

    def without_neighbors(self) -> Self:
        unset: dict[str, Any] = dict.fromkeys(["unlabeled", "neighbors", "top_neighbors"])
        return replace(self, regions=False, max_identity=None, **unset)

    @property
    def spacer(self) -> int:
        """How many unknown symbols keep a feature from spanning two members of a pool."""
        return 1

    def least_bytes(self, dataset: Dataset[Sequences], settings: Settings) -> float:
        return _BOTH_STRANDS_BYTES * len(dataset.data.symbols) * self.reverse_complement

    def contig_spacer(self) -> int:
        return self.spacer

    def tabulator(self, alphabet: Alphabet, settings: Settings) -> Tabulator | None:
        """If `prepare` can take `TabledSequences`, what counts them."""
        return None

    def prefers_tables(
        self, alphabet: Alphabet, rows: Int64s | None, columns: Int64s, settings: Settings
    ) -> bool:
        """Whether it would make them itself, for records of these sizes. No rows: the columns."""
        return False

    @abstractmethod
    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared: ...

    @abstractmethod
    def pooled_features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts: ...

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int] | None":
        """What lists a score's terms, and the scale exponent of their values."""
        return None

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        return self.prepare_pooled(self._with_strands(dataset), settings)

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        return self.pooled_features(self._with_strands(dataset), settings)

    def scorer(self, reference: Sequences, settings: Settings) -> Scorer | None:
        from skcli.kernels.term_scorer import TermScorer

        if self.has_neighbors or (found := self.terms(reference, settings)) is None:
            return None
        terms, exponent = found
        both = self.reverse_complement
        return TermScorer(
            self, reference, settings, terms, both_strands=both, scale_exponent=exponent
        )

    def _with_strands(self, dataset: Dataset[Sequences]) -> Dataset[Sequences]:
        assert not self.has_neighbors, "the engine pools the neighbours first"
        if not self.reverse_complement:
            return dataset
        return replace(dataset, data=both_strands(dataset.data, self.spacer))
