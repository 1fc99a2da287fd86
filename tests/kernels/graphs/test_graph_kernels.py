import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import skcli
from skcli.errors import SkcliError, SkcliWarning, UsageError
from skcli.kernels.base import Settings
from skcli.kernels.graphs import reaction_walk, walk
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli.runtime.thread_pool import ThreadPool
from tests.oracles import graphs as oracle
from tests.random_graphs import complete_graph, graph_lists, random_graphs, renumbered

TRIANGLE = {"nodes": ["C", "C", "O"], "edges": [[0, 1], [1, 2], [2, 0]]}
CHAIN = {"nodes": ["C", "C", "O"], "edges": [[0, 1], [1, 2]]}
ORACLES = {
    "path": oracle.path,
    "walk": oracle.walk,
    "shortest-path": oracle.shortest_path,
    "weisfeiler-lehman": oracle.weisfeiler_lehman,
    "reaction-walk": oracle.reaction_walk,
}
CASES = [
    ("path", "trie", {"max_length": 4}),
    ("path", "xbwt", {"max_length": 4, "core": True}),
    ("path", "trie", {"max_length": 0}),
    ("path", "trie", {"indicator": True, "core": True, "direction": "max"}),
    ("path", "xbwt", {"compare": "tanimoto", "direction": "sum"}),
    ("path", "trie", {"compare": "minmax", "direction": "tensor", "decay": 0.5}),
    ("walk", "trie", {"max_length": 3, "direction": "sum"}),
    ("walk", "product", {"max_length": 3, "direction": "tensor"}),
    ("walk", "product", {"max_length": 4}),
    ("walk", "product", {"max_length": 0}),
    ("shortest-path", "search", {}),
    ("shortest-path", "search", {"direction": "tensor"}),
    ("weisfeiler-lehman", "refine", {"iterations": 2}),
    ("weisfeiler-lehman", "refine", {"iterations": 3, "with_edge_labels": True}),
    ("reaction-walk", "product", {"max_length": 2, "inner_length": 2}),
]
cases = pytest.mark.parametrize(("algo", "method", "params"), CASES)


def raw(graphs, against=None, **options):
    return skcli.gram(graphs, against, normalize=False, threads=1, **options)


def features(graphs, algo, **params):
    """Each graph's weighted counts by name."""
    counts = make_kernel(algo, params).features(assemble(as_records(graphs, "graphs")), Settings())
    names = counts.names()
    assert len(set(names)) == len(names) == counts.feature_count
    roots = np.ones(len(names)) if counts.weights is None else np.sqrt(counts.weights)
    spans = map(slice, counts.offsets[:-1], counts.offsets[1:])
    return [
        {names[f]: n * roots[f] for f, n in zip(counts.features[s], counts.counts[s], strict=True)}
        for s in spans
    ]


@pytest.mark.parametrize(
    ("algo", "params", "expected"),
    [
        ("path", {"decay": 1}, (29, 17, 13)),
        ("path", {"decay": 0.5}, (14, 10, 8.5)),
        ("path", {"decay": 1, "indicator": True}, (8, 7, 7)),
        ("walk", {"decay": 1}, (49, 27, 19)),
    ],
)
def test_worked_values(algo, params, expected):
    xx, xy, yy = expected
    for method in make_kernel(algo, {}).methods:
        values = raw([TRIANGLE, CHAIN], algo=algo, method=method, max_length=2, **params)
        assert_array_equal(values, [[xx, xy], [xy, yy]])


@cases
@pytest.mark.parametrize("directed", [False, True])
def test_equals_the_oracle_square_against_and_normalised(algo, method, params, directed):
    graphs = random_graphs(1, 9, directed and algo != "reaction-walk", node_labels="CCCCO")
    graphs += [{"nodes": [], "edges": []}, {"nodes": ["N"], "edges": []}]
    expected = oracle.matrix(ORACLES[algo], graphs, graphs, **params)
    options = {"algo": algo, "method": method, **params}
    assert np.triu(expected, 1).any()
    assert_allclose(raw(graphs, **options), expected, rtol=1e-12)
    roots = np.sqrt(np.where(expected.diagonal() > 0, expected.diagonal(), 1))
    normalised = expected / np.outer(roots, roots)
    assert_allclose(skcli.gram(graphs[3:], graphs[:3], **options), normalised[3:, :3], rtol=1e-12)


@given(graph_lists, st.sampled_from(CASES[:-1]))
def test_any_small_graphs_equal_the_oracle(graphs, case):
    algo, method, params = case
    expected = oracle.matrix(ORACLES[algo], graphs, graphs, **params)
    assert_allclose(raw(graphs, algo=algo, method=method, **params), expected, rtol=1e-12)


@given(st.integers(0, 2**32), st.integers(0, 3))
def test_any_small_reactions_equal_the_oracle(seed, max_length):
    graphs, params = (
        random_graphs(seed, 2, most_nodes=4),
        {"max_length": max_length, "inner_length": 2},
    )
    expected = oracle.matrix(oracle.reaction_walk, graphs, graphs, **params)
    assert_allclose(raw(graphs, algo="reaction-walk", **params), expected, rtol=1e-12)


@cases
def test_renumbering_nodes_changes_nothing(algo, method, params):
    graphs, rng = random_graphs(5, 10, most_nodes=12), random.Random(0)
    shuffled = [renumbered(graph, rng) for graph in graphs]
    options = {"algo": algo, "method": method, **params}
    assert_allclose(raw(shuffled, **options), raw(graphs, **options), rtol=1e-12)


@cases
def test_blocks_do_not_depend_on_their_borders(algo, method, params, monkeypatch):
    graphs = random_graphs(8, 40)
    whole = raw(graphs, algo=algo, method=method, **params)
    monkeypatch.setattr(walk, "_TABLE_ENTRIES", 60)
    monkeypatch.setattr(reaction_walk, "_PIECE_ROWS", 2)
    monkeypatch.setattr(reaction_walk, "_PIECE_COLUMNS", 5)
    dataset = assemble(as_records(graphs, "graphs"))
    prepared = make_kernel(algo, params).prepare(dataset, Settings(method))
    assert_allclose(prepared.self_similarities(range(3, 40)), whole.diagonal()[3:], rtol=1e-12)
    assert_allclose(
        prepared.block(range(25, 40), range(2, 25), ThreadPool()), whole[25:, 2:25], rtol=1e-12
    )
    square = prepared.block(range(7, 30), range(7, 30), ThreadPool())
    assert_allclose(np.triu(square, 1), np.triu(whole[7:30, 7:30], 1), rtol=1e-12)


@pytest.mark.parametrize("directed", [False, True])
def test_long_walks_equal_powers_of_the_product_graph(vector_level, directed):
    graphs = random_graphs(2, 5, directed, most_nodes=14, edge_labels="--=")
    expected = oracle.matrix(oracle.walk_by_matrix_powers, graphs, graphs)
    assert_allclose(raw(graphs, algo="walk", method="product"), expected, rtol=1e-12)


def test_walks_of_a_complete_graph_are_counted_without_enumeration():
    expected = sum(0.9**t * (30 * 29**t) ** 2 for t in range(16))
    assert_allclose(raw([complete_graph(30)], algo="walk"), [[expected]], rtol=1e-12)
    with pytest.raises(SkcliError, match=r'graph "1".*Lower --max-length or --decay'):
        raw([complete_graph(30)], algo="walk", max_length=255)


@pytest.mark.parametrize(
    ("algo", "params"),
    [
        ("path", {"core": True}),
        ("path", {"indicator": True, "direction": "sum"}),
        ("walk", {"max_length": 3}),
        ("shortest-path", {}),
        ("weisfeiler-lehman", {"with_edge_labels": True}),
    ],
)
def test_features_named_apart_give_the_kernel(algo, params):
    graphs = random_graphs(3, 6, node_labels=["C", "C", "", "_", "a b"])
    named = [features([graph], algo, **params)[0] for graph in graphs]
    products = [[sum(x[name] * y[name] for name in x.keys() & y) for y in named] for x in named]
    assert_allclose(products, raw(graphs, algo=algo, **params), rtol=1e-12)


def test_feature_names_spell_the_paths():
    assert features(["CC=O"], "path", max_length=1, decay=1) == [
        {"C": 2, "O": 1, "C - C": 2, "C = O": 1, "O = C": 1}
    ]
    assert features(["CO"], "shortest-path") == [{"C O 1": 1, "O C 1": 1}]


@pytest.mark.parametrize(
    ("algo", "params"),
    [("path", {"compare": "minmax"}), ("path", {"direction": "max"}), ("reaction-walk", {})],
)
def test_kernels_without_features_say_why(algo, params):
    with pytest.raises(UsageError, match="no explicit features"):
        features([CHAIN], algo, **params)


def test_max_direction_and_core_without_reactions_warn():
    with pytest.warns(SkcliWarning, match="not positive semi-definite"):
        raw([CHAIN], algo="path", direction="max")
    with pytest.warns(SkcliWarning) as heard:
        raw([CHAIN], algo="path", core=True)
    assert "no edge is labelled +1 or -1" in str(heard[0].message)


def test_a_reaction_matches_its_reverse_only_with_a_direction():
    ester, parts = (
        "[CH3:1][C:2](=[O:3])[O:4][CH3:5].[OH2:6]",
        "[CH3:1][C:2](=[O:3])[OH:6].[OH:4][CH3:5]",
    )
    cleavage = [f"{ester}>>{parts}", f"{parts}>>{ester}", "[CH3:1][OH:2]>>[CH4:1].[OH2:2]"]
    assert skcli.gram(cleavage, algo="path")[0, 1] < 0.99
    for options in ({"algo": "path", "direction": "tensor"}, {"algo": "reaction-walk"}):
        values = skcli.gram(cleavage, **options)
        assert values[0, 1] == pytest.approx(1) and values[0, 2] < 0.9


def test_reaction_walk_sees_bond_orders_and_one_sided_atoms():
    values = raw(
        ["[CH3:1][OH:2]>>[CH2:1]=[O:2]"], algo="reaction-walk", max_length=0, inner_length=1
    )
    # Methanol and formaldehyde share their two atoms, but no walk along the bond.
    assert_allclose(values, [[(1 + 2 / (2 + 2 * 0.9)) / 2]])
    # Two compounds, CCl and C, rather than a third that is a lone Cl.
    values = raw(["[CH3:1][Cl:2]>>[CH4:1]"], algo="reaction-walk", max_length=0, inner_length=0)
    assert_allclose(values, [[(1 + 0.5**0.5) / 2]])


def test_reaction_walk_refuses_what_is_no_reaction():
    with pytest.raises(SkcliError, match=r'atom-mapped reactions.*Record "1"'):
        raw(["CCO"], algo="reaction-walk")
    with pytest.raises(SkcliError, match="400 compounds"):
        raw([{"nodes": ["C"] * 200, "edges": []}], algo="reaction-walk")
