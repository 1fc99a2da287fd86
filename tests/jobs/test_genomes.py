"""Genomes that are read as a stream, and files that are one record."""

import gzip
import json
import random
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest

import skcli
from skcli.engine import tabling
from skcli.files import source
from skcli.kernels.kmer.tallied import TalliedKernel
from skcli.readers import long_records
from skcli.readers.sequences import fasta
from skcli.records import window_counter
from tests.engine.jobs import write_fasta

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")

SPECTRUM = "--algo", "spectrum", "-k", 4


def bases(length, seed, letters="ACGT"):
    codes = np.random.default_rng(seed).integers(len(letters), size=length)
    return np.frombuffer(letters.encode(), np.uint8)[codes].tobytes().decode()


def wrapped(text, width=70):
    return "\n".join(text[start : start + width] for start in range(0, len(text), width))


@pytest.fixture
def genomes(cli, monkeypatch):
    """Two files of long and short records, with all that a FASTA file may hold."""
    for module in source, long_records:
        monkeypatch.setattr(module, "CHUNK_BYTES", 1 << 14)
    monkeypatch.setattr(window_counter, "_PIECE", 5003)
    first = [
        wrapped(bases(90_000, 1) + "N" * 20_000 + bases(500, 2, "acguRY") + "*"),
        wrapped(bases(300, 3)),
        "",
        bases(40_000, 4) + "\n; a comment\n\n" + wrapped(bases(9000, 5, "ACGT*-.1 ")) + "*\n--",
        wrapped(bases(34_000, 6, "ACGT-")),
    ]
    write_fasta("a.fa", first)
    write_fasta("plain.fa", [wrapped(bases(size, size)) for size in (20_000, 50_000, 20_001)], "b")
    Path("b.fa.gz").write_bytes(gzip.compress(b"A title\n" + Path("plain.fa").read_bytes()))


def contents(path):
    with h5py.File(path) as file:
        arrays = {name: np.asarray(file[name]).tolist() for name in file}
        return arrays, {name: str(file.attrs[name]) for name in ("inputs", "alphabet", "exact")}


@pytest.mark.parametrize(
    "words",
    [
        (*SPECTRUM, "a.fa", "b.fa.gz", "--label-pattern", r"class=(\w)"),
        (*SPECTRUM, "a.fa", "b.fa.gz", "--per-file", "--label-by-file"),
        ("--algo", "mismatch", "-k", 4, "-m", 1, "b.fa.gz", "--against", "a.fa"),
        ("--algo", "gkm", "-g", 4, "-k", 3, "a.fa", "--reverse-complement", "--no-normalize"),
        ("--algo", "spectrum", "-k", 1, "a.fa", "--alphabet", "protein", "--top-k", 2),
    ],
)
def test_a_stream_gives_what_whole_records_do(cli, genomes, words):
    streamed = cli("kernel", *words, "-o", "stream.h5").stderr
    held = cli("kernel", *words, "--method", "sort", "-o", "held.h5").stderr
    assert contents("stream.h5") == contents("held.h5")
    said = streamed.replace("stream.h5", "held.h5").replace("method dense", "method sort")
    assert "method dense" in streamed and said.rpartition(",")[0] == held.rpartition(",")[0]


@pytest.mark.parametrize("more", [(), ("--per-file",)])
def test_shards_of_either_route_merge(cli, genomes, more):
    job = "kernel", *SPECTRUM, "a.fa", "b.fa.gz", *more
    cli(*job, "--shard", "1/2", "-o", "1.h5")
    cli(*job, "--shard", "2/2", "--method", "sort", "-o", "2.h5")
    cli("merge", "1.h5", "2.h5", "-o", "K.h5")
    records = skcli.read("a.fa", "b.fa.gz", per_file=bool(more))
    assert np.array_equal(skcli.load("K.h5").K, skcli.gram(records, algo="spectrum", k=4))
    assert "method dense" in cli(*job, "--dry-run", "-o", "new.h5").stdout


@pytest.mark.parametrize("more", [(), ("--per-file",), ("--reverse-complement",)])
@pytest.mark.parametrize(
    "kernel", [("gapped", "-g", 4, "-k", 3), ("spatial", "-k", 1, "-t", 2, "-d", 4)]
)
def test_gapped_and_spatial_stream_too(cli, genomes, monkeypatch, kernel, more):
    job = "kernel", "--algo", *kernel, "a.fa", "b.fa.gz", "--no-normalize", *more
    with monkeypatch.context() as patched:
        patched.delattr(TalliedKernel, "_count")
        streamed = cli(*job, "-o", "K.h5").stderr
        cli(*job, "--shard", "1/2", "-o", "1.h5")
    monkeypatch.setattr(TalliedKernel, "prefers_tables", lambda *_: False)
    held = cli(*job, "-o", "held.h5").stderr.replace("held.h5", "K.h5")
    assert contents("K.h5") == contents("held.h5")
    assert streamed.rpartition(",")[0] == held.rpartition(",")[0]
    cli(*job, "--shard", "2/2", "-o", "2.h5")
    cli("merge", "1.h5", "2.h5", "-o", "merged.h5")


@pytest.mark.parametrize("seed", range(40))
def test_merged_lines_read_as_single_ones_do(cli, monkeypatch, seed):
    chance = random.Random(seed)
    lines = ["ACGT" * 5] * 30 + [
        "",
        ">id x",
        " >y",
        ";ACGT",
        "AC-GT",
        "A" * 150,
        "é",
        "A>C",
        "#" + "A" * 150,
    ]
    start = chance.choice([">first", "a title, here\nof\n>first", "\n>first"])
    Path("f.fa").write_text("\n".join([start, *chance.choices(lines, k=300)]), "utf-8")
    for module in source, long_records:
        monkeypatch.setattr(module, "CHUNK_BYTES", 64 << seed % 4)
    monkeypatch.setattr(long_records, "LONG_PIECE", 20)
    merged = skcli.read("f.fa", skip_bad=True, format="fasta")
    monkeypatch.setattr(fasta, "merged_lines", source.Source.line_pieces)
    single = skcli.read("f.fa", skip_bad=True, format="fasta")
    assert merged == single and len(merged) > 1


def test_a_fault_after_merged_lines_has_its_line(cli, genomes):
    Path("bad.fa").write_text(f">x\n{wrapped(bases(70_000, 1))}\nAC!GT\n")
    assert "line 1002" in cli("kernel", *SPECTRUM, "bad.fa", "-o", "K.h5", status=1).stderr


def test_records_that_are_not_dna_after_all_are_read_again(cli):
    write_fasta("mixed.fa", [bases(40_000, 1), bases(30_000, 2, "DEFHIK")])
    job = "kernel", "--algo", "spectrum", "-k", 2
    assert "protein" in cli(*job, "mixed.fa", "-o", "K.h5").stderr
    expected = skcli.gram(skcli.read("mixed.fa"), algo="spectrum", k=2, method="sort")
    assert np.array_equal(skcli.load("K.h5").K, expected)
    piped = cli(*job, "-", "-o", "P.h5", stdin=Path("mixed.fa").read_text(), status=2)
    assert "Set --alphabet" in piped.stderr


def test_one_genome_among_many_reads_is_not_made_dense(cli):
    write_fasta("reads.fa", [bases(70_000, 0), *(bases(30, seed) for seed in range(300))])
    said = cli("kernel", "--algo", "spectrum", "-k", 9, "reads.fa", "-o", "K.h5").stderr
    assert "dense" not in said and skcli.load("K.h5").row_self[0] > 69_000


@pytest.mark.parametrize("contigs", [1, 200])
def test_memory_follows_the_counts(cli, contigs):
    write_fasta("big.fa", [wrapped(bases(100_000, 1) * (200 // contigs))] * contigs)
    tracemalloc.start()
    try:
        cli("kernel", *SPECTRUM, "big.fa", "--per-file", "--no-normalize", "-o", "K.h5")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 18e6 and skcli.load("K.h5").K[0, 0] == pytest.approx(2e7**2 / 256, rel=0.01)


def test_counts_that_do_not_fit_are_refused_with_their_size(cli, monkeypatch):
    monkeypatch.setattr(tabling, "_FREE_BYTES", 0)
    write_fasta("big.fa", [bases(40_000, seed) for seed in range(3)])
    refused = cli("kernel", *SPECTRUM, "big.fa", "--memory", "1M", "-o", "K.h5", status=2)
    assert "counts of these records needs" in refused.stderr


@pytest.fixture
def assemblies(cli):
    chance = random.Random(0)
    files = {
        name: [bases(chance.randint(0, 25), chance.getrandbits(9)) for _ in range(5)]
        for name in "xyz"
    }
    for name, contigs in files.items():
        write_fasta(f"{name}.fa", contigs, name)
    return files


@pytest.mark.parametrize(
    "kernel",
    [
        {"algo": "spectrum", "k": 2},
        {"algo": "mismatch", "k": 4, "m": 2, "reverse_complement": True},
        {"algo": "wildcard", "k": 3, "m": 2},
        {"algo": "gapped", "g": 4, "k": 2},
        {"algo": "spatial", "k": 1, "t": 2, "d": 5},
        {"algo": "substring", "decay": 1},
        {"algo": "subsequence", "p": 2, "max_gaps": 3},
    ],
    ids=lambda kernel: kernel["algo"],
)
def test_a_file_is_the_sum_of_its_contigs(cli, assemblies, kernel):
    contigs = [contig for file in assemblies.values() for contig in file]
    summed = skcli.gram(contigs, normalize=False, **kernel).reshape(3, 5, 3, 5).sum(axis=(1, 3))
    words = []
    for name, value in kernel.items():
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        words += [flag] if value is True else [flag, value]
    files = "x.fa", "y.fa", "z.fa"
    said = cli("kernel", *words, *files, "--per-file", "--no-normalize", "-o", "K.h5").stderr
    stored = skcli.load("K.h5")
    assert "unknown" not in said and list(stored.row_ids) == ["x", "y", "z"]
    np.testing.assert_allclose(stored.K, summed, rtol=1e-12)
    found = skcli.gram(skcli.read(*files, per_file=True), normalize=False, **kernel)
    np.testing.assert_allclose(found, summed, rtol=1e-12)
    with h5py.File("K.h5") as file:
        assert [one["records"] for one in json.loads(file.attrs["inputs"])] == [1, 1, 1]


def test_a_model_keeps_the_contigs_of_new_files_apart(cli, assemblies):
    kernel = "--algo", "spatial", "-k", 1, "-t", 2, "-d", 5
    cli("train", *kernel, "x.fa", "y.fa", "--per-file", "--label-by-file", "-o", "model.h5")
    write_fasta("apart.fa", ["NNNNN".join(assemblies["z"])])
    joined = cli("predict", "model.h5", "z.fa", "--per-file").stdout
    assert joined.split()[-1] == cli("predict", "model.h5", "apart.fa").stdout.split()[-1]


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (("--algo", "subsequence", "-p", 2), 2, "Set --max-gaps"),
        (("--algo", "weighted-degree", "-d", 2), 2, "cannot keep a file's sequences apart"),
        (("--algo", "subtree"), 2, "cannot keep a file's sequences apart"),
        ((*SPECTRUM, "--alphabet", "chars"), 1, "only DNA or protein"),
    ],
)
def test_what_cannot_keep_contigs_apart_is_refused(cli, assemblies, words, status, cause):
    assert cause in cli("kernel", *words, "x.fa", "--per-file", "-o", "K.h5", status=status).stderr
