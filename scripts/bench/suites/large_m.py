"""The mismatch kernel where it classifies proteins best: exact, estimated and as a grid."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

import skcli
from scripts.bench.harness import Row, Timed, assert_agree, data_path, once, within
from scripts.bench.inputs import SCOP
from scripts.bench.suites.mismatch import against_scalar, gram, shuffled
from skcli.experiment.config import read_config
from skcli.experiment.runner import Runner
from skcli.kernels.hamming import tolerance
from skcli.results.writing.partial import Partial
from skcli.results.writing.sinks import TileSink

TOLERANCE = 2e-3


def exact_and_estimated() -> Iterator[Row]:
    shuffled(SCOP)
    for k, m in [(10, 5), (10, 7), (12, 8)]:
        yield from _rows_at(k, m)


def _rows_at(k: int, m: int) -> Iterator[Row]:
    work, exact = f"All of SCOP, ({k},{m})", once(lambda: gram(SCOP, None, k, m))
    yield against_scalar(f"{work}, exact", exact, SCOP, k, m, 120, 90)
    tolerance._recent.clear()
    ours = once(lambda: gram(SCOP, None, k, m, algo="approx-mismatch", tolerance=TOLERANCE))
    # The scalar scan is checked against the exact values, and the estimate in the next row.
    timing = Timed(exact.result, ours.seconds)
    yield against_scalar(f"{work}, `--tolerance {TOLERANCE:g}`", timing, SCOP, k, m, 120, 200)
    yield _scores_row(work, ours.result, exact.result)
    errors, count = np.subtract(ours.result, exact.result, out=ours.result), len(exact.result)
    error = np.sqrt(np.vdot(errors, errors) / (count * (count - 1)))
    yield Row(
        f"{work}: its true RMS error",
        f"{error:.1e}",
        "the exact matrix",
        f"{error / TOLERANCE:.0%} of the tolerance",
        "≤ 100%",
        error <= TOLERANCE,
    )


def _scores_row(work: str, estimated: Any, exact: Any) -> Row:
    def scores(matrix: Any) -> Any:
        ids, tasks = shuffled(SCOP).ids, data_path("scop-1.59/derived-splits.tsv.gz")
        found = skcli.evaluate(pd.DataFrame(matrix, ids, ids, copy=False), tasks=tasks, C=10)
        return np.array([100 * found["metrics"][name]["mean"] for name in ("roc", "roc50")])

    ours, theirs = scores(estimated), scores(exact)
    gap = np.abs(ours - theirs).max()
    return Row(
        f"{work}: the estimate's mean ROC and ROC50",
        "{:.1f}, {:.1f}".format(*ours),
        "the exact matrix: {:.1f}, {:.1f}".format(*theirs),
        f"{gap:.1f} points apart",
        "≤ 1",
        gap <= 1,
    )


def _run_config(folder: Path, differences: list[int]) -> Timed:
    """The last matrix's first rows, and the time apart from writing the matrices."""
    config = folder / "grid.yaml"
    config.write_text(
        f"output: {len(differences)}\nevaluate: false\nplots: false\n"
        f"datasets: {{scop: {{input: '{data_path(SCOP)}'}}}}\n"
        f"kernels: [{{algo: mismatch, k: 12, m: {differences}}}]\n"
    )
    experiment, writing = read_config(str(config), 1, None), []

    def timing(method: Callable[..., None]) -> Callable[..., None]:
        return lambda *arguments: writing.append(once(lambda: method(*arguments)).seconds)

    runner = Runner(experiment, quiet=True)
    runner.prepare()
    with ExitStack() as stack:
        for owner, name in [(TileSink, "put"), (TileSink, "finish"), (Partial, "publish")]:
            stack.enter_context(patch.object(owner, name, timing(getattr(owner, name))))
        started = time.perf_counter()
        assert not runner.run_all(experiment.cells)
        seconds = time.perf_counter() - started - sum(writing)
    stored: Any = skcli.load(experiment.cells[-1].matrix)
    return Timed(np.array(next(iter(stored.bands()))[1]), seconds)


def grid() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        alone, together = (_run_config(Path(folder), m) for m in ([8], list(range(1, 9))))
    assert_agree(together.result, alone.result, 1e-12)
    work = "A config of SCOP with k = 12 and m = 1 to 8, apart from writing"
    yield within(work, together.seconds, alone.seconds, "m = 8 alone", 1.5)


BENCHMARKS = [exact_and_estimated, grid]
