"""From a kernel's weighted counts to a SciPy matrix."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from skcli.engine.options import Finish, make_settings
from skcli.engine.request import Request
from skcli.errors import SkcliError, counted, first_few, warn
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.records.records import Records
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.thread_pool import ThreadPool


@dataclass(frozen=True)
class Features:
    #: A `scipy.sparse.csr_matrix` of records × features.
    X: Any
    #: In sorted order.
    feature_names: list[str] = field(repr=False)
    row_ids: list[str] = field(repr=False)
    row_labels: list[str] | None = field(repr=False)
    algo: str
    params: dict[str, Any]
    normalized: bool


def features(
    records: Any,
    against: Any = None,
    *,
    algo: str,
    normalize: bool = True,
    threads: int | None = None,
    memory: str | int | None = None,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    **params: Any,
) -> Features:
    """The named features of `records`, in the columns that `against` would get if it is given.

    The arguments are those of `gram`. The result's X times its transpose is that function's matrix.
    """
    kernel = make_kernel(algo, params)
    settings = make_settings(kernel, threads=threads, memory=memory)
    rows = as_records(records, kernel.takes)
    reference = None if against is None else as_records(against, kernel.takes)
    normalize = Finish(normalize).normalize
    return compute_features(kernel, rows, reference, settings, normalize, alphabet, alphabet_size)


def compute_features(
    kernel: Kernel,
    records: Records,
    against: Records | None,
    settings: Settings,
    normalize: bool,
    alphabet: str,
    alphabet_size: int | None,
) -> Features:
    from scipy import sparse

    computation = Request(kernel, settings, Finish(), alphabet, alphabet_size).computation(
        records, against
    )
    dataset = computation.dataset
    # On a thread, so that Ctrl-C is heard during long compiled loops.
    (counts,) = ThreadPool().finishing(lambda _: computation.features(), [None])
    columns, names = _columns(counts, dataset.reference_count)

    offsets = counts.offsets[dataset.rows.start :]
    found, values = counts.features[offsets[0] : offsets[-1]], _values(counts, offsets)
    offsets = offsets - offsets[0]
    if not np.isfinite(values).all():
        raise SkcliError(f"some features of {kernel.name} overflow float64.")
    largest = _by_row(np.maximum, np.abs(values), offsets)
    if empty := [records.ids[i] for i in np.flatnonzero(largest == 0)]:
        warn(
            f"no features (empty or too short), and so a row of zeros, for "
            f"{counted(len(empty), 'record')}: {first_few(empty)}."
        )
    if normalize:
        # By the whole vector's length, features that the reference set lacks included. Scaling
        # first keeps the squares within range.
        _divide_rows(values, largest, offsets)
        _divide_rows(values, np.sqrt(_by_row(np.add, values * values, offsets)), offsets)

    placed = columns[found]
    values[placed < 0] = 0
    matrix = sparse.csr_matrix(
        (values, np.maximum(placed, 0), offsets), shape=(len(records), max(1, len(names)))
    )
    matrix.eliminate_zeros()
    matrix.sort_indices()
    matrix.resize(len(records), len(names))
    return Features(
        matrix, names, records.ids, records.labels, kernel.name, kernel.params(), normalize
    )


def _columns(counts: FeatureCounts, reference_count: int) -> tuple[Any, list[str]]:
    """Each feature's column or -1, and the columns' names.

    Columns are the reference set's features in the order of their names, so they do not depend on
    which other records came along.
    """
    assert counts.names is not None
    entries = slice(counts.offsets[0], counts.offsets[reference_count])
    used = np.zeros(counts.feature_count, dtype=bool)
    used[counts.features[entries][counts.counts[entries] != 0]] = True
    if counts.weights is not None:
        used &= counts.weights > 0
    names = counts.names()
    order = sorted(np.flatnonzero(used).tolist(), key=names.__getitem__)
    columns = np.full(counts.feature_count, -1, dtype=np.int32)
    columns[order] = np.arange(len(order))
    return columns, [names[feature] for feature in order]


def _values(counts: FeatureCounts, offsets: Int64s) -> Floats:
    entries = slice(offsets[0], offsets[-1])
    if counts.weights is None:
        return counts.counts[entries].copy()
    return counts.counts[entries] * np.sqrt(counts.weights)[counts.features[entries]]


def _by_row(operation: np.ufunc, values: Floats, offsets: Int64s) -> Floats:
    result, filled = np.zeros(len(offsets) - 1), np.diff(offsets) > 0
    result[filled] = operation.reduceat(values, offsets[:-1][filled])
    return result


def _divide_rows(values: Floats, divisors: Floats, offsets: Int64s) -> None:
    values /= np.repeat(np.where(divisors > 0, divisors, 1), np.diff(offsets))
