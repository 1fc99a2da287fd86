"""The gap-weighted subsequence kernel."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import skcli
from scripts.bench.footprint import footprint, grown
from scripts.bench.harness import (
    Row,
    Timed,
    assert_agree,
    data_path,
    run_peer,
    speedup,
    take_turns,
    timed,
    within,
)
from scripts.bench.inputs import MUSIC, SCOP


def gram(records: Any, **params: Any) -> Any:
    return skcli.gram(records, algo="subsequence", threads=1, **{"p": 5} | params)


def sample(count: int, size: int) -> list[int]:
    return sorted(np.random.default_rng(0).choice(count, size, replace=False).tolist())


def scop(count: int) -> list[str]:
    strings = skcli.read(data_path(SCOP)).data.strings
    return [strings[i] for i in sample(len(strings), count)]


def random_tokens(alphabet: int, length: int, count: int) -> list[str]:
    symbols = np.random.default_rng(alphabet + length).integers(alphabet, size=(count, length))
    return [" ".join(map(str, row)) for row in symbols.tolist()]


def cells(lengths: list[int]) -> float:
    """In the dynamic programmes of a matrix's upper triangle and diagonal."""
    return (sum(lengths) ** 2 + sum(length**2 for length in lengths)) / 2


def proteins() -> Iterator[Row]:
    strings, chosen = scop(300), sample(300, 60)
    subset = [strings[i] for i in chosen]
    ours = timed(lambda: gram(strings, alphabet="chars", min_length=1, normalize=False))
    peer = timed(lambda: run_peer("strkernels_subsequence", subset, 5, 0.5))
    assert_agree(ours.result[np.ix_(chosen, chosen)], peer.result)
    scale = cells(list(map(len, strings))) / cells(list(map(len, subset)))
    yield speedup(
        "`subsequence -p 5 --min-length 1`, 300 SCOP proteins",
        ours.seconds,
        peer.seconds * scale,
        "strkernels (60 proteins, scaled by cells)",
        15,
    )


def music() -> Iterator[Row]:
    records = skcli.read(data_path(MUSIC))[sample(1000, 100)]
    lengths, chosen = [len(text.split()) for text in records.data.strings], sample(100, 24)
    sparse = timed(lambda: gram(records, method="sparse"))
    dense = timed(lambda: gram(records[chosen], method="dense"))
    assert_agree(sparse.result[np.ix_(chosen, chosen)], dense.result, 1e-12)
    yield speedup(
        "`subsequence -p 5 --method sparse`, 100 music records",
        sparse.seconds,
        dense.seconds * cells(lengths) / cells([lengths[i] for i in chosen]),
        "`dense` (24 records, scaled by cells)",
        3,
    )


def in_turns(texts: list[str], variants: dict[str, dict[str, Any]]) -> dict[str, Timed]:
    """A variant that takes three times as long as the best is run only once."""
    works = {name: partial(gram, texts, alphabet="tokens", **one) for name, one in variants.items()}
    # The first call loads modules, which must not count against the first variant.
    gram(["0 1", "1 0"], alphabet="tokens", p=1)
    first = take_turns(works, 1)
    limit = 3 * min(one.seconds for one in first.values())
    return first | take_turns({name: works[name] for name in works if first[name].seconds < limit})


def auto() -> Iterator[Row]:
    for length, count in [(50, 200), (500, 20), (5000, 4)]:
        for alphabet in [4, 20, 50, 100, 1000, 10_000]:
            # Larger alphabets have millions of features a record.
            methods = ["dense", "sparse", *(["features"] if alphabet == 4 else [])]
            results = in_turns(
                random_tokens(alphabet, length, count),
                {method: {"method": method} for method in [*methods, "auto"]},
            )
            for method in methods:
                assert_agree(results[method].result, results["auto"].result, 1e-12)
            best = min(methods, key=lambda method: results[method].seconds)
            work = f"`auto`, p = 5, {count} × {length:,} symbols of {alphabet:,}"
            yield within(work, results["auto"].seconds, results[best].seconds, f"`{best}`", 1.3)


def denormals() -> Iterator[Row]:
    # Matches are far enough apart for sums to decay through the denormal range between them.
    for method, count in [("dense", 4), ("sparse", 24)]:
        results = in_turns(
            random_tokens(3000, 4000, count),
            {str(decay): {"method": method, "decay": decay} for decay in (0.01, 1)},
        )
        work = f"`{method}` at λ = 0.01, {count} × 4,000 symbols of 3,000"
        yield within(work, results["0.01"].seconds, results["1"].seconds, "λ = 1", 1.2)


def growth() -> Iterator[Row]:
    jobs = [
        ("1,000 SCOP proteins", scop(100), scop(1000), []),
        ("the same, `--max-gaps 2`", scop(100), scop(1000), ["--max-gaps", 2]),
        (
            "4 × 20,000 symbols of 1,000",
            random_tokens(1000, 2000, 4),
            random_tokens(1000, 20_000, 4),
            [],
        ),
    ]
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "input.txt"), Path(folder, "K.h5")
        for title, usual, tenfold, options in jobs:
            measured = []
            for texts in (usual, tenfold):
                source.write_text("\n".join(texts))
                command = ["kernel", "--algo", "subsequence", "-p", 5, *options, "--threads", 1]
                measured.append(footprint(*command, source, "-o", output))
            small, large = measured
            yield grown(f"`subsequence -p 5`, {title}, whole process", large, small, "a tenth")


BENCHMARKS = [proteins, music, auto, denormals, growth]
