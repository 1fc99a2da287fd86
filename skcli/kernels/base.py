"""The seam between a kernel and the engine.

A kernel supplies self-similarities and blocks. Threads, `--against`, memory limits, normalisation,
resume, shards and Dask come from the engine.
"""

import dataclasses
import typing
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar

from skcli.errors import UsageError, suggestion
from skcli.files.attachment import Attachment
from skcli.files.store import Store
from skcli.kernels.checkpoint import Checkpoint
from skcli.kernels.parameters import Parameter
from skcli.records.collection import Kind
from skcli.records.dataset import Dataset
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.budget import Budget, refuse
from skcli.runtime.dry_run import DryRun
from skcli.runtime.thread_pool import ThreadPool

if TYPE_CHECKING:
    from skcli.kernels.feature_counts import FeatureCounts
    from skcli.kernels.scoring import Scorer

# Added to released kernels. Unless given, they must not make earlier work look like another job's.
_LATER_PARAMETERS = ("tolerance", "regions", "max_identity")
_NO_STORE = Store()
# So little is never refused.
_FREE_BYTES = 1 << 24


@dataclass(frozen=True)
class Settings:
    """How to compute. Only `seed`, an estimating `method` and its fit may change the values."""

    method: str = "auto"
    seed: int = 0
    threads: int = 1
    memory: int = 2**31
    #: Whether only each row's largest entries are wanted. The engine sets it.
    ranked: bool = False
    #: A job that writes a file holds its process to `memory`, saves its slow steps, or is timed.
    budget: Budget | None = None
    store: Store = _NO_STORE
    dry_run: DryRun | None = None
    #: A stored `Prepared.estimate_fit`, to be used in the place of a new one.
    estimate_fit: str | None = None

    def memory_left(self) -> int:
        """What may still be taken of `memory`."""
        return self.memory if self.budget is None else min(self.memory, self.budget.left())

    def require_memory(self, needed: float, what: str, remedy: str = "") -> None:
        """Refuse, saying what --memory would do, unless so many more bytes can be taken."""
        if self.budget is not None:
            self.budget.require(needed, what, remedy)
        elif needed > max(self.memory, _FREE_BYTES):
            refuse(needed, self.memory, what, remedy)


class Prepared(ABC):
    """A kernel bound to a dataset. Ranges index that dataset. Every method is thread-safe."""

    #: The method that runs; never "auto".
    method: str
    exact: bool = True
    #: For a sampled matrix, the estimated RMS error of its normalised entries.
    estimated_error: float | None = None
    #: What an estimate was fitted to be, as JSON. Models keep it, since releases may fit otherwise.
    estimate_fit: str | None = None

    #: The work of entry (i, j) is about costs[i] * costs[j].
    costs: Floats
    #: Rough one-thread seconds for a unit of that work; it sizes tiles.
    unit_seconds: float = 1e-9
    #: The largest tile side, in records, that pays. Raise it if a block has a high set-up cost.
    tile_side: int = 512
    #: Fewer self-similarities or pairs than this take as long as so many.
    records_at_once: int = 1
    #: If true, tiles run one at a time and `block` spreads each over its threads.
    cooperative: bool = False
    #: If true, the engine calls `block_in_steps`, and cuts no tile to limit what a kill loses.
    in_steps: bool = False
    #: False if a tile never holds all its entries, so that they take no memory or time.
    dense: bool = True

    #: For values beyond float64: what this object returns for (i, j) is
    #: K(i, j) / 2 ** (scale_exponents[i] + scale_exponents[j]). The driver reads the exponents
    #: only after the self-similarities, so `self_similarities` may fill them in.
    scale_exponents: Int64s | None = None

    @abstractmethod
    def self_similarities(self, records: range) -> Floats:
        """K(x, x) of each record. The driver asks for those of a block's records before it."""

    @abstractmethod
    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        """Unnormalised values, in a new C-contiguous array.

        The ranges are disjoint or equal. If equal, only entries above the diagonal are read.
        """

    def block_in_steps(
        self, rows: range, columns: range, thread_pool: ThreadPool, checkpoint: Checkpoint
    ) -> Floats:
        """`block` as a loop over `checkpoint.steps`. None should take over 2% of a long block."""
        return self.block(rows, columns, thread_pool)

    def block_bytes(self, rows: range, columns: range) -> int:
        """The memory that one call of `block` holds at its peak, the result included."""
        return 8 * len(rows) * len(columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        """The one-thread time that one call of `block` should take."""
        work = (
            self.costs[rows.start : rows.stop].sum()
            * self.costs[columns.start : columns.stop].sum()
        )
        return float(self.unit_seconds * work * (0.5 if rows == columns else 1))

    def for_ranking(self, rows: range, columns: range) -> "Prepared":
        """What finds the largest entries of these rows soonest. See `SparseRanker`."""
        return self


#: Writes these rows' values into an array. Several threads may call it at once.
RowFiller = Callable[[range, Floats], None]


class RowWise(Prepared):
    """A shortcut for entries so cheap that the time goes to moving them."""

    #: Whether to take it: to compute both triangles, which must then agree bit for bit, straight
    #: into their places. There can be no `scale_exponents`.
    in_one_pass: bool

    @abstractmethod
    def row_filler(self, columns: range, inverse_norms: Floats | None) -> RowFiller:
        """Gives cosines if there are `inverse_norms`, one a record. The diagonal is not read."""


@dataclass(frozen=True, kw_only=True)
class Kernel(ABC):
    """A kernel with its parameters, which subclasses declare as fields with `parameter()`.

    The docstring is the kernel's entry in `skcli algos`: a summary line, then the definition.
    """

    name: ClassVar[str]
    takes: ClassVar[Kind]
    #: Each method's name and a line about it, without "auto".
    methods: ClassVar[dict[str, str]]
    #: The parameters and input of a typical command, such as "-k 3 proteins.fasta".
    example: ClassVar[str]
    #: Whether its definition has a normalisation of its own, so that the engine must add none.
    always_normalized: ClassVar[bool] = False
    #: Whether all its matrices are. If not, normalised values may exceed 1, and learners call
    #: `learn/definiteness.py`.
    positive_semidefinite: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for declared in self.parameters():
            object.__setattr__(self, declared.name, declared.convert(getattr(self, declared.name)))
        self.check()

    def check(self) -> None:  # noqa: B027
        """Raise UsageError if the parameters do not fit together."""

    def check_method(self, method: str) -> None:
        """Raise UsageError, before any input is read, if the method cannot serve the parameters."""
        if method != "auto" and method not in self.methods:
            raise UsageError(
                f'{self.name} has no method "{method}": use auto, {", ".join(self.methods)}.'
                + suggestion(str(method), self.methods)
            )

    @property
    def learns_from_reference(self) -> bool:
        """Whether values depend on the whole reference set, beyond its alphabet."""
        return False

    @property
    def has_neighbors(self) -> bool:
        """Whether the engine must first pool each record with its neighbours. See `KmerKernel`."""
        return False

    @property
    def estimating_method(self) -> str:
        """The method that repeats an inexact result, given the same reference records and seed."""
        return "sample"

    def exact_kernel(self) -> "Kernel":
        """A kernel with these values that never estimates them."""
        return self

    def least_bytes(self, dataset: Dataset[Any], settings: Settings) -> float:
        """The memory, beside the records, without which the job is refused before it is prepared.

        A kernel that is light to prepare need not say: `block_bytes` is checked after that.
        """
        return 0

    @abstractmethod
    def prepare(self, dataset: Dataset[Any], settings: Settings) -> Prepared:
        """Choose the method and do the work that all tiles share."""

    def features(self, dataset: Dataset[Any], settings: Settings) -> "FeatureCounts":
        """Explicit, named features of every record. Kernels without them say why."""
        raise UsageError(f"{self.name} has no explicit features. Use skcli kernel.")

    def scorer(self, reference: Any, settings: Settings) -> "Scorer | None":
        """A way to score new records against a model's reference records, other than by blocks."""
        return None

    def ranks_sparsely(self, dataset: Dataset[Any], settings: Settings) -> bool:
        """Whether `prepare` ranks by shared features in any memory, and so needs no batches."""
        return False

    def contig_spacer(self) -> int:
        """How many unknown symbols keep every feature within one contig of a record."""
        raise UsageError(
            f"{self.name} cannot keep a file's sequences apart, as --per-file needs. Use a k-mer "
            "kernel, such as spectrum."
        )

    def fixed_length(self, reference: Any) -> int | None:
        """The length that every new record must have, if the kernel aligns them."""
        return None

    @classmethod
    @cache
    def parameters(cls) -> list[Parameter]:
        """The required parameters, then the others."""
        annotations = typing.get_type_hints(cls)
        declared = [Parameter.of(f, annotations[f.name]) for f in dataclasses.fields(cls)]
        return sorted(declared, key=lambda one: not one.required)

    def params(self) -> dict[str, Any]:
        """Every parameter as JSON can hold it; a file is its name."""
        values = {one.name: getattr(self, one.name) for one in self.parameters()}
        return values | {name: file.name for name, file in self.attachments().items()}

    def identity(self) -> tuple[str, dict[str, Any]]:
        """What its values depend on, for telling whether stored work is this kernel's."""
        params = self.params() | {name: file.sha256 for name, file in self.attachments().items()}
        unset = [name for name in _LATER_PARAMETERS if not params.get(name)]
        return self.name, {name: value for name, value in params.items() if name not in unset}

    def attachments(self) -> dict[str, Attachment]:
        return {name: file for name, file in vars(self).items() if isinstance(file, Attachment)}
