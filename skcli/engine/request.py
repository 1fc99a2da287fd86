"""From records and a user's options to a computation: a matrix, a top-k graph or features."""

from dataclasses import dataclass, field
from typing import Any

from skcli.engine.computation import Computation
from skcli.engine.landmarks import Space, check_landmarks, fit_space
from skcli.engine.nearest import KeepBest, check_top_k, places
from skcli.engine.options import Finish
from skcli.engine.tabling import Tabling
from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.contigs import contigs_apart
from skcli.records.dataset import Dataset, assemble, check_alphabet
from skcli.records.records import Records


@dataclass(frozen=True)
class Request:
    """The options of one result, checked before any record is read."""

    kernel: Kernel
    settings: Settings = field(default_factory=Settings)
    finish: Finish = field(default_factory=Finish)
    alphabet: str = "auto"
    alphabet_size: int | None = None
    #: Instead of the matrix, keep each row's nearest columns, or Nyström features. Those are from
    #: a number of landmarks, or in an earlier result's space.
    top_k: int | None = None
    landmarks: int | Space | None = None

    def __post_init__(self) -> None:
        check_alphabet(self.alphabet, self.alphabet_size)
        if self.top_k is not None and self.landmarks is not None:
            raise UsageError("use only one of --landmarks and --top-k.")
        if self.top_k is not None:
            check_top_k(self.top_k)
        if self.landmarks is not None and not isinstance(self.landmarks, Space):
            check_landmarks(self.landmarks)

    def computation(
        self, records: Records, against: Records | None = None, count_long: bool | Tabling = False
    ) -> Computation:
        """With landmarks to draw, this computes their matrix.

        With `count_long`, the dataset may keep only long records' counts, which serve for a matrix
        and nothing else. It is the `Tabling` itself if that has counted while they were read.
        """
        kernel, settings, finish = self.kernel, self.settings, self.finish
        records = contigs_apart(kernel, records, self.alphabet)
        against = against and contigs_apart(kernel, against, self.alphabet)
        alphabet = self.alphabet, self.alphabet_size
        if isinstance(self.landmarks, Space):
            return self.landmarks.computation(records, settings)
        if self.landmarks is not None:
            space = fit_space(
                kernel, against or records, self.landmarks, settings, finish, *alphabet
            )
            return space.computation(records, settings)
        tabling = Tabling(self) if count_long is True else count_long
        step = None
        dataset: Dataset[Any] = (
            tabling.dataset(records, against) if tabling else assemble(records, against, *alphabet)
        )
        if self.top_k is not None:
            step = KeepBest(places(self.top_k, dataset, settings), dataset)
        return Computation(kernel, dataset, settings, finish, step)
