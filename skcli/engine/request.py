"""From records and a user's options to a computation: a matrix, a top-k graph or features."""

from dataclasses import dataclass, field

from skcli.engine.computation import Computation
from skcli.engine.landmarks import Space, check_landmarks, fit_space
from skcli.engine.nearest import KeepBest, check_top_k, places
from skcli.engine.options import Finish
from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Settings
from skcli.records.dataset import assemble, check_alphabet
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

    def computation(self, records: Records, against: Records | None = None) -> Computation:
        """With landmarks to draw, this computes their matrix."""
        kernel, settings, finish = self.kernel, self.settings, self.finish
        alphabet = self.alphabet, self.alphabet_size
        if isinstance(self.landmarks, Space):
            return self.landmarks.computation(records, settings)
        if self.landmarks is not None:
            space = fit_space(
                kernel, against or records, self.landmarks, settings, finish, *alphabet
            )
            return space.computation(records, settings)
        dataset, step = assemble(records, against, *alphabet), None
        if self.top_k is not None:
            step = KeepBest(places(self.top_k, dataset, settings.memory), dataset)
        return Computation(kernel, dataset, settings, finish, step)
