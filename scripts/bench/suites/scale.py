"""Jobs larger than their memory. They need 11 GB of free disk under TMPDIR, and leave nothing."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

import skcli
from scripts.bench.footprint import Footprint, footprint
from scripts.bench.harness import Row, Skipped, assert_agree, data_path, duration
from scripts.bench.inputs import SCOP, random_reads, write_fasta
from skcli.engine.options import make_settings
from skcli.jobs.job import Job
from skcli.jobs.run import estimate_job
from skcli.kernels.registry import make_kernel
from skcli.runtime.resources import usable_cpus
from tests.oracles.hamming import spectrum

BUDGET = ["--dtype", "float32", "--memory", "2G"]
PEAK_BYTES = 2.5e9


@contextlib.contextmanager
def scratch(gigabytes: float) -> Iterator[Path]:
    free = shutil.disk_usage(tempfile.gettempdir()).free / 1e9
    if free < gigabytes:
        raise Skipped(f"needs {gigabytes:g} GB under TMPDIR, which has {free:.1f} GB")
    with tempfile.TemporaryDirectory(prefix="skcli-scale-") as folder:
        yield Path(folder)


def cosine(x: str, y: str, k: int) -> float:
    return spectrum(x, y, k) / np.sqrt(spectrum(x, x, k) * spectrum(y, y, k))


def memory_row(work: str, run: Footprint, checked: str) -> Row:
    peak, met = f"{run.peak_bytes / 1e9:.2f} GB at the peak", run.peak_bytes <= PEAK_BYTES
    return Row(
        f"{work}, float32, --memory 2G", duration(run.seconds), checked, peak, "≤ 2.5 GB", met
    )


def fifty_thousand() -> Iterator[Row]:
    count = 50_000
    with scratch(11) as folder:
        reads = random_reads(count)
        fasta, output = write_fasta(folder / "reads.fa", reads), folder / "K.h5"
        run = footprint("kernel", "--algo", "spectrum", "-k", 5, fasta, *BUDGET, "-o", output)
        chance = np.random.default_rng(0).integers(2**31, count**2, 60).tolist()
        stored = skcli.load(output)
        with h5py.File(output) as file:
            for index in [2**31 - 1, 2**31, count**2 - 2, count**2 - 1, *chance]:
                row, column = divmod(index, count)
                value = file["K"][row, column]
                assert value == file["K"][column, row] == stored.rows(row, row + 1)[0, column]
                assert_agree(value, cosine(reads[row], reads[column], 5), 1e-7)
    checked = "oracle agrees on 64 entries from index 2³¹ on"
    yield memory_row("spectrum -k 5, 50,000 × 50,000 random reads", run, checked)


def million_reads() -> Iterator[Row]:
    with scratch(5) as folder:
        reads = (read for part in range(100) for read in random_reads(10_000, part))
        fasta, output = write_fasta(folder / "reads.fa", reads), folder / "F.h5"
        kernel = ["--algo", "spectrum", "-k", 6, "--landmarks", 1000]
        run = footprint("kernel", *kernel, fasta, *BUDGET, "-o", output)
        stored, last = skcli.load(output), random_reads(10_000, 99)[-8:]
        space = stored.space
        features = stored.rows(len(stored.row_ids) - 8, len(stored.row_ids))
        for row, landmark in zip(
            space.positions[::125], space.landmarks.data.strings[::125], strict=True
        ):
            expected = [cosine(read, landmark, 6) for read in last]
            np.testing.assert_allclose(features @ stored.rows(row, row + 1)[0], expected, atol=1e-6)
    checked = "oracle agrees on 64 products"
    yield memory_row("spectrum -k 6, 1,000,000 reads × 1,000 landmarks", run, checked)


def dask() -> Iterator[Row]:
    if usable_cpus() < 2:
        raise Skipped("needs two CPUs")
    proteins = skcli.read(data_path(SCOP)).data.strings
    kernel = make_kernel("subsequence", {"p": 5})
    with scratch(1) as folder:
        fasta = write_fasta(folder / "proteins.fa", proteins[:1500])
        trial = Job(
            kernel, (str(fasta),), str(fasta), settings=make_settings(kernel, "dense", 0, 2)
        )
        count = min(len(proteins), int(1500 * (60 / estimate_job(trial).seconds) ** 0.5))
        job = ["kernel", "--algo", "subsequence", "-p", 5, "--method", "dense", "--threads", 2]
        job.append(write_fasta(fasta, proteins[:count]))
        threads = footprint(*job, "-o", folder / "threads.h5").seconds
        workers = footprint(*job, "--scheduler", "local", "-o", folder / "workers.h5").seconds
        assert_agree(
            skcli.load(folder / "workers.h5").K, skcli.load(folder / "threads.h5").K, 1e-12
        )
    yield Row(
        f"subsequence -p 5, {count:,} proteins, two one-thread Dask workers, with their start",
        duration(workers),
        f"two threads: {duration(threads)}",
        f"{threads / workers:.0%}",
        "≥ 80%",
        threads / workers >= 0.8,
    )


BENCHMARKS = [fifty_thousand, million_reads, dask]
