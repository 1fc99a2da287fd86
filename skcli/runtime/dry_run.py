"""The account that a dry run keeps of the work that it only samples."""

import time
from dataclasses import dataclass, field

from skcli.runtime.memory_use import resident_bytes


class Stopwatch:
    """The seconds that something would have taken on an idle machine."""

    def __init__(self) -> None:
        self._cpu, self._wall = time.process_time(), time.perf_counter()

    def seconds(self) -> float:
        # The CPU time is less on a busy machine, and the wall time with several threads.
        return min(time.process_time() - self._cpu, time.perf_counter() - self._wall)


@dataclass
class DryRun:
    #: What the real run would take beyond the dry one's own time, and a peak that it would reach.
    extra_seconds: float = 0.0
    peak_bytes: int = 0
    _stopwatch: Stopwatch = field(default_factory=Stopwatch)

    def skip(self, seconds: float, memory: int = 0) -> None:
        """Note a step that is left out. Negative seconds are those spent on timing one."""
        self.extra_seconds += seconds
        self.peak_bytes = max(self.peak_bytes, resident_bytes() + memory)

    def seconds(self) -> float:
        """How long the real run would have taken so far."""
        return max(0.0, self._stopwatch.seconds() + self.extra_seconds)
