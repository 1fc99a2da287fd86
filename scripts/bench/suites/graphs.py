"""Graph kernels against their peers, and the size and speed of the path index."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import skcli
from scripts.bench.footprint import Footprint, footprint, grown
from scripts.bench.harness import (
    Row,
    assert_agree,
    data_path,
    run_peer,
    speedup,
    timed,
    within,
)
from skcli.files.container import read_container
from skcli.paths.index_building import build_index
from skcli.paths.index_file import FORMAT, VERSION, write_index
from skcli.paths.path_index import PathIndex
from skcli.paths.path_limit import DEFAULT_MAX_PATHS
from skcli.paths.spelling import parse_path
from skcli.records.graphs import Graphs
from skcli.records.records import Records
from skcli.runtime.resources import readable_size

ENZYMES = "enzyme-reactions/enzymemap-ec.tsv.gz"

Plain = list[tuple[list[int], list[tuple[int, int, int]]]]


@cache
def tu(name: str) -> Records:
    return skcli.read(data_path(f"tu/{name}"))


@cache
def scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


@cache
def enzyme_index(length: int) -> tuple[Path, Footprint]:
    """Only the shortest index pays for RDKit: it holds the graphs for everything else."""
    file = Path(scratch().name, f"{length}.idx")
    graphs = data_path(ENZYMES) if length == 15 else enzyme_index(15)[0]
    return file, footprint("index", "build", "--max-length", length, graphs, "-o", file)


@cache
def reactions() -> Records:
    return skcli.read(enzyme_index(15)[0])


def plain(records: Records) -> Plain:
    """Each graph's node labels and arcs, as lists."""
    assert isinstance(records.data, Graphs)
    graphs = [records.data.take(np.array([number])) for number in range(len(records))]
    arcs = (np.column_stack([g.sources(), g.targets, g.arc_labels]).tolist() for g in graphs)
    return [
        (g.node_labels.tolist(), list(map(tuple, a))) for g, a in zip(graphs, arcs, strict=True)
    ]


def gram(records: Records, **options: Any) -> Any:
    return skcli.gram(records, normalize=False, threads=1, **options)


def python_paths(graphs: Plain, max_length: int, decay: float) -> Any:
    """A depth-first search into dictionaries, then a sparse product."""
    columns: dict[tuple[int, ...], int] = {}
    offsets, features, values = [0], [], []
    for labels, arcs in graphs:
        leaving: list[list[tuple[int, tuple[int, int]]]] = [[] for _ in labels]
        for u, v, label in arcs:
            leaving[u].append((v, (label, labels[v])))
        counts: Counter[tuple[int, ...]] = Counter()
        stack = [(node, 1 << node, (label,)) for node, label in enumerate(labels)]
        while stack:
            node, visited, string = stack.pop()
            counts[string] += 1
            if len(string) <= 2 * max_length:
                for v, step in leaving[node]:
                    if not visited >> v & 1:
                        stack.append((v, visited | 1 << v, string + step))
        features += [columns.setdefault(string, len(columns)) for string in counts]
        values += [count * decay ** (len(string) // 2 / 2) for string, count in counts.items()]
        offsets.append(len(features))
    matrix = sparse.csr_array((values, features, offsets))
    return (matrix @ matrix.T).toarray()


def paths() -> Iterator[Row]:
    mutag = tu("MUTAG")
    ours = timed(lambda: gram(mutag, algo="path", max_length=5, decay=1, compare="minmax"))
    theirs = timed(lambda: run_peer("gklearn_paths", 5, plain(mutag)))
    assert_agree(ours.result, theirs.result)
    work = "`path --compare minmax`, length 5, MUTAG"
    yield speedup(work, ours.seconds, theirs.seconds, "graphkit-learn", 100)

    nci1 = tu("NCI1")
    ours = timed(lambda: gram(nci1, algo="path", max_length=10))
    theirs = timed(partial(python_paths, plain(nci1), 10, 0.9))
    assert_agree(ours.result, theirs.result)
    yield speedup("`path`, length 10, NCI1", ours.seconds, theirs.seconds, "Python and SciPy", 20)


def grakel() -> Iterator[Row]:
    nci1 = tu("NCI1")
    ours = timed(lambda: gram(nci1, algo="weisfeiler-lehman"))
    theirs = run_peer("grakel_kernels", "weisfeiler-lehman", plain(nci1))
    assert_agree(ours.result, theirs.result)
    yield speedup("`weisfeiler-lehman`, NCI1", ours.seconds, theirs.seconds, "GraKeL", 5)

    ours = timed(lambda: gram(nci1, algo="shortest-path"))
    subset = np.random.default_rng(0).choice(len(nci1), 200, replace=False)
    theirs = run_peer("grakel_kernels", "shortest-path", plain(nci1[subset]))
    assert_agree(ours.result[np.ix_(subset, subset)], theirs.result)
    pairs = nci1.data.sizes() ** 2
    scaled = theirs.seconds * pairs.sum() / pairs[subset].sum()
    baseline = "GraKeL on 200 graphs, scaled by pairs of nodes"
    yield speedup("`shortest-path`, NCI1", ours.seconds, scaled, baseline, 5)


def index_of(records: Records, max_length: int) -> tuple[PathIndex, int]:
    assert isinstance(records.data, Graphs)
    return build_index(records.data, records.ids, max_length, DEFAULT_MAX_PATHS, 2**33)


def index_size() -> Iterator[Row]:
    for length in (15, 50):
        file, used = enzyme_index(length)
        nodes = read_container(file, FORMAT, VERSION).attributes["paths"]
        work = f"Index of the enzyme reactions, length {length}, {nodes / 1e6:.0f} M tree nodes"
        size = file.stat().st_size
        for what, shown, count, paper, target in (
            ("file", readable_size(size), size, 3.9, 2),
            ("building, whole process", str(used), used.peak_bytes, 16, 8),
        ):
            yield Row(
                f"{work}: {what}",
                shown,
                f"the paper: {paper} bytes a node",
                f"{count / nodes:.2f} bytes a node",
                f"≤ {target}",
                count / nodes <= target,
            )


def queries() -> Iterator[Row]:
    """Paths of a few graphs only, so that the output is alike on both sides."""
    order = np.random.default_rng(0).permutation(len(reactions()))
    small, large = (index_of(reactions()[order[:count]], 15)[0] for count in (600, 6000))
    listed = [parse_path(one.path) for one in small.most_frequent(10**9, 10, 15)[::5]]
    rare = [path for path in listed if len(large.query(path)) <= 10][:5000]
    few, many = (
        timed(lambda index=index: [index.query(p) for p in rare]) for index in (small, large)
    )
    assert all(
        np.array_equal(a, b[b[:, 0] < 600]) for a, b in zip(few.result, many.result, strict=True)
    )
    work = f"{len(rare)} queries of length 10 to 15, 6000 reactions"
    yield within(work, many.seconds, few.seconds, "600 reactions", 2)


def growth() -> Iterator[Row]:
    order = np.random.default_rng(0).permutation(len(reactions()))
    with tempfile.TemporaryDirectory() as folder:

        def run(count: int, *options: str) -> Footprint:
            # An index of length 0 holds just the graphs, which keeps RDKit out of the figures.
            records, file = reactions()[order[:count]], Path(folder, "graphs.idx")
            write_index(file, records, *index_of(records, 0))
            return footprint("kernel", *options, "--threads", 1, file, "-o", Path(folder, "K.h5"))

        for algo, method, count in [
            ("path", "trie", 400),
            ("weisfeiler-lehman", "auto", 400),
            ("walk", "auto", 80),
            ("reaction-walk", "auto", 80),
        ]:
            usual, tenfold = (
                run(n, "--algo", algo, "--method", method) for n in (count, 10 * count)
            )
            yield grown(f"`{algo}`, {10 * count:,} reactions", tenfold, usual, "a tenth")


BENCHMARKS = [paths, grakel, index_size, queries, growth]
