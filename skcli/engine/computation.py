"""The one place where a kernel, its records and the options become a plan of tiles."""

from dataclasses import dataclass, replace
from typing import Any

from skcli.engine.batches import Batched, needs_batches
from skcli.engine.gram import Gram
from skcli.engine.memory import prepare_within_memory
from skcli.engine.options import Finish
from skcli.engine.plan import Plan, Step
from skcli.engine.shards import Shard
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.records.dataset import Dataset


@dataclass(frozen=True)
class Computation:
    """What is to be computed. It costs nothing until `plan` prepares the kernel."""

    kernel: Kernel
    dataset: Dataset[Any]
    settings: Settings
    finish: Finish
    #: What becomes of each tile, such as a top-k ranking. None keeps the values.
    step: Step | None = None

    def plan(self, shard: Shard | None = None, known: int = 0) -> Plan:
        gram = Gram(self.kernel, self.dataset, self.settings, self.finish, self._prepare)
        plan = Plan(gram, self.step, shard, known)
        if self.settings.dry_run is None:
            plan.take_self_similarities()
        return plan

    def features(self) -> FeatureCounts:
        """The explicit features of the same matrix."""
        if not self.kernel.has_neighbors:
            return self.kernel.features(self.dataset, self.settings)
        from skcli.engine.neighborhoods.pooling import pooled_features

        return pooled_features(self)

    def _prepare(self) -> Prepared:
        if self.kernel.has_neighbors:
            # Imported late: it needs the readers, and most runs have no neighbours.
            from skcli.engine.neighborhoods.pooling import prepare_pooled

            return prepare_pooled(self)
        dataset, ranked = self.dataset, self.step is not None and self.step.ranks
        if needs_batches(self.kernel, dataset, self.settings) and not (
            ranked and self.kernel.ranks_sparsely(dataset, self.settings)
        ):
            return Batched(self.kernel, self.dataset, self.settings)
        prepared = prepare_within_memory(
            self.kernel, dataset, replace(self.settings, ranked=ranked)
        )
        return prepared.for_ranking(dataset.rows, dataset.columns) if ranked else prepared
