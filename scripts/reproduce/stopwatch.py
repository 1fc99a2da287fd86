"""The time of one method on one thread, without reading, normalising or writing."""

import functools
import time
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import skcli
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.hamming import tolerance
from skcli.kernels.registry import make_kernel
from skcli.records.dataset import Dataset, assemble
from skcli.records.sequences import Alphabet, Sequences
from skcli.runtime.arrays import offsets_of
from skcli.runtime.thread_pool import ThreadPool

_MOST_RUNS = 5
_ENOUGH_SECONDS = 0.2
MEMORY = 1 << 32


def prepare(sequences: Sequences, method: str, algo: str, **params: Any) -> Prepared:
    count = len(sequences)
    dataset = Dataset(sequences, [str(number) for number in range(count)], count, True)
    return make_kernel(algo, params).prepare(dataset, Settings(method, memory=MEMORY))


def seconds(sequences: Sequences, method: str, algo: str, **params: Any) -> float:
    """The least processor time of a few runs, for the whole matrix."""
    records, times = range(len(sequences)), []
    # A first, tiny run imports what the method needs, BLAS included, before threads are limited.
    # With large m, a sample of so few windows could put K(x, x) below zero.
    mild = params | {"m": 1} if method == "sample" else params
    prepare(random_strings(2, 32, 2), method, algo, **mild).self_similarities(range(2))
    with threadpool_limits(1):
        while len(times) < _MOST_RUNS and sum(times) < _ENOUGH_SECONDS:
            tolerance._recent.clear()  # Each run pays for its pilot.
            start = time.process_time()
            prepared = prepare(sequences, method, algo, **params)
            prepared.self_similarities(records)
            prepared.block(records, records, ThreadPool())
            times.append(time.process_time() - start)
    return min(times)


def random_strings(count: int, length: int, symbols: int) -> Sequences:
    codes = np.random.default_rng(0).integers(symbols, size=count * length, dtype=np.int32)
    alphabet = Alphabet("tokens", tuple(map(str, range(symbols))), symbols)
    return Sequences(codes, offsets_of([length] * count), alphabet)


@functools.cache
def _encoded(paths: tuple[Path, ...], alphabet: str) -> Sequences:
    return assemble(skcli.read(*paths), None, alphabet).data


def real_strings(data: Path, spec: dict[str, Any]) -> Sequences:
    """A seeded sample of `records` records, over the alphabet of all of them."""
    sequences = _encoded(tuple(data / name for name in spec["input"]), spec.get("alphabet", "auto"))
    chosen = np.random.default_rng(0).permutation(len(sequences))[: spec.get("records")]
    return sequences.take(np.sort(chosen))


def duration(seconds: float) -> str:
    value, unit = (seconds, "s") if seconds >= 1 else (1000 * seconds, "ms")
    return f"{rounded(value)} {unit}"


def rounded(value: float) -> str:
    """Two significant digits, without an exponent."""
    value = float(f"{value:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:g}"
