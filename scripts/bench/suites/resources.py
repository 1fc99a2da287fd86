"""The promises about resources: peak memory, what a kill loses, dry runs and shards."""

import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import skcli
from scripts.bench.footprint import footprint
from scripts.bench.harness import Row, Timed, assert_agree, data_path, duration, once, within
from scripts.bench.inputs import SCOP, random_reads, write_fasta
from scripts.bench.suites.cluster import job_of, proteins, timed_job
from skcli.engine.shards import Shard
from skcli.jobs.run import estimate_job
from skcli.runtime.resources import memory_bytes, readable_size

DING_DUBCHAK = "ding-dubchak/train.fasta"


def command(words: str, *paths: object) -> list[str]:
    return ["kernel", "--algo", *words.split(), "--threads", "1", "-q", *map(str, paths)]


def peak_row(work: str, arguments: list[str], memory: str) -> Row:
    target, started = "≤ 1.1×, or refused", time.perf_counter()
    try:
        peak = footprint(*arguments, "--memory", memory).peak_bytes
    except RuntimeError as error:
        (needed,) = re.findall(r"se --memory (\w+)", str(error))
        seconds = duration(time.perf_counter() - started)
        return Row(
            work, f"refused in {seconds}", f"--memory {memory}", f"asks {needed}", target, True
        )
    ratio = peak / memory_bytes(memory)
    return Row(
        work, readable_size(peak), f"--memory {memory}", f"{ratio:.2f}×", target, ratio <= 1.1
    )


def peak_memory() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        output = ["-o", Path(name, "K.h5")]
        long = [*random_reads(1, length=50_000_000), *random_reads(3, 1, 1000)]
        genome = write_fasta(Path(name, "genome.fa"), long)
        for kernel in ("spectrum -k 8", "gapped -g 5 -k 4", "subsequence -p 3", "substring"):
            yield peak_row(f"{kernel}, a record of 50 Mb", command(kernel, genome, *output), "500M")
        reads = write_fasta(Path(name, "reads.fa"), random_reads(200_000))
        for work, kernel, source, memory in [
            ("200,000 reads", "spectrum -k 6 --landmarks 300", reads, "400M"),
            ("SCOP", "spectrum -k 3 --landmarks 2000", data_path(SCOP), "300M"),
            ("SCOP", "mismatch -k 5 -m 1", data_path(SCOP), "200M"),
            ("NCI1", "path --max-length 20", data_path("tu/NCI1"), "200M"),
        ]:
            yield peak_row(f"{kernel}, {work}", command(kernel, source, *output), memory)


def tight_substring() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        job, last = command("substring", data_path(SCOP), "-o", Path(name, "K.h5")), None
        for memory in ("480M", "240M", "120M"):
            now = footprint(*job, "--memory", memory)
            if last is not None:
                work = f"substring on SCOP, --memory {memory}, peak {readable_size(now.peak_bytes)}"
                yield within(work, now.seconds, last.seconds, "twice the memory", 3)
            last = now


def cpu_seconds(arguments: list[str], kill_after: int | None = None) -> float:
    """The system kills it after so many seconds of CPU, however busy the machine is."""
    before, limits = resource.getrusage(resource.RUSAGE_CHILDREN), (kill_after or 0,) * 2
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, limits) if kill_after else None
    done = subprocess.run([sys.executable, "-m", "skcli", *arguments], preexec_fn=limit)
    if done.returncode != (-signal.SIGKILL if kill_after else 0):
        raise RuntimeError(f"skcli ended with the status {done.returncode}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def kills() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        plain, killed = Path(name, "plain.h5"), Path(name, "killed.h5")
        neighbours = ["--unlabeled", data_path(SCOP), "--top-neighbors", 2]
        for work, kernel, inputs in [
            ("SCOP", "mismatch -k 10 -m 5", [data_path(SCOP)]),
            ("733 proteins", "subsequence -p 5", [proteins(Path(name, "some.fa"), 10)]),
            ("neighbours from SCOP", "mismatch -k 12 -m 8", [data_path(DING_DUBCHAK), *neighbours]),
        ]:
            whole = once(partial(cpu_seconds, command(kernel, *inputs, "-o", plain)))
            job = command(kernel, *inputs, "-o", killed)
            lost = (
                cpu_seconds(job, max(1, int(0.6 * whole.result))) + cpu_seconds(job) - whole.result
            )
            assert_agree(skcli.load(killed).rows(0, 99), skcli.load(plain).rows(0, 99), 1e-12)
            allowed = max(3.0, 0.05 * whole.result)
            cells = duration(max(lost, 0)), f"the whole: {duration(whole.result)}"
            share, target = f"{max(lost, 0) / whole.result:.0%}", f"≤ {duration(allowed)}"
            yield Row(f"lost to a kill: {kernel}, {work}", *cells, share, target, lost <= allowed)
            plain.unlink()
            killed.unlink()


def dry_runs() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        output, scop, folds = Path(name, "K.h5"), data_path(SCOP), data_path(DING_DUBCHAK)
        long = write_fasta(Path(name, "long.fa"), random_reads(6, length=8000))
        genomes = write_fasta(Path(name, "genomes.fa"), random_reads(8, length=500_000))
        near = {"unlabeled": str(scop), "top_neighbors": 5}
        jobs = {
            "mismatch (8,3), SCOP": job_of(scop, output, "mismatch", k=8, m=3),
            "mismatch (7,3), neighbours": job_of(folds, output, "mismatch", k=7, m=3, **near),
            "mismatch (5,2), 2,500 landmarks": replace(
                job_of(scop, output, "mismatch", k=5, m=2), landmarks=2500
            ),
            "subsequence -p 12, 6 × 8 kb": job_of(long, output, "subsequence", p=12),
            "substring, 8 × 500 kb": job_of(genomes, output, "substring"),
            "path up to 25, NCI1": job_of(data_path("tu/NCI1"), output, "path", max_length=25),
        }
        for work, job in jobs.items():
            reading = once(partial(skcli.read, job.inputs[0])).seconds
            dry, real = once(partial(estimate_job, job)), timed_job(job).seconds
            ratio, baseline = dry.result.seconds / real, f"the real run: {duration(real)}"
            cells = duration(dry.result.seconds), baseline, f"{ratio:.2f}×", "0.5× to 2×"
            yield Row(f"--dry-run's forecast: {work}", *cells, 0.5 <= ratio <= 2)
            allowed = max(3.0, real / 10)
            yield within(f"--dry-run's time: {work}", dry.seconds - reading, allowed, "allowed", 1)


def shard_overhead() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output, near = folder / "K.h5", {"unlabeled": str(data_path(SCOP)), "top_neighbors": 1}
        long = write_fasta(folder / "long.fa", random_reads(12, length=2500))
        pairs = job_of(long, output, "subsequence", "sparse", p=4)
        many = write_fasta(folder / "many.fa", random_reads(60, length=2500))
        one = write_fasta(folder / "one.fa", random_reads(1, 1, 200))
        against = replace(pairs, inputs=(str(many),), against=(str(one),))
        searched = job_of(data_path(DING_DUBCHAK), output, "mismatch", k=12, m=5, **near)
        for work, job, apart in [
            ("subsequence, 12 × 2.5 kb", pairs, False),
            ("subsequence, 60 × 2.5 kb against one, in four folders", against, True),
            ("mismatch (12,5), neighbours from SCOP", searched, False),
        ]:
            whole, parts = timed_job(job), dict[str, Timed]()
            for number in range(1, 5):
                file = folder / "shards" / (str(number) if apart else "all") / f"{number}.h5"
                file.parent.mkdir(parents=True, exist_ok=True)
                parts[str(file)] = timed_job(replace(job, output=str(file), shard=Shard(number, 4)))
            skcli.merge(parts, folder / "merged.h5")
            assert_agree(skcli.load(folder / "merged.h5").K, skcli.load(output).K, 1e-12)
            shutil.rmtree(folder / "shards")
            total = sum(part.seconds for part in parts.values())
            yield within(f"4 shards in all: {work}", total, whole.seconds, "one run", 1.3)


BENCHMARKS = [peak_memory, tight_substring, kills, dry_runs, shard_overhead]
