"""Refits skcli/kernels/unit_costs.py to this machine, and prints the old and new values.

Each case is one method on seeded random records. Its predicted time is, piece by piece, linear in
the constants, so nudging each in turn shows its share. Constants that the cases cannot tell apart
keep their ratio, and those that no case uses stay as they are. --write edits the file.
"""

import argparse
import inspect
import math
import re
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits

from skcli.engine.request import Request
from skcli.errors import SkcliWarning
from skcli.kernels import unit_costs
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool

# How strongly a constant is drawn to its old value, against one case's error.
_INERTIA = 0.3
Case = tuple[str, dict[str, Any], str, list[Any]]


def cases() -> Iterator[Case]:
    random = np.random.default_rng(0)

    def texts(letters: str, count: int, length: int) -> list[str]:
        return ["".join(row) for row in random.choice(list(letters), (count, length))]

    def tree(depth: int) -> str:
        below = [tree(depth - 1) for _ in range(random.integers(1, 4))] if depth else ["w"]
        return f"({random.choice(list('ABC'))} {' '.join(below)})"

    proteins, dna = texts("ACDEFGHIKLMNPQRSTVWY", 600, 200), texts("ACGT", 600, 150)
    tokens = random.integers(0, 1000, (200, 1000)).tolist()
    for records in (proteins, dna, tokens):
        for k, m in [(5, 1), (5, 2), (8, 2), (10, 5)]:
            for method in ("scan", "sort"):
                yield "mismatch", {"k": k, "m": m}, method, records[: 200 if k == 10 else None]
        for k, m in [(12, 1), (16, 2), (20, 3)]:
            yield "mismatch", {"k": k, "m": m}, "filter", records
        for method in ("dense", "sparse"):
            for p in (3, 8):
                yield "subsequence", {"p": p}, method, [one[:200] for one in records[:40]]
        for method in ("suffix-tree", "joint-tree"):
            yield "substring", {}, method, records[:150]
    for records in (proteins, dna):
        yield "approx-mismatch", {"k": 10, "m": 7, "tolerance": 2e-3}, "polynomial", records
        yield "mismatch", {"k": 4, "m": 1}, "trie", records[:100]
        yield "gapped", {"g": 6, "k": 4}, "count", records
        yield "weighted-degree", {"d": 8}, "scan", records * 4
    for depth in (3, 5):
        yield "subset-tree", {}, "productions", [tree(depth) for _ in range(400)]
    for size in (20, 60):
        graphs = [nx.random_regular_graph(3, size, seed) for seed in range(100)]
        for graph in graphs:
            nx.set_node_attributes(graph, {n: random.choice(list("CNO")) for n in graph}, "label")
        yield "walk", {"max_length": 8}, "product", graphs


def constants() -> list[tuple[type, str]]:
    groups = [group for _, group in inspect.getmembers(unit_costs, inspect.isclass)]
    return [(group, name) for group in groups for name in vars(group) if name.isupper()]


def scaled(value: Any, factor: float) -> Any:
    return tuple(one * factor for one in value) if isinstance(value, tuple) else value * factor


def observe(case: Case) -> tuple[float, Floats]:
    """The seconds that one block took, and those that each constant predicts."""
    algo, params, method, objects = case
    kernel, settings = make_kernel(algo, params), Settings(method)
    dataset = Request(kernel).computation(as_records(objects, kernel.takes)).dataset
    everything = dataset.columns

    def prepare() -> Prepared:
        prepared = kernel.prepare(dataset, settings)
        prepared.self_similarities(everything)
        return prepared

    prepared, times = prepare(), []
    for _ in range(3):
        started = time.perf_counter()
        prepared.block(everything, everything, ThreadPool())
        times.append(time.perf_counter() - started)
    predicted, shares = prepared.block_seconds(everything, everything), []
    for group, name in constants():
        value = getattr(group, name)
        # A small step, so that the method keeps its plan.
        setattr(group, name, scaled(value, 1.001))
        try:
            nudged = kernel.prepare(dataset, settings).block_seconds(everything, everything)
        finally:
            setattr(group, name, value)
        shares.append(min(predicted, max(0.0, 1000 * (nudged - predicted))))
    return min(times), np.array([*shares, max(0.0, predicted - sum(shares))])


def fit(measured: Floats, shares: Floats) -> Floats:
    """The factor of each constant. The last column of `shares` is what none of them explains."""

    def errors(logarithms: Floats) -> Floats:
        predicted = shares @ np.append(np.exp(logarithms), 1)
        return np.concatenate([np.log(predicted / measured), _INERTIA * logarithms])

    return np.exp(least_squares(errors, np.zeros(shares.shape[1] - 1)).x)


def spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(spelt, value))})"
    return repr(float(f"{value:.2g}"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    write = parser.parse_args().write
    warnings.simplefilter("ignore", SkcliWarning)
    with threadpool_limits(1):
        measured, shares = map(np.array, zip(*map(observe, cases()), strict=True))
    factors = fit(measured, shares)
    path = Path(unit_costs.__file__)
    text = path.read_text()
    for (group, name), factor in zip(constants(), factors, strict=True):
        if abs(math.log(factor)) > 0.05:
            old = getattr(group, name)
            new = spelt(scaled(old, factor))
            print(f"{group.__name__}.{name}: {spelt(old)} -> {new}")
            line = rf"(class {group.__name__}:.*?\n    {name} = )[^\n]*"
            text = re.sub(line, rf"\g<1>{new}", text, count=1, flags=re.DOTALL)
    for title, used in [("old", np.ones(len(factors))), ("new", factors)]:
        error = np.exp(np.abs(np.log(shares @ np.append(used, 1) / measured)))
        print(f"{title}: off by {np.median(error):.2f}× in the median, {error.max():.2f}× at worst")
    if write:
        path.write_text(text)


if __name__ == "__main__":
    main()
