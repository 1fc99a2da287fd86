import random

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skcli
from skcli.paths import counter
from skcli.paths.path_limit import PathGuard, Search
from skcli.readers.inputs import as_records
from tests.oracles import graphs as oracle
from tests.random_graphs import random_graphs, renumbered


def counted(graphs, threads):
    records = as_records(graphs, "graphs")
    strings = counter.StringCounter(records.data, records.ids, Search(4), 2**30, threads)
    strings.keep(range(len(graphs)))
    found = strings.counts()
    return found.trie.parents, found.trie.symbols, found.offsets, found.strings, found.counts


@pytest.mark.parametrize("estimated", [True, False])
def test_threads_and_batches_change_no_number(monkeypatch, estimated):
    graphs = random_graphs(4, 60)
    expected = counted(graphs, 1)
    monkeypatch.setattr(counter, "_BATCH_PATHS", 10)
    if not estimated:
        monkeypatch.setattr(PathGuard, "checked_estimates", lambda _, graphs: np.ones(len(graphs)))
    for found, wanted in zip(counted(graphs, 3), expected, strict=True):
        assert_array_equal(found, wanted)


@pytest.mark.parametrize("size", [256, 257, 520])
def test_large_graphs_whose_nodes_share_their_marks(size):
    rng = random.Random(size)
    ring = [[node, (node + 1) % size] for node in range(size)]
    chords = [[node, node + 3] for node in range(0, size - 3, 7)]
    spokes = [[0, node] for node in range(20, size, 25)]
    graph = {"nodes": rng.choices("CN", k=size), "edges": ring + chords + spokes}
    graphs = [{"nodes": ["C"] * 3, "edges": [[0, 1]]}, renumbered(graph, rng)]
    params = {"max_length": 4, "decay": 1}
    expected = oracle.matrix(oracle.path, graphs, graphs, **params)
    assert_array_equal(skcli.gram(graphs, algo="path", normalize=False, **params), expected)
