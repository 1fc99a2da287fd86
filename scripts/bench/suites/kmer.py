"""The gapped, spatial and weighted-degree kernels, neighbourhoods, and audio."""

import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import sparse

import skcli
from scripts.bench.footprint import footprint, grown
from scripts.bench.harness import Row, assert_agree, data_path, duration, timed
from scripts.bench.inputs import CTCF, SCOP, write_fasta
from skcli.records.alphabets import LETTERS
from skcli.runtime.resources import memory_bytes, readable_size


def strings(relative: str) -> list[str]:
    return [text.upper() for text in skcli.read(data_path(relative)).data.strings]


def mutants(sequences: Sequence[str], count: int, alphabet: str) -> list[str]:
    """Copies of the sequences in turn, with 30% of the letters drawn afresh."""
    random = np.random.default_rng(0)
    originals = [sequences[i % len(sequences)] for i in range(count)]
    letters = np.frombuffer("".join(originals).encode(), np.uint8).copy()
    changed = random.random(len(letters), np.float32) < 0.3
    letters[changed] = random.choice(list(LETTERS[alphabet].encode()), changed.sum())
    text, ends = letters.tobytes().decode(), np.cumsum(list(map(len, originals)))
    return [text[end - len(one) : end] for one, end in zip(originals, ends, strict=True)]


def sparse_product(rows: np.ndarray, keys: np.ndarray) -> np.ndarray:
    counts = sparse.csr_array((np.ones(len(keys)), (rows, keys)))
    return (counts @ counts.T).toarray()


def scipy_weighted_degree(codes: np.ndarray, d: int) -> np.ndarray:
    count, length = codes.shape
    keys, total = np.tile(np.arange(length), (count, 1)), np.zeros((count, count))
    for k in range(1, d + 1):
        keys = 4 * keys[:, : length - k + 1] + codes[:, k - 1 :]
        rows = np.repeat(np.arange(count), keys.shape[1])
        total += 2 * (d - k + 1) / (d * (d + 1)) * sparse_product(rows, keys.ravel())
    return total


def scipy_gapped(codes: np.ndarray, g: int, k: int) -> np.ndarray:
    windows = np.lib.stride_tricks.sliding_window_view(codes, g, axis=1)
    places = 4 ** np.arange(k)
    keys = np.sort(np.stack([windows[..., c] @ places for c in combinations(range(g), k)], -1))
    first = np.diff(keys, prepend=-1) > 0
    return sparse_product(np.nonzero(first)[0], keys[first])


def scipy_spatial(codes: np.ndarray, d: int) -> np.ndarray:
    """For three probes of one symbol."""
    keys = []
    for number, (a, b) in enumerate(np.ndindex(d, d)):
        n = codes.shape[1] - a - b - 2
        probes = codes[:, :n], codes[:, a + 1 : a + 1 + n], codes[:, -n:]
        keys.append(64 * number + 16 * probes[0] + 4 * probes[1] + probes[2])
    table = np.hstack(keys)
    return sparse_product(np.repeat(np.arange(len(table)), table.shape[1]), table.ravel())


def against_scipy() -> Iterator[Row]:
    sites = [site for site in strings(CTCF) if set(site) <= set("ACGT")][:500]
    codes = np.array([["ACGT".index(letter) for letter in site] for site in sites])
    for algo, params, baseline in [
        ("gapped", {"g": 8, "k": 5}, partial(scipy_gapped, codes, 8, 5)),
        ("spatial", {"k": 1, "t": 3, "d": 5}, partial(scipy_spatial, codes, 5)),
        ("weighted-degree", {"d": 8}, partial(scipy_weighted_degree, codes, 8)),
    ]:
        ours = timed(partial(skcli.gram, sites, algo=algo, normalize=False, threads=1, **params))
        theirs = timed(baseline)
        assert_agree(ours.result, theirs.result)
        flags = " ".join(f"-{name} {value}" for name, value in params.items())
        yield Row(
            f"`{algo} {flags}`, {len(sites)} CTCF sites",
            duration(ours.seconds),
            f"NumPy counts and SciPy sparse products: {duration(theirs.seconds)}",
            f"{theirs.seconds / ours.seconds:.1f}×",
        )


def growth() -> Iterator[Row]:
    proteins, sites = strings(SCOP)[:7000], mutants(strings(CTCF), 7000, "dna")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for options, noun, sequences in [
            ("gapped -g 6 -k 4", "proteins", proteins),
            ("spatial -k 1 -t 3 -d 3", "proteins", proteins),
            ("weighted-degree -d 20", "sites of 100 bp", sites),
        ]:
            command = ["kernel", "--algo", *options.split(), "--threads", 1, "-o", folder / "K.h5"]
            small, large = (
                footprint(*command, write_fasta(folder / "in.fasta", part))
                for part in (sequences[::10], sequences)
            )
            yield grown(f"`{options}`, 7,000 {noun}, whole process", large, small, "700")


def unlabeled_set() -> Iterator[Row]:
    unlabeled, memory = mutants(strings(SCOP), 100_000, "protein"), "300M"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = f"--algo mismatch -k 5 -m 1 --top-neighbors 5 --memory {memory} --threads 1"
        command = ["kernel", *options.split(), data_path("ding-dubchak/train.fasta")]
        command += ["-o", folder / "K.h5", "--unlabeled"]
        small, large = (
            footprint(*command, write_fasta(folder / "unlabeled.fasta", part))
            for part in (unlabeled[:10_000], unlabeled)
        )
    work = f"`{options}`, 311 proteins and 100,000 unlabelled mutants of SCOP"
    row, limit = grown(work, large, small, "10,000"), memory_bytes(memory)
    target = f"whole process ≤ {readable_size(limit)}"
    yield Row(work, row.ours, row.baseline, row.measured, target, large.peak_bytes <= limit)


def audio() -> Iterator[Row]:
    import soundfile

    speech = np.hstack([soundfile.read(f)[0] for f in sorted(data_path("fsdd").glob("*.wav"))])
    random, results = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as name:
        path = Path(name, "long.wav")
        for minutes in (24, 240):
            with soundfile.SoundFile(path, "w", 8000, 1) as sound:
                for _ in range(minutes):
                    minute = np.resize(np.roll(speech, random.integers(len(speech))), 60 * 8000)
                    sound.write(minute * random.uniform(0.3, 1))
            results.append(footprint("quantize", path, "--threads", 1, "-o", Path(name, "out.txt")))
    small, large = results
    row = grown("`quantize`, one file of 4 hours at 8 kHz, new codebook", large, small, "24 min")
    flat = large.peak_bytes <= 1.1 * small.peak_bytes
    yield Row(row.work, row.ours, row.baseline, row.measured, "≤ 1.1× memory", flat)


BENCHMARKS = [against_scipy, growth, unlabeled_set, audio]
