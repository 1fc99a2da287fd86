"""What resuming costs, how even the shards are, and how well a dry run predicts."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import h5py

import skcli
from scripts.bench.footprint import footprint, grown
from scripts.bench.harness import (
    Row,
    Timed,
    assert_agree,
    data_path,
    duration,
    once,
    take_turns,
    within,
)
from scripts.bench.inputs import SCOP, random_reads, write_fasta
from skcli.engine.options import make_settings
from skcli.engine.shards import Shard
from skcli.jobs.job import Job
from skcli.jobs.run import estimate_job, run_job
from skcli.kernels.registry import make_kernel
from skcli.results.merge import merge


def job_of(source: Path, output: Path, algo: str, method: str = "auto", **params: Any) -> Job:
    kernel = make_kernel(algo, params)
    return Job(
        kernel, (str(source),), str(output), settings=make_settings(kernel, method, threads=1)
    )


def timed_job(job: Job) -> Timed:
    Path(job.output).unlink(missing_ok=True)
    return once(partial(run_job, job))


def proteins(path: Path, step: int, by_length: bool = False) -> Path:
    sequences = skcli.read(data_path(SCOP)).data.strings[::step]
    return write_fasta(path, sorted(sequences, key=len) if by_length else sequences)


def resumable() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        output, bare = Path(name, "K.h5"), Path(name, "bare.h5")
        job = job_of(data_path(SCOP), output, "mismatch", k=5, m=2)

        def in_one_piece() -> float:
            bare.unlink(missing_ok=True)
            started = time.perf_counter()
            matrix = skcli.gram(skcli.read(data_path(SCOP)), algo="mismatch", k=5, m=2, threads=1)
            with h5py.File(bare, "w") as file:
                file["K"] = matrix
            return time.perf_counter() - started

        pairs = [(timed_job(job).seconds, in_one_piece()) for _ in range(3)]
        with h5py.File(bare) as file:
            assert_agree(skcli.load(output).rows(7000, 7329), file["K"][7000:], 0)
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    work = "mismatch (5,2) on SCOP, with journal and checksums"
    yield within(work, ours, theirs, "in memory, then one write", 1.1)


def shards() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder, output = Path(name), Path(name, "K.h5")
        by_length = proteins(folder / "sorted.fa", 8, by_length=True)
        jobs = {
            "subsequence -p 5, 917 proteins sorted by length": job_of(
                by_length, output, "subsequence", "dense", p=5
            ),
            "mismatch (5,2), SCOP": job_of(data_path(SCOP), output, "mismatch", k=5, m=2),
        }
        for work, job in jobs.items():
            files = [str(folder / f"{number}.h5") for number in range(1, 9)]
            parts = {
                file: partial(timed_job, replace(job, output=file, shard=Shard(number, 8)))
                for number, file in enumerate(files, 1)
            }
            seconds = [one.seconds for one in take_turns(parts, 3).values()]
            merge(files, folder / "merged.h5")
            run_job(job)
            assert_agree(skcli.load(folder / "merged.h5").K, skcli.load(output).K, 1e-12)
            mean = statistics.mean(seconds)
            yield within(f"slowest of 8 shards: {work}", max(seconds), mean, "their mean", 1.25)


def dry_run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        output, scop = Path(name, "K.h5"), data_path(SCOP)
        some, few = proteins(Path(name, "some.fa"), 3), proteins(Path(name, "few.fa"), 10)
        trees = data_path("glycans/kingdom-trees.tsv.gz")
        jobs = {
            "mismatch (16,4), SCOP": job_of(scop, output, "mismatch", k=16, m=4),
            "mismatch (5,2), SCOP": job_of(scop, output, "mismatch", k=5, m=2),
            "gkm (10,6), 2,443 proteins": job_of(some, output, "gkm", g=10, k=6),
            "subsequence -p 5, 733 proteins": job_of(few, output, "subsequence", p=5),
            "substring, SCOP": job_of(scop, output, "substring"),
            "subtree, 9,011 glycans": job_of(trees, output, "subtree"),
            "path up to 8, NCI1": job_of(data_path("tu/NCI1"), output, "path", max_length=8),
        }
        for work, job in jobs.items():
            predicted, real = estimate_job(job).seconds, timed_job(job).seconds
            ratio, baseline = predicted / real, f"the real run: {duration(real)}"
            cells = duration(predicted), baseline, f"{ratio:.2f}×", "0.5× to 2×"
            yield Row(f"--dry-run: {work}", *cells, 0.5 <= ratio <= 2)


def growth() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        for kept in (["--top-k", 10], ["--landmarks", 500]):
            runs = []
            for count in (3000, 30_000):
                reads = write_fasta(Path(name, "reads.fa"), random_reads(count))
                job = ["kernel", "--algo", "spectrum", "-k", 6, *kept, reads, "--threads", 1]
                runs.append(footprint(*job, "--memory", "512M", "-o", Path(name, "out.h5")))
            work = f"spectrum -k 6 {kept[0]} {kept[1]}, 30,000 reads, --memory 512M"
            yield grown(work, runs[1], runs[0], "a tenth")


BENCHMARKS = [resumable, shards, dry_run, growth]
