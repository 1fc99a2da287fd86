"""The seam between training and the solvers: one machine on some of the records."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int64s


@dataclass(frozen=True)
class Problem:
    #: Ascending positions. Problems on the same records share this array, and come in a row.
    train: Int64s
    #: The records whose scores are wanted.
    test: Int64s
    #: For each training record, whether it is positive or, for regression, its value.
    targets: NDArray[Any]
    #: C for each training record; above 0.
    penalties: Floats
    #: None for classes.
    tube: float | None
    tolerance: float


@dataclass(frozen=True)
class Solved:
    #: One for each training record.
    coefficients: Floats
    bias: float
    #: One for each test record.
    scores: Floats


class Solver(ABC):
    """Bound to the records of one training set."""

    #: Its name for --solver.
    name: ClassVar[str]
    #: The kernel's method, and whether its values are exact.
    method: str
    exact: bool
    estimate_fit: str | None = None
    #: What was added to the diagonal, for a kernel that is not positive semi-definite.
    shift: float | None = None
    #: How many problems it finishes at once. Up to so many, it shows its own progress.
    together: int = 1
    #: The solver that took over from this one, if any did.
    successor: "Solver | None" = None

    @abstractmethod
    def solve(self, problems: Iterable[Problem]) -> Iterator[Solved]:
        """In order. Raises NotConverged rather than give a guess."""
