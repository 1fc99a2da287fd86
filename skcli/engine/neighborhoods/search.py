"""The neighbourhood kernel of Weston et al. (2005): each record with its neighbours."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from skcli.engine.neighborhoods.identity import thinned_out
from skcli.engine.neighborhoods.listed import listed_neighbors
from skcli.engine.neighborhoods.nearest import nearest_neighbors
from skcli.engine.neighborhoods.regions import cut_regions
from skcli.engine.neighborhoods.unlabeled import Unlabeled
from skcli.errors import counted, first_few, warn
from skcli.kernels.base import Settings
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.kernels.pools import check_dna, join_pools
from skcli.records.dataset import Dataset
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import Floats, Int32s
from skcli.runtime.progress import Progress

if TYPE_CHECKING:
    from skcli.engine.computation import Computation


@dataclass(frozen=True)
class Neighborhoods:
    #: Without its neighbours.
    kernel: KmerKernel
    dataset: Dataset[Sequences]
    #: For each record, itself and then its neighbours.
    pools: list[list[Int32s]]
    #: The dataset's, and the symbols that only neighbours have.
    alphabet: Alphabet

    def sizes(self) -> Floats:
        return np.array([sum(map(len, pool)) for pool in self.pools], dtype=np.float64)

    def pooled(self, settings: Settings) -> Dataset[Sequences]:
        """The dataset with each neighbourhood as one record."""
        neighbors, spacer = sum(map(len, self.pools)) - len(self.pools), self.kernel.spacer
        needed = 4 * (self.sizes().sum() + spacer * neighbors)
        what = (
            f"pooling {counted(len(self.pools), 'record')} with {counted(neighbors, 'neighbour')}"
        )
        settings.require_memory(needed, what, "fewer neighbours")
        with Progress("pooling"):
            return replace(self.dataset, data=join_pools(self.pools, self.alphabet, spacer))


def find_neighborhoods(computation: "Computation") -> Neighborhoods:
    kernel, dataset = computation.kernel, computation.dataset
    assert isinstance(kernel, KmerKernel) and kernel.unlabeled is not None
    records, plain = dataset.data, kernel.without_neighbors()
    if kernel.reverse_complement:
        check_dna(records.alphabet)
    unlabeled = Unlabeled(kernel.unlabeled, records.alphabet)
    unlabeled.warn_of_another_alphabet()
    chosen: Sequence[Collection[int]]
    if kernel.neighbors is not None:
        chosen = listed = listed_neighbors(kernel.neighbors, dataset, unlabeled, kernel.regions)
    else:
        assert kernel.top_neighbors is not None
        search = replace(computation, kernel=plain.exact_kernel())
        # One more, since one may be the record itself.
        chosen = nearest_neighbors(search, unlabeled, kernel.top_neighbors + 1)

    wanted = set[int]().union(*chosen)
    with Progress("pooling"):
        fetched = unlabeled.fetch(wanted)
    sequence_at = {position: fetched[i] for i, position in enumerate(sorted(wanted))}
    others = [
        _others(records[i], list(row), sequence_at)[: kernel.top_neighbors]
        for i, row in enumerate(chosen)
    ]
    if kernel.regions:
        assert kernel.neighbors is not None
        cut = partial(cut_regions, table=kernel.neighbors.name, alphabet=fetched.alphabet)
        neighbors = [
            [region for at in places for region in cut(sequence_at[at], rows[at])]
            for places, rows in zip(others, listed, strict=True)
        ]
    else:
        neighbors = [[sequence_at[at] for at in places] for places in others]
    if kernel.max_identity is not None:
        threads = computation.settings.threads
        neighbors = thinned_out(neighbors, kernel.max_identity, fetched.alphabet, threads)
    if alone := [name for name, own in zip(dataset.ids, neighbors, strict=True) if not own]:
        warn(f"no neighbours for {counted(len(alone), 'record')}: {first_few(alone)}.")
    pools = [[records[i], *own] for i, own in enumerate(neighbors)]
    return Neighborhoods(plain, dataset, pools, fetched.alphabet)


def _others(record: Int32s, places: list[int], sequence_at: dict[int, Int32s]) -> list[int]:
    """Without the record itself, which is told by its sequence: ids differ from file to file."""
    for i, place in enumerate(places):
        if len(sequence_at[place]) == len(record) and np.array_equal(sequence_at[place], record):
            return places[:i] + places[i + 1 :]
    return places
