"""Genomes, and top-k graphs of many peptides, against a few lines of NumPy and SciPy."""

import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import skcli
from scripts.bench.footprint import footprint
from scripts.bench.harness import (
    RUNS,
    Row,
    assert_agree,
    duration,
    once,
    speedup,
    take_turns,
    within,
)
from scripts.bench.inputs import random_reads
from skcli.engine.options import make_settings
from skcli.jobs.job import Job
from skcli.jobs.run import run_job
from skcli.kernels.registry import make_kernel
from skcli.records.alphabets import LETTERS, letter_codes
from skcli.runtime.resources import readable_size

GENOMES, GENOME_LENGTH, LONG_RECORD, PEPTIDES = 200, 3_000_000, 30_000_000, 100_000
_LINE = 80


def write_genome(path: Path, length: int, seed: int) -> Path:
    letters = np.frombuffer(random_reads(1, seed, length)[0].encode(), np.uint8).reshape(-1, _LINE)
    lines = np.hstack([letters, np.full((len(letters), 1), ord("\n"), np.uint8)])
    path.write_bytes(f">genome{seed}\n".encode() + lines.tobytes())
    return path


def file_to_file(paths: list[Path], algo: str, **params: int) -> Any:
    kernel, output = make_kernel(algo, params), str(paths[0].with_name("K.h5"))
    settings = make_settings(kernel, "auto", 0, 1, None)
    run_job(Job(kernel, tuple(map(str, paths)), output, settings=settings, force=True))
    return skcli.load(output).K


def numpy_spectrum(paths: list[Path], k: int) -> Any:
    """For files of one record without unknown letters, and k up to 8."""
    table, counts = letter_codes("dna").astype(np.uint8).tobytes(), np.empty((len(paths), 4**k))
    for row, path in enumerate(paths):
        letters = path.read_bytes().partition(b"\n")[2].translate(table, b"\n")
        codes = np.frombuffer(letters, np.uint8)
        kmers = np.zeros(len(codes) - k + 1, np.uint16)
        for position in range(k):
            kmers <<= 2
            kmers |= codes[position : position + len(kmers)]
        counts[row] = np.bincount(kmers, minlength=4**k)
    products = counts @ counts.T
    return products / np.sqrt(np.outer(products.diagonal(), products.diagonal()))


def memory_row(work: str, *inputs: Path) -> Row:
    job = "kernel", "--algo", "spectrum", "-k", 8, "--memory", "500M", "--force"
    run = footprint(*job, *inputs, "-o", inputs[0].with_name("K.h5"))
    peak, met = f"{readable_size(run.peak_bytes)} at the peak", run.peak_bytes <= 550e6
    return Row(f"{work}, --memory 500M", duration(run.seconds), "", peak, "≤ 550 MB", met)


def many_genomes() -> Iterator[Row]:
    work = f"spectrum -k 8, {GENOMES} genomes of {GENOME_LENGTH / 1e6:g} Mb"
    with tempfile.TemporaryDirectory() as folder:
        paths = [write_genome(Path(folder, f"{i}.fa"), GENOME_LENGTH, i) for i in range(GENOMES)]
        sides = [partial(file_to_file, paths, "spectrum", k=8), partial(numpy_spectrum, paths, 8)]
        ours, theirs = take_turns(dict(enumerate(sides)), RUNS).values()
        assert_agree(ours.result, theirs.result, 1e-12)
        yield speedup(f"{work}, from files", ours.seconds, theirs.seconds, "NumPy's bincount", 1)
        yield memory_row(work, *paths)


def long_record() -> Iterator[Row]:
    kernels: dict[str, tuple[str, dict[str, int]]] = {
        "spectrum -k 6": ("spectrum", {"k": 6}),
        "mismatch (6,1)": ("mismatch", {"k": 6, "m": 1}),
        "gkm -g 8 -k 5": ("gkm", {"g": 8, "k": 5}),
        "wildcard (8,2)": ("wildcard", {"k": 8, "m": 2}),
    }
    with tempfile.TemporaryDirectory() as folder:
        long, short = (
            take_turns(
                {
                    name: partial(file_to_file, [path], algo, **params)
                    for name, (algo, params) in kernels.items()
                },
                RUNS,
            )
            for path in [
                write_genome(Path(folder, f"{part}.fa"), LONG_RECORD // part, 0) for part in (1, 3)
            ]
        )
        size = f"a record of {LONG_RECORD / 1e6:g} Mb"
        spectrum, mismatch, *_ = (one.seconds for one in long.values())
        yield within(f"mismatch (6,1), {size}", mismatch, spectrum, "spectrum -k 6", 3)
        for name in list(kernels)[1:]:
            third = short[name].seconds
            yield within(f"{name}, {size}", long[name].seconds, third, "a third of it", 3.6)
        chromosome = write_genome(Path(folder, "long.fa"), 50_000_000, 1)
        yield memory_row("spectrum -k 8, a record of 50 Mb", chromosome)


def random_peptides(count: int) -> list[str]:
    chance = np.random.default_rng(0)
    ends = np.cumsum(chance.integers(8, 31, count)).tolist()
    letters = np.frombuffer(LETTERS["protein"].encode(), np.uint8)
    text = letters[chance.integers(20, size=ends[-1])].tobytes().decode()
    return [text[start:stop] for start, stop in zip([0, *ends], ends, strict=False)]


def kmer_counts(peptides: list[str], k: int) -> Any:
    codes = letter_codes("protein")[np.frombuffer("?".join(peptides).encode(), np.uint8)]
    windows = np.lib.stride_tricks.sliding_window_view(codes, k)
    whole = np.flatnonzero(windows.min(axis=1) >= 0)
    entries = np.cumsum(codes < 0)[whole], windows[whole] @ 20 ** np.arange(k)
    return sparse.csr_array((np.ones(len(whole)), entries), shape=(len(peptides), 20**k))


def scipy_nearest(peptides: list[str], k: int, count: int) -> Any:
    """The values of each row's nearest columns, in ascending order."""
    counts = kmer_counts(peptides, k)
    rows = sparse.csr_array(sparse.diags_array(counts.power(2).sum(axis=1) ** -0.5) @ counts)
    columns, best = rows.T.tocsr(), np.zeros((len(peptides), count))
    for first in range(0, len(peptides), 4096):
        products = rows[first : first + 4096] @ columns
        bounds = products.indptr.tolist()
        owners = np.repeat(np.arange(first, first + len(bounds) - 1), np.diff(bounds))
        products.data[products.indices == owners] = 0
        for row, (start, stop) in enumerate(pairwise(bounds), first):
            values = products.data[start:stop]
            values = values[values.argpartition(-count)[-count:]] if len(values) > count else values
            best[row, : len(values)] = values
    return np.sort(best, axis=1)


def nearest(peptides: list[str]) -> Any:
    return skcli.nearest(peptides, algo="spectrum", k=4, top_k=5, threads=1)


def shared_pairs(peptides: list[str]) -> float:
    holders = np.bincount(kmer_counts(peptides, 4).indices).astype(np.float64)
    return float(holders @ (holders - 1)) / 2


def top_k() -> Iterator[Row]:
    few, many = random_peptides(PEPTIDES), random_peptides(10 * PEPTIDES)
    sides = [partial(nearest, few), partial(scipy_nearest, few, 4, 5)]
    ours, theirs = take_turns(dict(enumerate(sides)), RUNS).values()
    assert_agree(ours.result.sum(axis=1), theirs.result.sum(axis=1))
    work = "spectrum -k 4 --top-k 5, {:,} peptides".format
    yield speedup(work(len(few)), ours.seconds, theirs.seconds, "SciPy's sparse products", 1)
    growth = shared_pairs(many) / shared_pairs(few)
    scaled = f"a tenth of them, times the {growth:.0f}-fold pairs that share a k-mer"
    seconds = once(partial(nearest, many)).seconds
    yield within(work(len(many)), seconds, growth * ours.seconds, scaled, 1)


BENCHMARKS = [many_genomes, long_record, top_k]
