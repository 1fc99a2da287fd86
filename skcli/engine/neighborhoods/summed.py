"""Neighbourhoods that share most of their members: compare each two members once, then add up.

With A saying which members each neighbourhood has and M their kernel matrix, K = A·M·Aᵀ. Pooling
would compare two members again for every two neighbourhoods that hold them.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from skcli.engine.gram import OutOfRange
from skcli.engine.inner_matrix import inner_matrix
from skcli.engine.neighborhoods.search import Neighborhoods
from skcli.engine.options import Finish
from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.hamming.kernel import HammingKernel
from skcli.kernels.pools import join_pools
from skcli.kernels.unit_costs import EngineCost
from skcli.records.dataset import Dataset
from skcli.runtime.arrays import Floats, offsets_of
from skcli.runtime.thread_pool import ThreadPool

if TYPE_CHECKING:
    from skcli.engine.computation import Computation

# How many times fewer pairs of windows make up for the larger matrix of the members.
_WORTHWHILE_SAVING = 6
# The matrix of so few members is not worth a closer estimate.
_FEW_MEMBERS = 2000
# Leaves room for the sums.
_LARGEST_VALUE = 1e280


def summed_gram(computation: "Computation", neighborhoods: Neighborhoods) -> Prepared | None:
    """None where pooling is the better way, or the only one."""
    plain, dataset, pools = neighborhoods.kernel, neighborhoods.dataset, neighborhoods.pools
    settings = computation.settings
    # An estimate must not depend on the memory, as this choice does.
    if plain.exact_kernel() is not plain:
        return None
    numbers: dict[bytes, int] = {}
    columns = [numbers.setdefault(one.tobytes(), len(numbers)) for pool in pools for one in pool]
    members = [np.frombuffer(symbols, np.int32) for symbols in numbers]
    sizes = neighborhoods.sizes()
    pooled_pairs = sizes[dataset.rows.start :].sum() * sizes[: dataset.reference_count].sum()
    member_pairs = float(sum(map(len, members))) ** 2 / (1 if dataset.square else 2)
    too_large = 8 * len(members) ** 2 > settings.memory_left() // 2
    if too_large or pooled_pairs <= _WORTHWHILE_SAVING * member_pairs:
        return None

    distinct = join_pools([[member] for member in members], neighborhoods.alphabet, 0)
    inner = Dataset(distinct, [""] * len(members), len(members), square=True)
    share = replace(settings, memory=settings.memory_left() // 2)
    if len(members) > _FEW_MEMBERS and _pooling_is_faster(neighborhoods, inner, share):
        return None
    try:
        plan = type(computation)(plain, inner, share, Finish(normalize=False)).plan()
    except OutOfRange:  # Pooling can scale such values.
        return None
    if plan.gram.self_similarities(inner.columns).max() > _LARGEST_VALUE:
        return None
    from scipy import sparse

    membership = sparse.csr_array(
        (np.ones(len(columns)), columns, offsets_of([len(pool) for pool in pools]))
    )
    return _Summed(membership, inner_matrix(plan), plan.gram.prepared.method)


def _pooling_is_faster(neighborhoods: Neighborhoods, inner: Dataset[Any], share: Settings) -> bool:
    """Sorting does not visit each pair of windows, so fewer pairs need not be less time."""
    if not isinstance(plain := neighborhoods.kernel, HammingKernel):
        return False

    def seconds(dataset: Dataset[Any]) -> float:
        return plain.prepare(dataset, share).block_seconds(dataset.rows, dataset.columns)

    try:
        return seconds(neighborhoods.pooled(share)) < seconds(inner)
    except UsageError:  # Such as pools that do not fit the memory.
        return False


class _Summed(Prepared):
    tile_side = 2048

    def __init__(self, membership: Any, between_members: Any, method: str) -> None:
        self.method = method
        self._membership, self._between = membership, between_members
        self.costs = np.diff(membership.indptr).astype(np.float64)
        self.unit_seconds = EngineCost.SUMMED_MEMBER / self.costs.mean()

    def self_similarities(self, records: range) -> Floats:
        starts, members = self._membership.indptr, self._membership.indices
        pools = (members[starts[i] : starts[i + 1]] for i in records)
        return np.array([self._between[np.ix_(pool, pool)].sum() for pool in pools])

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        to_members = self._membership[rows.start : rows.stop] @ self._between
        return np.ascontiguousarray(to_members @ self._membership[columns.start : columns.stop].T)

    def block_bytes(self, rows: range, columns: range) -> int:
        # Doubled, since the members' matrix may hold half of the memory.
        return 2 * 16 * len(rows) * (len(self._between) + len(columns))
