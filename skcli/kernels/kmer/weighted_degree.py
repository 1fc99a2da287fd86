"""The weighted-degree kernel of Rätsch and Sonnenburg (2004)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, UsageError, first_few
from skcli.kernels import vector_trials
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import parameter
from skcli.kernels.scoring import Scorer
from skcli.kernels.unit_costs import WeightedDegreeCost
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.kmer.weighted_degree import pair_totals, self_totals

Codes = NDArray[np.unsignedinteger]

# Up to this degree a 16-bit lane adds at least 16 positions before it must be emptied.
_NARROW_DEGREE = 90
_FEATURE_BYTES = 48


@dataclass(frozen=True, kw_only=True)
class WeightedDegree(Kernel):
    """Shared windows at the same position, for aligned records of equal length.

    For each k up to d, counts the positions where both records have the same window of length k,
    with weight 2(d-k+1)/(d(d+1)).
    """

    name = "weighted-degree"
    takes = "sequences"
    methods = {"scan": "Slide along one record and many others at once, in vector lanes"}  # noqa: RUF012
    example = "-d 8 sites.fasta"

    d: int = parameter("Length of the longest window", minimum=1, maximum=10_000)

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        return _Scan(self._aligned(dataset), self.d)

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        """Named as in "12:GAT", for the window GAT at position 12, counted from 1."""
        codes, alphabet = self._aligned(dataset), dataset.data.alphabet
        records, length = codes.shape
        degree = min(self.d, length)
        count = records * (degree * length - degree * (degree - 1) // 2)
        what = f"weighted-degree -d {self.d}, with up to {count:,} counts for these records,"
        if count >= 2**31:
            raise UsageError(f"{what} has too many to list. Lower -d, or use skcli kernel.")
        settings.require_memory(_FEATURE_BYTES * count, what, "a lower -d")
        table, examples = _number_windows(codes, degree, len(alphabet.symbols) + 1)
        present = table >= 0
        record, start, size = examples

        def names() -> list[str]:
            spelling = ("", *alphabet.symbols).__getitem__
            return [
                f"{p + 1}:{alphabet.separator.join(map(spelling, codes[r, p : p + k].tolist()))}"
                for r, p, k in zip(record.tolist(), start.tolist(), size.tolist(), strict=True)
            ]

        return FeatureCounts(
            offsets_of(present.sum(axis=1)),
            table[present].astype(np.int32),
            np.ones(np.count_nonzero(present)),
            len(size),
            2 * (self.d - size + 1) / (self.d * (self.d + 1)),
            names,
        )

    def scorer(self, reference: Sequences, settings: Settings) -> Scorer:
        from skcli.kernels.kmer.terms import aligned_terms
        from skcli.kernels.term_scorer import TermScorer

        return TermScorer(self, reference, settings, partial(aligned_terms, d=self.d), slides=False)

    def fixed_length(self, reference: Sequences) -> int | None:
        return int(reference.sizes().max()) or None

    def _aligned(self, dataset: Dataset[Sequences]) -> Codes:
        """A row of codes for each record, with 0 for unknown. An empty record is all unknown."""
        sequences = dataset.data
        sizes = sequences.sizes()
        lengths, frequencies = np.unique(sizes[sizes > 0], return_counts=True)
        length = int(lengths[frequencies.argmax()]) if len(lengths) else 0
        if len(lengths) > 1:
            odd = np.flatnonzero((sizes > 0) & (sizes != length)).tolist()
            raise InputError(
                self.name,
                f"records must be equally long. The commonest length is {length:,}, but not for "
                f"{first_few([f'{dataset.ids[i]} ({sizes[i]:,})' for i in odd])}. Trim them, or "
                "pad DNA with N and proteins with X: alignment gaps are skipped.",
            )
        narrow = self.d <= _NARROW_DEGREE and len(sequences.alphabet.symbols) < 2**16 - 1
        codes = np.zeros((len(sequences), length), dtype=np.uint16 if narrow else np.uint32)
        if length:
            codes[sizes > 0] = sequences.symbols.reshape(-1, length) + 1
        return codes


def _number_windows(codes: Codes, degree: int, radix: int) -> tuple[Int64s, Int64s]:
    """Each record's feature for every length and start, or -1; and where each feature occurs.

    The second array has three rows: a record, the start and the length.
    """
    records, length = codes.shape
    numbers: Int64s = np.broadcast_to(np.arange(length), codes.shape)
    tables: list[Int64s] = [np.empty((records, 0), np.int64)]
    examples: list[Int64s] = [np.empty((3, 0), np.int64)]
    used = 0
    for k in range(1, degree + 1):
        # A window is the one a symbol shorter at the same start, and its last symbol.
        shorter, last = numbers[:, : length - k + 1], codes[:, k - 1 :]
        record, start = np.nonzero((shorter >= 0) & (last > 0))
        keys = shorter[record, start] * radix + last[record, start]
        _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        numbers = np.full(last.shape, -1)
        numbers[record, start] = used + inverse
        used += len(first)
        tables.append(numbers)
        examples.append(np.stack([record[first], start[first], np.full(len(first), k)]))
    return np.hstack(tables), np.hstack(examples)


class _Scan(Prepared):
    method = "scan"

    def __init__(self, codes: Codes, d: int) -> None:
        self._codes, self._d, self._level = codes, d, vector_level(vector_trials.weighted_degree)
        self._denominator = d * (d + 1) // 2
        self.costs = np.ones(len(codes))
        self.unit_seconds = (
            WeightedDegreeCost.ENTRY + WeightedDegreeCost.BYTE * codes.itemsize * codes.shape[1]
        )

    def self_similarities(self, records: range) -> Floats:
        return self_totals(self._codes[records.start : records.stop], self._d) / self._denominator

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        sides = self._codes[rows.start : rows.stop], self._codes[columns.start : columns.stop]
        totals = pair_totals(*sides, self._d, rows == columns, self._level)
        totals /= self._denominator
        return totals

    def block_bytes(self, rows: range, columns: range) -> int:
        return super().block_bytes(rows, columns) + 64 * self._codes.shape[1]
