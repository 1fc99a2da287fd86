"""What the k-mer kernels share: a record's windows can be pooled with those of other sequences."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from skcli.attachment import Attachment
from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import parameter
from skcli.kernels.pooling.pools import both_strands, check_dna
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences

if TYPE_CHECKING:
    from skcli.kernels.pooling.neighborhoods import Neighborhoods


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

    def exact_kernel(self) -> "KmerKernel":
        """A kernel with these values that never estimates them. It ranks neighbours."""
        return self

    @property
    def spacer(self) -> int:
        """How many unknown symbols keep a feature from spanning two members of a pool."""
        return 1

    @abstractmethod
    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared: ...

    @abstractmethod
    def pooled_features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts: ...

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        if self.unlabeled is None:
            return self.prepare_pooled(self._with_strands(dataset), settings)
        from skcli.kernels.pooling.summed import summed_gram

        neighborhoods = self._neighborhoods(dataset, settings)
        prepared = summed_gram(self, neighborhoods, settings)
        if prepared is None:
            dataset = self._with_strands(neighborhoods.pooled(self.spacer, settings))
            del neighborhoods  # The pools hold copies of them.
            left = max(settings.memory - dataset.data.symbols.nbytes, settings.memory // 4)
            prepared = self.prepare_pooled(dataset, replace(settings, memory=left))
        return prepared

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        if self.unlabeled is not None:
            dataset = self._neighborhoods(dataset, settings).pooled(self.spacer, settings)
        return self.pooled_features(self._with_strands(dataset), settings)

    def without_neighbors(self) -> "KmerKernel":
        return replace(self, unlabeled=None, neighbors=None, top_neighbors=None)

    def _neighborhoods(self, dataset: Dataset[Sequences], settings: Settings) -> "Neighborhoods":
        # Imported late: it needs the readers and the driver, and most runs have no neighbours.
        from skcli.kernels.pooling.neighborhoods import find_neighborhoods

        if self.reverse_complement:
            check_dna(dataset.data.alphabet)
        return find_neighborhoods(self, dataset, settings)

    def _with_strands(self, dataset: Dataset[Sequences]) -> Dataset[Sequences]:
        if not self.reverse_complement:
            return dataset
        return replace(dataset, data=both_strands(dataset.data, self.spacer))
