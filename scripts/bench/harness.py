"""Side-by-side timing: both sides get the same input in the same run, and must agree first."""

import os
import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PEERS = ROOT / ".venv-peers"
RUNS, TURNS = 3, 7
# A side that takes longer than this is run once: noise is small beside it.
LONG_SECONDS = 5.0

Name = TypeVar("Name")


class Skipped(Exception):
    """A benchmark cannot run here; the message says why."""


@dataclass(frozen=True)
class Row:
    """One line of the results table."""

    work: str
    ours: str
    baseline: str
    measured: str
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Timed:
    """A result with the seconds it took."""

    result: Any
    seconds: float


def data_path(relative: str) -> Path:
    root = os.environ.get("SKCLI_DATA")
    if not root or not (Path(root) / relative).exists():
        raise Skipped(f"needs {relative} under SKCLI_DATA (see make data)")
    return Path(root) / relative


def once(work: Callable[[], Any]) -> Timed:
    """Work that times itself, as a peer does, returns a Timed."""
    start = time.perf_counter()
    result = work()
    return result if isinstance(result, Timed) else Timed(result, time.perf_counter() - start)


def warm(work: Callable[[], Any]) -> Timed:
    """The second of two runs. A virtual machine is slow to touch memory that has lain free."""
    work()
    return once(work)


def take_turns(works: Mapping[Name, Callable[[], Any]], turns: int = TURNS) -> dict[Name, Timed]:
    """The median time of each. Turns even out a machine's changing speed."""
    seconds: dict[Name, list[float]] = {name: [] for name in works}
    last: dict[Name, Timed] = {}
    for turn in range(turns):
        for name, work in works.items():
            if turn == 0 or seconds[name][0] <= LONG_SECONDS:
                last.pop(name, None)  # Free the last matrix before the next is made.
                last[name] = once(work)
                seconds[name].append(last[name].seconds)
    return {name: Timed(last[name].result, statistics.median(seconds[name])) for name in works}


def timed(work: Callable[[], Any]) -> Timed:
    """The median of a few runs."""
    return take_turns({"only": work}, RUNS)["only"]


def assert_agree(ours: Any, theirs: Any, tolerance: float = 1e-9) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=tolerance, atol=0)


def duration(seconds: float) -> str:
    if seconds >= 100:
        return f"{seconds:,.0f} s"
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def speedup(work: str, ours: float, baseline: float, baseline_name: str, target: float) -> Row:
    """A row for "at least `target` times as fast"."""
    ratio = baseline / ours
    against = f"{baseline_name}: {duration(baseline)}"
    return Row(work, duration(ours), against, f"{ratio:,.1f}×", f"≥ {target:g}×", ratio >= target)


def within(work: str, ours: float, baseline: float, baseline_name: str, target: float) -> Row:
    """A row for "takes at most `target` times as long"."""
    ratio = ours / baseline
    against = f"{baseline_name}: {duration(baseline)}"
    return Row(work, duration(ours), against, f"{ratio:.2f}×", f"≤ {target:g}×", ratio <= target)


def run_peer(script: str, *arguments: Any) -> Timed:
    """Call `compute(*arguments)` of scripts/bench/peers/`script`.py in the peers' environment.

    Arguments are plain Python values. The time is that of the call alone, on one thread.
    """
    python = PEERS / "bin" / "python"
    if not python.exists():
        raise Skipped("needs the peers' environment (make peers)")
    with tempfile.TemporaryDirectory() as folder:
        request, answer = Path(folder, "request"), Path(folder, "answer")
        request.write_bytes(pickle.dumps(arguments))
        done = subprocess.run(
            [python, "-m", "scripts.bench.peers", script, request, answer],
            cwd=ROOT,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            print(done.stderr, file=sys.stderr)
            raise RuntimeError(f"the peer {script} failed")
        matrix, seconds = pickle.loads(answer.read_bytes())
    return Timed(np.asarray(matrix), seconds)
