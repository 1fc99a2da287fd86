"""Holds a job to --memory, or refuses it with the amount that it needs."""

import math
from typing import Any, NoReturn

from skcli.errors import UsageError
from skcli.runtime.allocator import return_freed_memory
from skcli.runtime.memory_use import peak_bytes, resident_bytes
from skcli.runtime.resources import readable_size

#: A process that needs no more is never refused, whatever --memory says.
SMALL_BYTES = 160 << 20
# Python and its libraries as a job starts, and what HDF5 adds as it ends.
_INTERPRETER_BYTES, _LATE_BYTES = 48 << 20, 16 << 20
# Less than this would only make a job slow.
_LEAST_LEFT_BYTES = 16 << 20
_UNBUDGETED_BYTES = 1 << 31
_FORESEEN_EXCESS, _MEASURED_EXCESS, _ADVISED_EXCESS = 1.03, 1.1, 1.05


class Budget:
    """--memory against the whole process, but for what a program held before it began the job."""

    def __init__(self, limit: int) -> None:
        self.limit, self._earlier_peak = limit, peak_bytes()
        self._uncounted = max(0, resident_bytes() - _INTERPRETER_BYTES)

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process gets None.
        return type(None), ()

    def used(self) -> int:
        if resident_bytes() - self._uncounted > max(self.limit // 4, SMALL_BYTES // 2):
            return_freed_memory()
        return resident_bytes() - self._uncounted + _LATE_BYTES

    def left(self) -> int:
        return max(self.limit - self.used(), min(self.limit, _LEAST_LEFT_BYTES))

    def most(self) -> int:
        """The most that `require` would grant."""
        return int(max(_FORESEEN_EXCESS * self.limit, SMALL_BYTES)) - self.used()

    def require(self, more: float, what: str, remedy: str = "") -> None:
        """Refuse the job if it cannot take so much more, or has already taken too much."""
        peak = peak_bytes() - self._uncounted if peak_bytes() > self._earlier_peak else 0
        passed = peak > max(_MEASURED_EXCESS * self.limit, SMALL_BYTES)
        if passed or more > self.most():
            refuse(max(peak, self.used() + more), self.limit, what, remedy)


def refuse(needed: float, memory: int, what: str, remedy: str = "") -> NoReturn:
    raise UsageError(
        f"{what} needs {readable_size(needed)}, but --memory is {readable_size(memory)}. "
        f"Use {_flag_for(needed)}{', or ' if remedy else ''}{remedy}."
    )


def _flag_for(needed: float) -> str:
    mebibytes = math.ceil(_ADVISED_EXCESS * needed / 2**20)
    return f"--memory {mebibytes}M" if mebibytes < 10_240 else f"--memory {-(-mebibytes // 1024)}G"


class Allowance:
    """The memory for counts whose size is known only as they grow, and that no tile size shrinks.

    Outside a job's budget it is generous: `memory` may then be one batch's small share.
    """

    def __init__(self, memory: int, budget: Budget | None = None) -> None:
        self.bytes = max(memory, _UNBUDGETED_BYTES) if budget is None else max(0, budget.most())
        self._beside = 0 if budget is None else budget.used()

    def flag_for(self, needed: float) -> str:
        """The --memory that allows so much."""
        return _flag_for(self._beside + needed)
