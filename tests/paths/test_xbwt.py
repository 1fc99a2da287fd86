import contextlib
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skcli.errors import InputError
from skcli.paths.index_building import build_index
from skcli.paths.path_index import ARRAY_TYPES, PathIndex
from skcli.paths.spelling import parse_path, spell_step
from skcli.readers.inputs import as_records
from skcli_ext.graphs.xbwt import BitVector, WaveletTree, transform
from tests.oracles.graphs import label_strings
from tests.random_graphs import complete_graph, graph_lists, random_graphs


def index_of(graphs, max_length):
    records = as_records(graphs, "graphs")
    return build_index(records.data, records.ids, max_length, 10**6, 2**30)


def steps_of(string):
    return list(zip([None, *string[1::2]], string[::2], strict=True))


def assert_equals_plain_search(graphs, max_length):
    index, paths = index_of(graphs, max_length)
    searched = [label_strings(graph, max_length) for graph in graphs]
    totals = sum(searched, Counter())
    assert (paths, len(index)) == (totals.total(), len(totals))
    longer = [(*s, "0", node) for s in totals if len(s) < 2 * max_length for node in "CX"]
    for string in [*totals, *longer, ("X",)]:
        expected = [[i, counts[string]] for i, counts in enumerate(searched) if string in counts]
        assert index.query(steps_of(string)).tolist() == expected
    listed = index.most_frequent(10**9, 0, max_length)
    assert [one.count for one in listed] == sorted(totals.values(), reverse=True)
    assert {tuple(parse_path(one.path)): (one.length, one.count, one.graphs) for one in listed} == {
        tuple(steps_of(s)): (len(s) // 2, count, sum(s in counts for counts in searched))
        for s, count in totals.items()
    }


@pytest.mark.parametrize("size", [0, 1, 63, 64, 65, 1000, 140_000])
@pytest.mark.parametrize("density", [0, 0.002, 0.5, 1])
def test_rank_and_select_equal_plain_counting(size, density):
    bits = np.random.default_rng(size).random(size) < density
    padded = np.concatenate([bits, np.zeros(64 - size % 64, bool)])
    vector = BitVector(np.packbits(padded, bitorder="little").view("<u8"), size)
    assert list(map(vector.rank, range(size + 1))) == [0, *np.cumsum(bits).tolist()]
    assert list(map(vector.select, range(vector.ones))) == np.flatnonzero(bits).tolist()
    for method, beyond in [(vector.rank, size + 1), (vector.select, vector.ones)]:
        with pytest.raises(IndexError):
            method(beyond)


@given(st.lists(st.integers(0, 15), min_size=1, max_size=150))
def test_wavelet_rank_equals_plain_counting(symbols):
    # Leaves below the root are written last first, each with the top bit set.
    parents = np.full(len(symbols), -1, np.int32)
    planes = transform(parents, np.array(symbols[::-1], np.int32), 5, 0)[1]
    tree = WaveletTree(planes, len(symbols), 5)
    for symbol in range(16):
        ranks = [tree.rank(16 + symbol, 0, len(symbols), i) for i in range(len(symbols) + 1)]
        assert ranks == [symbols[:i].count(symbol) for i in range(len(symbols) + 1)]


@given(graph_lists, st.integers(0, 6))
def test_counts_equal_a_plain_search(graphs, max_length):
    assert_equals_plain_search(graphs, max_length)


def test_large_gaps_counts_and_alphabets():
    lone = [{"nodes": [str(number)], "edges": []} for number in range(300)]
    assert_equals_plain_search([complete_graph(6), *lone, complete_graph(7)], 5)


def test_an_index_can_travel_to_a_worker():
    index = pickle.loads(pickle.dumps(index_of(["CC=O"], 2)[0]))
    assert index.query(parse_path("C - C")).tolist() == [[0, 2]]


@given(st.lists(st.text(max_size=4), min_size=3, max_size=3))
def test_any_labels_are_spelt_on_one_line_and_read_back(labels):
    steps = steps_of(labels)
    spelt = " ".join(map(spell_step, steps))
    assert spelt.isprintable() and parse_path(spelt) == steps


INTACT = index_of(random_graphs(1, 9), 4)[0]


@settings(max_examples=300)
@given(st.sampled_from(list(ARRAY_TYPES)), st.lists(st.integers(0, 10**4), min_size=1, max_size=3))
def test_altered_arrays_are_refused_or_stay_in_bounds(name, bits):
    altered = INTACT.arrays[name].copy()
    for bit in bits:
        altered.view(np.uint8)[bit // 8 % altered.nbytes] ^= 1 << bit % 8
    with contextlib.suppress(InputError):
        index = PathIndex("x", INTACT.arrays | {name: altered}, INTACT.steps, 9)
        assert np.all(index.query(parse_path("C 0 C -1 O"))[:, 0] < 9)
        counts = index.counts(4)
        assert np.all(counts.trie.parents < np.arange(len(index)))
        assert 0 <= counts.trie.symbols.min() <= counts.trie.symbols.max() < len(index.steps)
        assert counts.counts.min() > 0 and counts.strings.max() < len(index)
        assert len(index.most_frequent(3, 0, 4)) == 3
