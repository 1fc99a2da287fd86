"""Adding records to a matrix."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import skcli
from scripts.bench.harness import Row, assert_agree, data_path, duration, once, timed
from scripts.bench.inputs import SCOP, write_fasta
from skcli.jobs.job import Job
from skcli.jobs.run import run_job
from skcli.kernels.registry import make_kernel

# A sample. The new entries are 2% of any size, and all else is a smaller share of a larger one.
RECORDS, TARGET = 1010, 0.05


def proteins() -> Iterator[Row]:
    strings = skcli.read(data_path(SCOP)).data.strings
    strings = [strings[i] for i in np.random.default_rng(0).permutation(len(strings))[:RECORDS]]
    known, kernel = round(RECORDS / 1.01), make_kernel("subsequence", {"p": 5})
    with tempfile.TemporaryDirectory() as folder:

        def run(count: int, name: str, extend: str | None = None) -> str:
            source, output = write_fasta(Path(folder, "in.fa"), strings[:count]), f"{folder}/{name}"
            run_job(Job(kernel, (str(source),), output, extend=extend))
            return output

        old = run(known, "old.h5")
        afresh = once(lambda: run(RECORDS, "afresh.h5"))
        extended = timed(lambda: run(RECORDS, "extended.h5", old))
        assert_agree(skcli.load(extended.result).K, skcli.load(afresh.result).K, 1e-12)
    share = extended.seconds / afresh.seconds
    yield Row(
        f"`subsequence -p 5 --extend`, 1% more than {known:,} SCOP proteins, file to file",
        duration(extended.seconds),
        f"afresh: {duration(afresh.seconds)}",
        f"{share:.1%}",
        f"≤ {TARGET:.0%}",
        share <= TARGET,
    )


BENCHMARKS = [proteins]
