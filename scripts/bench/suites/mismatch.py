"""The scan, the filter and the planner, against the scalar sliding scan and each other."""

import multiprocessing
import os
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import skcli
from scripts.bench.footprint import footprint, grown
from scripts.bench.harness import (
    Row,
    Skipped,
    Timed,
    assert_agree,
    data_path,
    duration,
    speedup,
    take_turns,
    timed,
    warm,
    within,
)
from scripts.bench.inputs import CTCF, MUSIC, SCOP, write_fasta
from skcli.kernels.base import Settings
from skcli.kernels.hamming import Mismatch, filter, scan, sort
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.seeds import choose_seeds
from skcli.records.dataset import assemble
from skcli.records.records import Records
from skcli.runtime.resources import readable_size

NOUNS = {SCOP: "proteins", CTCF: "DNA sites", MUSIC: "music clips"}
ALPHABET_SIZES = {SCOP: 20, CTCF: 4, MUSIC: 1024}


@cache
def shuffled(path: str) -> Records:
    """In random order, so that the first few are a fair subset."""
    records = skcli.read(data_path(path))
    return records[np.random.default_rng(0).permutation(len(records))]


def gram(path: str, count: int | None, k: int, m: int, **options: Any) -> Any:
    choose_seeds.cache_clear()
    options = {"algo": "mismatch", "threads": 1, "alphabet_size": ALPHABET_SIZES[path]} | options
    return skcli.gram(shuffled(path)[:count], k=k, m=m, **options)


def timed_gram(path: str, count: int | None, k: int, m: int, **options: Any) -> Timed:
    shuffled(path)
    return timed(partial(gram, path, count, k, m, **options))


def problem_of(path: str, count: int | None, k: int, m: int) -> Problem:
    return Mismatch(k=k, m=m).problem(assemble(shuffled(path)[:count]), Settings())


def pairs_between_records(problem: Problem) -> float:
    windows = problem.windows.per_record.astype(np.float64)
    return float(windows.sum() ** 2 - (windows**2).sum()) / 2


def against_scalar(
    work: str, ours: Timed, path: str, k: int, m: int, subset: int, target: float
) -> Row:
    with patch.dict(os.environ, SKCLI_SIMD="scalar"):
        scalar = timed_gram(path, subset, k, m, method="scan")
    assert_agree(ours.result[:subset, :subset], scalar.result, 1e-12)
    whole, part = (
        pairs_between_records(problem_of(path, n, k, m)) for n in (len(ours.result), subset)
    )
    name = f"scalar scan of {subset}, scaled by window pairs"
    return speedup(work, ours.seconds, scalar.seconds * whole / part, name, target)


def headline() -> Iterator[Row]:
    work, ours = "All of SCOP, (16,4), exact", timed_gram(SCOP, None, 16, 4, algo="approx-mismatch")
    yield against_scalar(work, ours, SCOP, 16, 4, 120, 400)
    sampled = timed_gram(SCOP, 1000, 16, 4, algo="approx-mismatch", method="sample")
    np.testing.assert_allclose(sampled.result, ours.result[:1000, :1000], atol=0.05)
    yield speedup(work, ours.seconds, sampled.seconds, "`sample` of only 1,000, not scaled", 1)


def vector_scan() -> Iterator[Row]:
    for path, count, k, m, subset, target in [
        (SCOP, 1200, 10, 2, 80, 25),
        (SCOP, 1200, 12, 8, 80, 25),
        (CTCF, 2000, 11, 3, 150, 15),
    ]:
        work = f"`--method scan`, ({k},{m}), {count:,} {NOUNS[path]}"
        ours = timed_gram(path, count, k, m, method="scan")
        yield against_scalar(work, ours, path, k, m, subset, target)


def music() -> Iterator[Row]:
    for k, m in [(10, 7), (12, 6), (12, 8)]:
        work, ours = f"200 music clips, ({k},{m}), exact", timed_gram(MUSIC, 200, k, m)
        yield against_scalar(work, ours, MUSIC, k, m, 8, 40)


GRID = [
    (SCOP, 400, 7, 2),
    (SCOP, 400, 12, 6),
    (SCOP, 1500, 3, 0),
    (SCOP, 1500, 5, 1),
    (SCOP, 1500, 5, 2),
    (SCOP, 1500, 10, 2),
    (SCOP, 1500, 16, 4),
    (CTCF, 600, 8, 2),
    (CTCF, 600, 11, 3),
    (CTCF, 1500, 6, 1),
    (CTCF, 1500, 20, 2),
    (MUSIC, 80, 5, 2),
    (MUSIC, 80, 10, 2),
    (MUSIC, 80, 10, 5),
]


def auto() -> Iterator[Row]:
    for point in GRID:
        path, count, k, m = point
        rough = timed_gram(*point).seconds
        # A method that should take far longer is not run.
        methods = {"sort": sort, "scan": scan, "filter": filter}
        problem = problem_of(*point)
        close = [name for name, one in methods.items() if one.estimate_seconds(problem) < 4 * rough]
        forced = take_turns({name: partial(gram, *point, method=name) for name in ["auto", *close]})
        chosen = forced.pop("auto")
        for one in forced.values():
            assert_agree(chosen.result, one.result, 1e-12)
        best = min(forced, key=lambda name: forced[name].seconds)
        work = f"`auto`, ({k},{m}), {count:,} {NOUNS[path]}"
        yield within(work, chosen.seconds, forced[best].seconds, f"`{best}`", 1.3)


def seconds_of(work: Callable[[], Any]) -> float:
    return warm(work).seconds


def in_two_processes(work: Callable[[], Any]) -> Timed:
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        return Timed(None, float(np.mean(list(pool.map(seconds_of, [work, work])))))


def threads() -> Iterator[Row]:
    if (os.cpu_count() or 1) < 2:
        raise Skipped("needs two CPUs")
    shuffled(SCOP)
    for work, job in [
        ("All of SCOP, (16,4)", partial(gram, SCOP, None, 16, 4)),
        ("1,200 proteins, (12,8)", partial(gram, SCOP, 1200, 12, 8)),
    ]:
        ways = [
            partial(warm, job),
            partial(warm, partial(job, threads=2)),
            partial(in_two_processes, job),
        ]
        alone, together, side_by_side = (
            one.seconds for one in take_turns(dict(enumerate(ways)), 5).values()
        )
        ours, theirs = alone / together, 2 * alone / side_by_side
        yield Row(
            f"Two threads: {work}",
            f"{duration(together)}, {ours:.2f}× one thread",
            f"two processes: {theirs:.2f}× one",
            f"{ours / theirs:.0%}",
            "≥ 85%",
            ours / theirs >= 0.85,
        )


def growth() -> Iterator[Row]:
    proteins = shuffled(SCOP).data.strings
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = ["kernel", "--algo", "approx-mismatch", "-k", 16, "-m", 4, "--threads", 1]
        small, large = (
            footprint(*command, write_fasta(folder / "in.fasta", part), "-o", folder / "K.h5")
            for part in (proteins[:733], proteins)
        )
    yield grown("All of SCOP, (16,4), whole process", large, small, "733 proteins")
    matrix = 8 * len(proteins) ** 2
    yield Row(
        "Peak memory on all of SCOP, (16,4)",
        readable_size(large.peak_bytes),
        f"the matrix: {readable_size(matrix)}",
        f"{readable_size(max(0, large.peak_bytes - matrix))} more",
        "≤ 1 GB more",
        large.peak_bytes <= matrix + 10**9,
    )


BENCHMARKS = [headline, vector_scan, music, auto, threads, growth]
