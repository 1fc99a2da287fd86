"""What `gapped` and `spatial` share: their features are counted one by one, then multiplied."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.kmer.tiled_gram import TiledGram
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.kernels.pools import check_dna
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.table_gram import Operator, TableGram
from skcli.records.dataset import Dataset
from skcli.records.sequences import UNKNOWN, Alphabet, Sequences
from skcli.records.window_tables import TabledSequences, Tabulator
from skcli.runtime.arrays import Floats, Int32s, Int64s

MAX_FEATURES_PER_POSITION = 100_000

# A count takes 12 bytes, and the product lays it out again by feature.
_COUNT_BYTES = 40
# A feature's share of the hash table while that doubles, and of each word of its key.
_FEATURE_BYTES, _KEY_WORD_BYTES = 96, 8
# Tables with a cell for every feature serve up to this size, for records of this mean length.
_MOST_CELLS, _TABLED_LENGTH = 1 << 18, 1 << 13

Keys = NDArray[np.uint64]
Tallied = tuple[Int64s, Int32s, Floats, Keys]
# The bits of a digit, and bounds on the number of counts and of features.
Capacity = tuple[int, int, int]


@dataclass(frozen=True)
class Shape:
    """A kernel's features over one alphabet. Each is a row of `digits` numbers below `radix`."""

    digits: int
    radix: int
    #: How many features can start at one position, and how many there can be in all.
    per_position: int
    possible: int

    @property
    def bits(self) -> int:
        return max(1, (self.radix - 1).bit_length())

    def most_counts(self, sequences: Sequences) -> Floats:
        """For each record, a bound on its number of distinct features."""
        return np.minimum(sequences.sizes() * float(self.per_position), min(self.possible, 2**62))

    def capacity(self, sequences: Sequences) -> Capacity:
        counts = int(self.most_counts(sequences).sum())
        return self.bits, counts, min(counts, self.possible)

    def most_bytes(self, counts: float) -> int:
        words = -(-self.digits // (64 // self.bits))
        features = min(counts, self.possible)
        return int(_COUNT_BYTES * counts + (_FEATURE_BYTES + _KEY_WORD_BYTES * words) * features)

    def unpack(self, keys: Keys) -> Int64s:
        word, place = np.divmod(np.arange(self.digits), 64 // self.bits)
        shifted = keys[:, word] >> (place * self.bits).astype(np.uint64)
        return (shifted & np.uint64(2**self.bits - 1)).astype(np.int64)


@dataclass(frozen=True, kw_only=True)
class TalliedKernel(KmerKernel):
    methods = {"count": "Count each record's features, then multiply the sparse counts"}  # noqa: RUF012

    @abstractmethod
    def shape(self, codes: int) -> Shape: ...

    @abstractmethod
    def tally(self, sequences: Sequences, capacity: Capacity) -> Tallied: ...

    @abstractmethod
    def spell(self, digits: Int64s, alphabet: Alphabet) -> list[str]: ...

    @abstractmethod
    def radices(self, codes: int) -> list[int]:
        """How many values each digit of a feature can take."""

    @property
    @abstractmethod
    def span(self) -> int:
        """The most symbols from the start of a feature to its end."""

    def tabulator(self, alphabet: Alphabet, settings: Settings) -> Tabulator | None:
        shape = self.shape(len(alphabet.symbols))
        small = (
            0 < shape.possible <= _MOST_CELLS and shape.per_position <= MAX_FEATURES_PER_POSITION
        )
        return _FeatureTabulator(self, alphabet) if small and not self.has_neighbors else None

    def prefers_tables(
        self, alphabet: Alphabet, rows: Int64s | None, columns: Int64s, settings: Settings
    ) -> bool:
        sizes = columns if rows is None else np.concatenate([columns, rows])
        if sizes.mean() < _TABLED_LENGTH or not (tabulator := self.tabulator(alphabet, settings)):
            return False
        return bool(sizes.max() >= tabulator.long and sizes.mean() >= tabulator.cells / 8)

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        sequences, alphabet = dataset.data, dataset.data.alphabet
        tabled = isinstance(sequences, TabledSequences)
        if not (tabled or self.prefers_tables(alphabet, None, sequences.sizes(), settings)):
            return super().prepare(dataset, settings)
        if self.reverse_complement:
            check_dna(alphabet)
        return TableGram(sequences, Operator(_FeatureTabulator(self, alphabet)), settings, "count")

    def ranks_sparsely(self, dataset: Dataset[Sequences], settings: Settings) -> bool:
        sequences = dataset.data
        if isinstance(sequences, TabledSequences):
            return False
        shape = self._checked_shape(sequences)
        counts, memory = shape.most_counts(sequences), settings.memory_left()
        if shape.most_bytes(counts.max()) > memory // 16:
            return False
        tiled = TiledGram(sequences, self._count, counts, shape.most_bytes, memory, "count")
        return not tiled.for_ranking(dataset.rows, dataset.columns).dense

    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        sequences = dataset.data
        shape = self._checked_shape(sequences)
        counts = shape.most_counts(sequences)
        if shape.most_bytes(counts.sum()) <= settings.memory // 2 and counts.sum() < 2**31:
            return SparseGram(self._count(sequences), "count")
        self._check_fits(shape, np.sort(counts)[-2:].sum(), settings, "the two longest records")
        return TiledGram(sequences, self._count, counts, shape.most_bytes, settings.memory, "count")

    def pooled_features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        shape = self._checked_shape(dataset.data)
        self._check_fits(shape, shape.most_counts(dataset.data).sum(), settings, "these records")
        return self._count(dataset.data)

    def _count(self, sequences: Sequences) -> FeatureCounts:
        alphabet = sequences.alphabet
        shape = self.shape(len(alphabet.symbols))
        offsets, features, counts, keys = self.tally(sequences, shape.capacity(sequences))
        return FeatureCounts(
            offsets,
            features,
            counts,
            len(keys),
            names=lambda: self.spell(shape.unpack(keys), alphabet),
        )

    def _checked_shape(self, sequences: Sequences) -> Shape:
        shape = self.shape(len(sequences.alphabet.symbols))
        self._check_per_position(shape.per_position)
        return shape

    def _check_per_position(self, features: int) -> None:
        if features > MAX_FEATURES_PER_POSITION:
            amount = f"{features:,}" if features < 10**15 else f"{features:.1e}"
            raise UsageError(
                f"{self._typed()} has up to {amount} features at each position of a record, and "
                f"the limit is {MAX_FEATURES_PER_POSITION:,}. Use smaller parameters."
            )

    def _check_fits(self, shape: Shape, counts: float, settings: Settings, whose: str) -> None:
        what = f"{self._typed()}, with up to {counts:,.0f} counts for {whose},"
        settings.require_memory(shape.most_bytes(counts), what, "smaller parameters")

    def _typed(self) -> str:
        flags = (
            f"{one.flag} {getattr(self, one.name)}" for one in self.parameters() if one.required
        )
        return f"{self.name} {' '.join(flags)}"


@dataclass(frozen=True)
class _FeatureTabulator(Tabulator):
    """A feature's digits are those of its cell. It counts both strands if the kernel does."""

    kernel: TalliedKernel
    alphabet: Alphabet

    @property
    def cells(self) -> int:
        return self.kernel.shape(len(self.alphabet.symbols)).possible

    @property
    def span(self) -> int:
        return self.kernel.span

    def add(self, codes: Int32s, table: NDArray[np.uint32]) -> None:
        kernel, radix = self.kernel, len(self.alphabet.symbols)
        shape, strands = kernel.shape(radix), [codes]
        places = np.cumprod([1, *kernel.radices(radix)[:-1]])
        if kernel.reverse_complement:
            strands.append(np.where(codes == UNKNOWN, UNKNOWN, 3 - codes)[::-1].copy())
        for strand in strands:
            record = Sequences(strand, np.array([0, len(strand)]), self.alphabet)
            _, features, counts, keys = kernel.tally(record, shape.capacity(record))
            table[(shape.unpack(keys) @ places)[features]] += counts.astype(np.uint32)
