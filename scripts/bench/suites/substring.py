"""The substring kernel, and prediction and scanning with its models."""

import os
import re
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import skcli
from scripts.bench.footprint import Footprint, grown
from scripts.bench.harness import (
    Row,
    Skipped,
    assert_agree,
    data_path,
    speedup,
    timed,
    within,
)
from scripts.bench.inputs import CTCF, SCOP
from scripts.bench.peers.kernlab import as_kernlab_reads, exponential_kernel
from skcli.engine.options import Finish
from skcli.kernels.base import Settings
from skcli.kernels.registry import make_kernel
from skcli.learn.models.fitted import Fitted
from skcli.learn.models.model import Model
from skcli.learn.models.scanning import Sliding, scan_pieces
from skcli.learn.svm import Svm
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli.runtime.resources import readable_size

STATUS = Path("/proc/self/status")
TEXTS = {"random DNA": "ACGT", "random protein": "ACDEFGHIKLMNPQRSTVWY", "all one letter": "A"}


def gram(records: Any, **options: Any) -> np.ndarray:
    return skcli.gram(records, algo="substring", threads=1, **options)


def random_text(letters: str, length: int, seed: int = 0) -> str:
    codes = np.frombuffer(letters.encode(), np.uint8)
    return np.random.default_rng(seed).choice(codes, length).tobytes().decode()


def scop() -> list[str]:
    """Shuffled, so that any first few are a fair sample."""
    strings = skcli.read(data_path(SCOP)).data.strings
    return [strings[i] for i in np.random.default_rng(0).permutation(len(strings))]


def peak_bytes(work: Callable[[], Any]) -> int:
    """Of NumPy's arrays, in which the extensions keep all but a few bytes a symbol."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def against_kernlab() -> Iterator[Row]:
    files = [data_path(f"ding-dubchak/{part}.fasta") for part in ("train", "test")]
    proteins = skcli.read(files).data.strings
    theirs = timed(lambda: exponential_kernel(proteins, 0.75))
    records = as_kernlab_reads(proteins)
    for method in ("auto", "suffix-tree"):
        options = {"alphabet": "chars", "normalize": False, "method": method}
        ours = timed(lambda options=options: gram(records, **options))
        assert_agree(ours.result, theirs.result)
        row = speedup(
            f"`substring`, {len(proteins)} proteins", ours.seconds, theirs.seconds, "kernlab", 30
        )
        pairwise = Row("The same, `--method suffix-tree`", row.ours, row.baseline, row.measured)
        yield row if method == "auto" else pairwise


def long_pairs() -> Iterator[Row]:
    for name, letters in TEXTS.items():
        long = [random_text(letters, 1_000_000, seed) for seed in (0, 1)]
        short = [text[:100_000] for text in long]
        assert_agree(gram(short), gram(short, method="joint-tree"), 1e-12)
        small, large = (timed(lambda pair=pair: gram(pair)).seconds for pair in (short, long))
        work = f"One pair of 1,000,000 symbols, {name}"
        yield within(work, large, 10 * small, "ten pairs of 100,000", 3)


def resident_bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", STATUS.read_text())[0])


def tree_peak(letters: str, size: int) -> int:
    """How far a fresh process grows while it builds and weighs one record's tree."""
    data = assemble(as_records([random_text(letters, size)], "sequences")).data
    kernel = make_kernel("substring", {})
    STATUS.with_name("clear_refs").write_text("5")
    before = resident_bytes("VmRSS")
    kernel.scorer(data, Settings()).expansion(np.ones((1, 1)))
    return resident_bytes("VmHWM") - before


def structure_memory() -> Iterator[Row]:
    if not STATUS.exists():
        raise Skipped("needs Linux's /proc to measure resident memory")
    size = 1_000_000
    # Every array is mapped afresh in small pages, so none hides in freed heap or is rounded up.
    plain = {"MALLOC_MMAP_THRESHOLD_": "65536", "NUMPY_MADVISE_HUGEPAGE": "0"}
    # Two letters give the most nodes that a text can have.
    for name, letters in (TEXTS | {"two letters": "AC"}).items():
        with patch.dict(os.environ, plain), ProcessPoolExecutor(1, get_context("spawn")) as pool:
            peak = pool.submit(tree_peak, letters, size).result()
        work, each = f"Peak of the weighted suffix tree, {size:,} symbols, {name}", peak / size
        yield Row(work, readable_size(peak), "", f"{each:.1f} B a symbol", "≤ 48", each <= 48)


def model_of(support: list[str]) -> Model:
    """Every record is a support vector, which fitting would not guarantee."""
    records = as_records(support, "sequences")
    svm = Svm(("-", "+"), np.random.default_rng(0).normal(size=(len(support), 1)), np.zeros(1))
    kernel, alphabet = make_kernel("substring", {}), assemble(records).alphabet
    return Model(Fitted(kernel, Finish(), alphabet, records, svm, True, 0), threads=1)


def prediction() -> Iterator[Row]:
    proteins = scop()
    test, seconds = proteins[6000:], []
    for count in (600, 6000):
        model = model_of(proteins[:count])
        expected = model.fitted.svm.scores(gram(test[:20], against=proteins[:count]))
        assert_agree(model.predict(test[:20]).scores, expected)
        seconds.append(timed(lambda model=model: model.predict(test)).seconds)
    work = f"`predict` on {len(test):,} proteins, 6,000 support vectors"
    yield within(work, seconds[1], seconds[0], "600 support vectors", 3)


def scanning() -> Iterator[Row]:
    records = skcli.read(data_path(CTCF), label_pattern="(.+)")
    text = "".join(skcli.read(data_path("dna-tfbs/CTCF.test.fasta")).data.strings)
    gkm = {"algo": "gkm", "g": 10, "k": 6, "reverse_complement": True}
    for options, length, sampled in [({"algo": "substring"}, len(text), 5000), (gkm, 20_000, 100)]:
        model = skcli.train(records[:: 1 if length == len(text) else 4], threads=1, **options)
        count = length - 199
        starts = np.random.default_rng(0).choice(count, sampled, replace=False)
        windows = [text[start : start + 200] for start in starts]
        ours = timed(lambda m=model, n=length: m.scan([text[:n]], window=200))
        alone = timed(lambda m=model, w=windows: m.predict(w))
        np.testing.assert_allclose(ours.result[0].scores[starts], alone.result.scores, atol=1e-10)
        work = f"`scan` with `{options['algo']}`, window 200, step 1, {length:,} bases"
        name = f"`predict` on each window, scaled from {sampled:,}"
        yield speedup(work, ours.seconds, alone.seconds * count / sampled, name, 10)


def growth() -> Iterator[Row]:
    proteins = scop()
    model = model_of([random_text("ACGT", 100, seed) for seed in range(1000)])
    long = random_text("ACGT", 1_500_000)

    def scan(length: int) -> None:
        for _ in scan_pieces(model.predictor, [(True, "1"), (False, long[:length])], Sliding(200)):
            pass

    jobs = [
        ("`substring`, {:,} proteins", 700, lambda n: gram(proteins[:n])),
        ("`scan`, {:,} bases", 150_000, scan),
    ]
    for title, usual, job in jobs:
        small, large = (
            Footprint(timed(partial(job, n)).seconds, peak_bytes(partial(job, n)))
            for n in (usual, 10 * usual)
        )
        yield grown(title.format(10 * usual), large, small, "a tenth")


BENCHMARKS = [against_kernlab, long_pairs, structure_memory, prediction, scanning, growth]
