"""Spectrum, mismatch and gkm, through `auto`, against SciPy, scikit-learn, FastSK and the trie."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import skcli
from scripts.bench import scipy_mismatch
from scripts.bench.footprint import Footprint, footprint, grown
from scripts.bench.harness import (
    Row,
    Timed,
    assert_agree,
    data_path,
    once,
    run_peer,
    speedup,
    take_turns,
    timed,
    warm,
    within,
)
from scripts.bench.inputs import MUSIC, SCOP
from skcli.engine.driver import compute_array
from skcli.engine.gram import Gram
from skcli.engine.options import Finish, make_settings
from skcli.engine.plan import Plan
from skcli.kernels.registry import make_kernel
from skcli.records.dataset import Dataset, assemble
from skcli.records.sequences import Alphabet, Sequences

_WRITE_ONLY = """
import sys, h5py, numpy
with h5py.File(sys.argv[1], "w") as file:
    file["K"] = numpy.full((int(sys.argv[2]),) * 2, 0.5)
"""


@cache
def _dataset(name: str) -> Dataset[Sequences]:
    return assemble(skcli.read(data_path(name)))


def _some(total: int, count: int) -> Any:
    return np.sort(np.random.default_rng(0).choice(total, count, replace=False))


def _subset(dataset: Dataset[Sequences], chosen: Any) -> Dataset[Sequences]:
    ids = [dataset.ids[i] for i in chosen]
    return replace(dataset, data=dataset.data.take(chosen), ids=ids, reference_count=len(ids))


def _gram(dataset: Dataset[Sequences], algo: str, method: str = "auto", **params: int) -> Gram:
    kernel = make_kernel(algo, params)
    settings = make_settings(kernel, method, threads=1)
    return Gram(kernel, dataset, settings, Finish(normalize=False))


def _mismatch(dataset: Dataset[Sequences], k: int, m: int, method: str = "auto") -> Any:
    return compute_array(Plan(_gram(dataset, "mismatch", method, k=k, m=m)))


def _against_scipy(label: str, name: str, count: int, k: int, m: int, target: float) -> Row:
    dataset = _dataset(name)
    chosen = _some(len(dataset), count)
    theirs = scipy_mismatch.mismatch(dataset.data.take(chosen), k, m)
    ours = timed(partial(_mismatch, dataset, k, m))
    assert_agree(ours.result[np.ix_(chosen, chosen)], theirs.matrix, 0)
    seconds = theirs.seconds_at(len(dataset.data.symbols) / dataset.data.sizes()[chosen].sum())
    baseline = f"SciPy products, scaled from {count} records"
    return speedup(f"`mismatch` ({k},{m}), {label}", ours.seconds, seconds, baseline, target)


def scop() -> Iterator[Row]:
    yield _against_scipy("SCOP", SCOP, 1000, 5, 1, 15)
    yield _against_scipy("SCOP", SCOP, 700, 5, 2, 30)
    yield _against_scipy("SCOP", SCOP, 500, 10, 2, 15)


def music() -> Iterator[Row]:
    for m in (1, 2):
        yield _against_scipy("music", MUSIC, 200, 5, m, 10)


def fastsk() -> Iterator[Row]:
    # FastSK has no unknown letters, so for proteins both sides take every letter as it stands.
    for name, alphabet, k in [("scop-fastsk/1.1", "chars", 5), ("dna-tfbs/CTCF", "dna", 6)]:
        texts = [text.upper() for text in skcli.read(data_path(f"{name}.train.fasta")).data.strings]
        ours = timed(
            partial(skcli.gram, texts, algo="gkm", g=10, k=k, alphabet=alphabet, threads=1)
        )
        shares, seconds = [], []
        for count in (len(texts) // 16, len(texts) // 4):
            chosen = _some(len(texts), count)
            theirs = run_peer("fastsk_gkm", [texts[i] for i in chosen], 10, k)
            assert_agree(ours.result[np.ix_(chosen, chosen)], theirs.result)
            shares.append(sum(len(texts[i]) for i in chosen) / sum(map(len, texts)))
            seconds.append(theirs.seconds)
        # It sorts every window and visits every pair in a bucket: a·n + b·n².
        whole = np.linalg.solve([[share, share**2] for share in shares], seconds).sum()
        baseline = "exact FastSK, scaled from 1/16 and 1/4 of the records"
        yield speedup(f"`gkm -g 10 -k {k}`, {name} train", ours.seconds, whole, baseline, 25)


def spectrum() -> Iterator[Row]:
    from sklearn.feature_extraction.text import CountVectorizer

    def vectorised(texts: list[str], k: int) -> Any:
        vectoriser = CountVectorizer(
            analyzer="char", ngram_range=(k, k), lowercase=False, dtype=np.float64
        )
        counts = vectoriser.fit_transform(texts)
        return (counts @ counts.T).toarray()

    texts = skcli.read(data_path(SCOP)).data.strings
    options = {"algo": "spectrum", "alphabet": "chars", "normalize": False, "threads": 1}
    for k in (3, 5):
        ours = timed(partial(skcli.gram, texts, k=k, **options))
        theirs = once(partial(vectorised, texts, k))
        assert np.array_equal(ours.result, theirs.result)
        yield speedup(f"`spectrum -k {k}`, SCOP", ours.seconds, theirs.seconds, "scikit-learn", 5)


def whole_process() -> Iterator[Row]:
    # As after an installation: otherwise each process may compile the sources again.
    compileall.compile_dir(Path(skcli.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "K.h5")

        def process(*arguments: Any) -> Timed:
            output.unlink(missing_ok=True)
            return once(partial(subprocess.run, [sys.executable, *map(str, arguments)], check=True))

        count = len(_dataset(SCOP))
        job = ["kernel", "--algo", "spectrum", "-k", 3, "--threads", 1, "--quiet"]
        sides = {
            "theirs": partial(warm, partial(process, "-c", _WRITE_ONLY, output, count)),
            "ours": partial(
                warm, partial(process, "-m", "skcli", *job, data_path(SCOP), "-o", output)
            ),
        }
        theirs, ours = take_turns(sides).values()
        assert skcli.load(output).K.shape == (count, count)
    work = "`spectrum -k 3`, SCOP, whole process"
    yield within(work, ours.seconds, theirs.seconds, "only writing with h5py", 2)


def trie() -> Iterator[Row]:
    dataset = _dataset(SCOP)
    part = _subset(dataset, _some(len(dataset), 80))
    theirs = once(partial(_mismatch, part, 5, 2, "trie"))
    ours = timed(partial(_mismatch, part, 5, 2))
    assert_agree(ours.result, theirs.result, 0)
    yield speedup("`mismatch` (5,2), 80 proteins", ours.seconds, theirs.seconds, "`trie`", 128)


def _random_strings(count: int, length: int, size: int) -> Dataset[Sequences]:
    symbols = np.random.default_rng(0).integers(size, size=count * length, dtype=np.int32)
    alphabet = Alphabet("tokens", tuple(map(str, range(size))), size)
    sequences = Sequences(symbols, np.arange(count + 1) * length, alphabet)
    return Dataset(sequences, list(map(str, range(count))), count, square=True)


def alphabets() -> Iterator[Row]:
    # Records like the music data's, and strings as long as those of Kuksa et al.
    for count, length in [(500, 2000), (10, 100_000)]:
        sides = {
            size: partial(_mismatch, _random_strings(count, length, size), 5, 2)
            for size in (1024, 100_000)
        }
        small, large = (one.seconds for one in take_turns(sides).values())
        work = f"`mismatch` (5,2), {count} random strings of {length:,}, alphabet 100,000"
        row = within(work, large, small, "alphabet 1,024", 1.5)
        yield replace(row, target="within 1.5×", met=max(large / small, small / large) <= 1.5)


def growth() -> Iterator[Row]:
    texts = skcli.read(data_path(SCOP)).data.strings
    jobs = ["spectrum -k 3", "mismatch -k 5 -m 2", "approx-mismatch -k 12 -m 6 --method sample"]
    with tempfile.TemporaryDirectory() as folder:

        def run(job: str, count: int) -> Footprint:
            path = Path(folder, "proteins.txt")
            path.write_text("".join(f"{texts[i]}\n" for i in _some(len(texts), count)))
            output = Path(folder, "K.h5")
            return footprint("kernel", "--algo", *job.split(), "--threads", 1, path, "-o", output)

        for job, count in zip(jobs, (700, 700, 40), strict=True):
            usual, tenfold = run(job, count), run(job, 10 * count)
            yield grown(f"`{job}`, {10 * count:,} proteins", tenfold, usual, f"{count} proteins")


BENCHMARKS = [scop, music, fastsk, spectrum, whole_process, trie, alphabets, growth]
