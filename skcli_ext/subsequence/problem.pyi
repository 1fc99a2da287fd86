from typing import Protocol

from skcli.records.sequences import Sequences

class Problem(Protocol):
    """What `unpack` in problem.pxd reads."""

    @property
    def sequences(self) -> Sequences: ...
    @property
    def shortest(self) -> int: ...
    @property
    def longest(self) -> int: ...
    @property
    def decay(self) -> float: ...
    @property
    def by_gaps(self) -> bool: ...
