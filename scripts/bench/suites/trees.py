"""Tree kernels."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import skcli
from scripts.bench.footprint import footprint, grown
from scripts.bench.harness import (
    Row,
    assert_agree,
    data_path,
    duration,
    speedup,
    take_turns,
    timed,
    within,
)
from skcli.kernels.base import Settings
from skcli.kernels.trees.subtree import Subtree
from skcli.records.trees import Trees


def questions() -> Any:
    return skcli.read(data_path("trec-qc/train.grct.tsv.gz"))


def nested(trees: Trees) -> list[Any]:
    labels, arities = iter(trees.labels.tolist()), iter(trees.arities.tolist())

    def node() -> Any:
        return trees.names[next(labels)], [node() for _ in range(next(arities))]

    return [node() for _ in range(len(trees))]


def dictionary_gram(trees: list[Any]) -> Any:
    """Subtrees numbered in a dictionary, and their normalised counts multiplied by SciPy."""
    numbers: dict[Any, int] = {}

    def visit(node: Any, found: list[int]) -> int:
        key = (node[0], *[visit(child, found) for child in node[1]])
        found.append(numbers.setdefault(key, len(numbers)))
        return found[-1]

    columns, counts, offsets = [], [], [0]
    for tree in trees:
        found: list[int] = []
        visit(tree, found)
        tally = Counter(found)
        columns += tally.keys()
        counts += tally.values()
        offsets.append(len(columns))
    X = sparse.csr_array((np.array(counts, dtype=float), columns, offsets))
    X = sparse.diags_array(X.multiply(X).sum(axis=1) ** -0.5) @ X
    return (X @ X.T).toarray()


def subtree() -> Iterator[Row]:
    records = questions()
    sides = {
        "baseline": partial(dictionary_gram, nested(records.data)),
        "ours": partial(skcli.gram, records, algo="subtree", threads=1),
    }
    baseline, ours = take_turns(sides).values()
    assert_agree(ours.result, baseline.result)
    work = "`subtree`, 5,452 TREC parses"
    yield speedup(work, ours.seconds, baseline.seconds, "dictionary and SciPy", 10)
    filling = timed(lambda: np.ones(ours.result.shape)).seconds
    ratio = f"{ours.seconds / filling:.1f}× as long"
    yield Row(work, duration(ours.seconds), f"filling such an array: {duration(filling)}", ratio)
    for options in [{"algo": "subtree", "method": "suffix-tree"}, {"algo": "subset-tree"}]:
        other = timed(partial(skcli.gram, records, threads=1, **options))
        if "method" in options:
            assert_agree(other.result, ours.result, 1e-12)
        yield Row(
            f"`{' --method '.join(options.values())}`, the same",
            duration(other.seconds),
            f"`subtree`: {duration(ours.seconds)}",
            f"{other.seconds / ours.seconds:.1f}× as long",
        )


def predict() -> Iterator[Row]:
    records = questions()
    new, seconds = records[5000:], []
    for count in (500, 5000):
        coefficients = np.random.default_rng(0).normal(size=(count, 1))
        expansion = Subtree().scorer(records[:count].data, Settings()).expansion(coefficients)
        block = skcli.gram(new, records[:count], algo="subtree", normalize=False)
        np.testing.assert_allclose(expansion.sums(new.data), block @ coefficients, atol=1e-8)
        many = new.take(np.tile(np.arange(len(new)), 20)).data
        seconds.append(timed(partial(expansion.sums, many)).seconds)
    work = "Scoring 9,040 trees with 5,000 `subtree` support vectors"
    yield within(work, seconds[1], seconds[0], "with 500", 3)


def comb(leaves: int) -> str:
    """A Newick tree as deep as it has leaves."""
    return "(" * leaves + "t" + "".join(f",t{i})" for i in range(leaves)) + ";\n"


def growth() -> Iterator[Row]:
    rows = data_path("trec-qc/test.grct.tsv").read_text()
    jobs = [
        ("subtree", "5,000 parses", rows, rows * 10),
        ("subset-tree", "5,000 parses", rows, rows * 10),
        ("subtree --unordered", "2 trees 1,000,000 deep", comb(10**5) * 2, comb(10**6) * 2),
    ]
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "trees.txt"), Path(folder, "K.h5")
        for algo, title, *texts in jobs:
            measured = []
            for text in texts:
                source.write_text(text)
                command = ["kernel", "--algo", *algo.split(), "--threads", 1]
                measured.append(footprint(*command, source, "-o", output))
            small, large = measured
            yield grown(f"`{algo}`, {title}, whole process", large, small, "a tenth")


BENCHMARKS = [subtree, predict, growth]
