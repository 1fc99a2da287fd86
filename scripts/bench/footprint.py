"""The time and peak memory of one skcli command, as a whole process."""

import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from scripts.bench.harness import Row, Skipped, duration
from skcli.runtime.resources import readable_size

# getrusage would count what the parent held when it forked; VmHWM starts afresh at exec.
_PROGRAM = """
import atexit, pathlib, sys
atexit.register(lambda: sys.stderr.write(pathlib.Path("/proc/self/status").read_text()))
from skcli.cli.main import main
main()
"""


@dataclass(frozen=True)
class Footprint:
    seconds: float
    peak_bytes: int

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {readable_size(self.peak_bytes)}"


def footprint(*arguments: object) -> Footprint:
    if not Path("/proc/self/status").exists():
        raise Skipped("needs Linux's /proc to measure resident memory")
    start = time.perf_counter()
    command = [sys.executable, "-c", _PROGRAM, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr.partition("Name:\t")[0])
    peak = 1024 * int(re.findall(r"VmHWM:\s*(\d+)", done.stderr)[0])
    return Footprint(time.perf_counter() - start, peak)


def grown(work: str, large: Footprint, small: Footprint, small_name: str) -> Row:
    time, memory = large.seconds / small.seconds, large.peak_bytes / small.peak_bytes
    return Row(
        work, str(large), f"{small_name}: {small}", f"{time:.1f}× time, {memory:.1f}× memory"
    )
