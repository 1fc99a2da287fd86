"""LS-GKM's job on Nanog, type 2 at (11, 7, 3), against our own route through the kernel matrix."""

import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import skcli
from scripts.bench.footprint import Footprint, footprint, grown
from scripts.bench.harness import (
    Row,
    Skipped,
    Timed,
    data_path,
    duration,
    once,
    run_peer,
    speedup,
    timed,
    within,
)
from scripts.bench.inputs import random_reads, write_fasta
from skcli.kernels.base import Settings
from skcli.kernels.hamming.gkm import Gkm
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.learn.models.model import Model
from skcli.learn.svm import fit_classifier
from skcli.runtime.resources import readable_size

TRAINING = ("gkm-nanog/positives_train.fa.gz", "gkm-nanog/negatives_train.fa.gz")
MODEL = "gkm-nanog/lsgkm_defaultsettings_t2.model.txt.gz"
LENGTH = 200


@cache
def _texts(*names: str) -> list[str]:
    texts: Any = skcli.read([data_path(name) for name in names]).data
    return list(texts.strings)


def _balanced(count: int) -> list[str]:
    return [text for name in TRAINING for text in _texts(name)[: count // 2]]


@cache
def _model() -> Model:
    return skcli.load_model(data_path(MODEL), threads=1)


def _trained(folder: str, *files: Path) -> Footprint:
    flags = ["--algo", "gkm-svm", "--label-by-file", "--threads", "1", "--quiet"]
    return footprint("train", *flags, *files, "-o", Path(folder, "model.h5"))


def _memory(work: str, found: Footprint, most: int) -> Row:
    peak = readable_size(found.peak_bytes)
    return Row(work, peak, "", peak, f"< {most // 10**6:,} MB", found.peak_bytes < most)


def _peer(job: str, texts: list[str]) -> Timed:
    try:
        found = run_peer("gkmsvm_lite", job, texts, str(data_path(MODEL))).result
    except RuntimeError as error:
        raise Skipped(str(error)) from error
    return Timed(found[1:], found[0])


def _beside(work: str, ours: float, theirs: float, name: str) -> Row:
    return Row(work, duration(ours), f"{name}: {duration(theirs)}", f"{theirs / ours:,.0f}×")


def _planted(seed: int, motifs: list[str]) -> list[str]:
    """50,000 random records of 300 bases. Two in three hold one of the motifs."""
    random, texts = np.random.default_rng(seed), random_reads(50_000, seed, 300)
    for index, place in enumerate(random.integers(0, 280, len(texts)).tolist()):
        if motifs and index % 3:
            motif, text = motifs[index // 3 % len(motifs)], texts[index]
            texts[index] = text[:place] + motif + text[place + len(motif) :]
    return texts


def train() -> Iterator[Row]:
    count, subset = len(_texts(*TRAINING)), _balanced(3000)

    def through_the_matrix() -> None:
        matrix = skcli.gram(subset, algo="gkm-svm", threads=1)
        fit_classifier(matrix, [str(2 * index // len(subset)) for index in range(len(subset))])

    with tempfile.TemporaryDirectory() as folder:
        nanog = _trained(folder, *map(data_path, TRAINING))
        records = _texts("gkm-nanog/positives_test.fa", "gkm-nanog/negatives_test.fa")
        ours = skcli.load_model(Path(folder, "model.h5")).predict(records).scores
        np.testing.assert_allclose(ours, _model().predict(records).scores, atol=1e-3)
        baseline = once(through_the_matrix).seconds * (count / len(subset)) ** 2
        name = f"the matrix, scaled from {len(subset):,} records"
        yield speedup(
            f"Train on {count:,} records, whole process", nanog.seconds, baseline, name, 10
        )
        yield _memory("Its memory", nanog, 300 * 10**6)
        motifs = ["CATTGTTATGCAAAT", "TGAGTCAGCA", "AGATAAGA", "CCACCAGGGGGCG"]
        large = _trained(
            folder,
            write_fasta(Path(folder, "positives.fa"), _planted(1, motifs)),
            write_fasta(Path(folder, "negatives.fa"), _planted(2, [])),
        )
    yield within("Train on 100,000 of 300 bases", large.seconds, nanog.seconds, "Nanog", 20)
    yield _memory("Its memory", large, 10**9)
    few = _balanced(400)
    theirs = _peer("train", few).seconds * (count / len(few)) ** 2
    yield _beside("Train on Nanog", nanog.seconds, theirs, f"gkmsvm-lite, scaled from {len(few)}")


def predict() -> Iterator[Row]:
    # A new model, since an earlier benchmark may have built the shared one's table.
    model = Model(_model().fitted, threads=1)
    records = skcli.read([data_path(name) for name in TRAINING])
    fitted, few = model.fitted, records[:300]
    setup = once(lambda: model.predict(few))
    ours = timed(lambda: model.predict(records))
    block = once(lambda: skcli.gram(few, against=fitted.reference, algo="gkm-svm", threads=1))
    np.testing.assert_allclose(setup.result.scores, fitted.svm.scores(block.result), atol=1e-10)
    work = f"Predict {len(records):,} records, after {duration(setup.seconds)} for the table"
    baseline = block.seconds * len(records) / len(few)
    yield speedup(work, ours.seconds, baseline, f"the matrix, scaled from {len(few)}", 2000)
    theirs = _peer("predict", _texts(*TRAINING)[:4])
    np.testing.assert_allclose(theirs.result, ours.result.scores[:4, 0], atol=1e-3)
    scaled = theirs.seconds * len(records) / 4
    yield _beside("The same", ours.seconds, scaled, "gkmsvm-lite, scaled from 4")


def explain() -> Iterator[Row]:
    model, texts = _model(), _texts(*TRAINING)
    setup = once(lambda: model.explain(texts[:2]))
    ours = timed(lambda: model.explain(texts))
    work = f"Explain {len(texts):,} records, after {duration(setup.seconds)} for the tables"
    # The route that every k-mer kernel has without a table, with the same window and cut-off.
    predictor, kernel = model.predictor, Gkm(g=11, k=8, reverse_complement=True)
    scorer = KmerKernel.scorer(kernel, predictor.reference, Settings())
    assert scorer is not None
    expansion, few = (
        scorer.expansion(predictor.svm.coefficients),
        predictor.reference.span(range(2)),
    )
    baseline = once(lambda: expansion.shares(few)).seconds * len(texts) / len(few)
    name = "gkm -g 11 -k 8 against every support vector, scaled from 2"
    yield speedup(work, ours.seconds, baseline, name, 2000)
    untabled = Model(model.fitted, threads=1, memory="16M")
    untabled.explain(texts[:1])
    pairs = once(lambda: untabled.explain(texts[:10]))
    np.testing.assert_allclose(pairs.result.hypothetical, ours.result.hypothetical[:10], atol=1e-12)
    scaled = pairs.seconds * len(texts) / 10
    yield _beside("The same", ours.seconds, scaled, "the search for close pairs, scaled from 10")
    theirs = _peer("explain", texts[:1])
    yield _beside(
        "The same", ours.seconds, theirs.seconds * len(texts), "gkmsvm-lite, scaled from 1"
    )


def _chromosome(folder: str, length: int) -> tuple[Path, str]:
    """Real sequence, with its repeats, in lines of 60."""
    text = "".join(_texts(*TRAINING))
    text, path = (text * (length // len(text) + 1))[:length], Path(folder, f"chr{length}.fa")
    with path.open("w") as stream:
        stream.write(">chr\n")
        stream.writelines(f"{text[start : start + 60]}\n" for start in range(0, length, 60))
    return path, text


def scan() -> Iterator[Row]:
    flags = "--threads", 1, "--quiet", "-o", "/dev/null"
    with tempfile.TemporaryDirectory() as folder:
        model, (path, text) = Path(folder, "model.h5"), _chromosome(folder, 50_000_000)
        _model().save(model)

        def predicted(step: int, count: int) -> float:
            starts = range(0, len(text) - LENGTH + 1, step)[:count]
            windows = write_fasta(
                Path(folder, "windows.fa"), (text[i : i + LENGTH] for i in starts)
            )
            return footprint("predict", model, windows, *flags).seconds

        def scanned(chromosome: Path, step: int) -> Footprint:
            return footprint("scan", model, chromosome, "--window", LENGTH, "--step", step, *flags)

        start_up, most = predicted(1, 1), 250_000
        for step in (1, 10, 50, 200, 1000):
            count, ours = (len(text) - LENGTH) // step + 1, scanned(path, step)
            baseline = start_up + (predicted(step, most) - start_up) * max(1, count / most)
            name = "predict on its windows" + f", scaled from {most:,}" * (count > most)
            yield within(f"Scan 50 Mb at step {step:,}", ours.seconds, baseline, name, 1)
            if step == 10:
                short = scanned(_chromosome(folder, 5_000_000)[0], step)
                yield grown("Scan 50 Mb at step 10", ours, short, "5 Mb")


BENCHMARKS = (train, predict, explain, scan)
