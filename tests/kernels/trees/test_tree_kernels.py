import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.errors import SkcliError, UsageError
from skcli.kernels.base import Settings
from skcli.kernels.registry import make_kernel
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli_ext.trees.subtrees import intern, parents_and_heights, tags
from tests.oracles import trees as oracle

METHODS = ["features", "suffix-tree"]
X, Y = "(S (N a b) (V a))", "(S (V a) (N b a))"
LARGE = 100_000


def trees(labels=("a", "b", "")):
    label = st.sampled_from(labels)
    return st.recursive(
        st.tuples(label),
        lambda inner: st.builds(
            lambda top, children: (top, *children), label, st.lists(inner, min_size=1, max_size=3)
        ),
        max_leaves=7,
    )


subtree_parameters = st.fixed_dictionaries(
    {
        "decay": st.sampled_from([1, 0.3]),
        "unordered": st.booleans(),
        "coarsen": st.integers(0, 3),
        "leaf_labels_only": st.booleans(),
    }
)


def raw(records, against=None, algo="subtree", **params):
    return skcli.gram(records, against, algo=algo, normalize=False, threads=1, **params)


def table(kernel, rows, columns, **params):
    return np.array([[kernel(x, y, **params) for y in columns] for x in rows], dtype=float)


def features(objects, algo="subtree", **params):
    return make_kernel(algo, params).features(assemble(as_records(objects, "trees")), Settings())


def as_tuples(collection):
    labels, arities = iter(collection.labels), iter(collection.arities)

    def node():
        return (collection.names[next(labels)], *[node() for _ in range(next(arities))])

    return [node() for _ in range(len(collection))]


@pytest.mark.parametrize("method", METHODS)
def test_worked_values(method):
    assert raw([X, Y], method=method).tolist() == [[8, 6], [6, 8]]
    assert raw([X, Y], method=method, unordered=True).tolist() == [[8, 8], [8, 8]]


@given(st.lists(trees(), min_size=2, max_size=5), subtree_parameters)
def test_subtree_equals_the_oracle(forest, params):
    expected = table(oracle.subtree, forest, forest, **params)
    for method in METHODS:
        np.testing.assert_allclose(raw(forest, method=method, **params), expected, rtol=1e-13)
        block = raw(forest[:1], forest[1:], method=method, **params)
        np.testing.assert_allclose(block, expected[:1, 1:], rtol=1e-13)


@given(st.lists(trees("ab"), min_size=2, max_size=6), st.sampled_from([0.4, 1]))
def test_subset_tree_equals_the_oracle(forest, decay):
    forest.append(("a", *forest[:2]))
    expected = table(oracle.subset_tree, forest, forest, decay=decay)
    params = {"algo": "subset-tree", "decay": decay}
    np.testing.assert_allclose(raw(forest, **params), expected, rtol=1e-13)
    np.testing.assert_allclose(raw(forest[:2], forest[2:], **params), expected[:2, 2:], rtol=1e-13)


@given(
    st.lists(trees(), min_size=1, max_size=4),
    st.lists(trees(("c", "b", "", "d", "a")), min_size=1, max_size=4),
    subtree_parameters,
)
def test_the_weighted_tree_equals_the_sum_over_support_vectors(support, new, params):
    new = [*new, ("d", *support[::-1])]
    coefficients = np.random.default_rng(0).normal(size=(len(support), 2))
    scorer = make_kernel("subtree", params).scorer(as_records(support, "trees").data, Settings())
    data = as_records(new, "trees").data
    expected = table(oracle.subtree, new, support, **params) @ coefficients
    np.testing.assert_allclose(scorer.expansion(coefficients).sums(data), expected, atol=1e-11)
    selves = [float(oracle.subtree(x, x, **params)) for x in new]
    np.testing.assert_allclose(scorer.self_similarities(data), selves, rtol=1e-13)


def test_predict_equals_an_svm_on_the_matrix(cli, data, tmp_path):
    svm = pytest.importorskip("sklearn.svm")
    lines = (data / "trec-qc/test.grct.tsv").read_text().splitlines(keepends=True)
    lines = [line for line in lines if line.startswith(("NUM", "LOC"))]
    (tmp_path / "train.tsv").write_text("".join(lines[:120]))
    (tmp_path / "new.tsv").write_text("".join(lines[120:]))
    cli("train", "--algo", "subtree", "--coarsen", 1, "--decay", 0.8, "train.tsv", "-o", "model.h5")
    rows = cli("predict", "model.h5", "new.tsv").stdout.splitlines()[1:]
    train, new = skcli.read(tmp_path / "train.tsv"), skcli.read(tmp_path / "new.tsv")
    params = {"algo": "subtree", "coarsen": 1, "decay": 0.8}
    fitted = svm.SVC(kernel="precomputed").fit(skcli.gram(train, **params), train.labels)
    expected = fitted.decision_function(skcli.gram(new, train, **params))
    np.testing.assert_allclose([float(row.split("\t")[-1]) for row in rows], expected, atol=5e-3)


@pytest.mark.parametrize(
    ("path", "params"),
    [
        ("trec-qc/test.grct.tsv", {"decay": 0.5, "coarsen": 1}),
        ("glycans/kingdom-trees.tsv.gz", {"unordered": True}),
    ],
)
def test_real_trees(data, path, params):
    records = skcli.read(data / path)[:300]
    forest = as_tuples(records.data)[:8]
    K = raw(records, **params)
    np.testing.assert_allclose(K[:8, :8], table(oracle.subtree, forest, forest, **params))
    np.testing.assert_allclose(raw(records, method="suffix-tree", **params), K, rtol=1e-13)
    K = raw(records, algo="subset-tree")
    np.testing.assert_allclose(K[:4, :4], table(oracle.subset_tree, forest[:4], forest[:4]))
    tiled = skcli.gram(records, algo="subset-tree", normalize=False, threads=2, memory=10**6)
    np.testing.assert_allclose(tiled, K, rtol=1e-13)


def test_features_are_named_in_bracket_notation():
    counts = features(["(S (N b a) a)"], unordered=True, coarsen=1, decay=0.5)
    names = counts.names()
    found = {
        names[f]: (count, counts.weights[f])
        for f, count in zip(counts.features, counts.counts, strict=True)
    }
    assert found == {
        "(a)": (2, 0.5),
        "(b)": (1, 0.5),
        "(N (a) (b))": (1, 0.125),
        "(S (N (a) (b)) (a))": (1, 0.5**5),
        "1:(N)": (1, 0.5),
        "1:(S (N))": (1, 0.25),
    }


def test_labels_that_look_like_notation_get_names_of_their_own():
    names = features([("a", "b"), ("a (b)",), ("'a (b)'",), ("",)]).names()
    assert len(set(names)) == len(names) == 5


def test_subset_tree_says_why_it_has_no_features():
    with pytest.raises(UsageError, match="exponentially many"):
        features([X], algo="subset-tree")


@pytest.mark.parametrize(
    "params", [{"method": "features"}, {"method": "suffix-tree"}, {"algo": "subset-tree"}]
)
def test_an_empty_tree_keeps_its_row(params):
    params = {"algo": "subtree"} | params
    assert skcli.gram(["", X, "", X], **params).tolist() == [[0] * 4, [0, 1, 0, 1]] * 2
    assert skcli.gram([""], **params).tolist() == [[0]]


def chain(depth, label="a"):
    return "".join(f"({label.format(depth - i)} " for i in range(depth)) + ")" * depth


@pytest.mark.parametrize("method", METHODS)
def test_very_deep_and_very_wide_trees(method):
    star = "(r" + " a" * LARGE + ")"
    comb = "(" * LARGE + "a" + ",a)" * LARGE + ";"
    K = raw([chain(LARGE), chain(LARGE // 2), star, comb], method=method, unordered=True)
    assert K[0].tolist() == [LARGE, LARGE // 2, LARGE, LARGE + 1]
    assert K[2, 2:].tolist() == [LARGE**2 + 1, LARGE * (LARGE + 1)]


def test_subset_tree_on_a_very_deep_tree():
    K = raw([chain(LARGE, "n{}"), chain(LARGE // 2, "n{}")], algo="subset-tree", decay=1)
    # A fragment of a chain is a run of its productions.
    assert K[0].tolist() == [math.comb(LARGE, 2), math.comb(LARGE // 2, 2)]


def test_subset_tree_on_a_chain_of_one_label():
    K = raw([chain(300), chain(200)], algo="subset-tree", decay=1)
    assert K[0, 1] == sum((300 - length) * (200 - length) for length in range(1, 200))


@pytest.mark.parametrize("width", [100, 2000, LARGE])
def test_subset_tree_beyond_float64(width):
    x, y = "(S" + " (N a)" * width + ")", "(S" + " (N a)" * (width - 3) + " (N b)" * 3 + ")"
    K = skcli.gram([x, y, "(N a)"], algo="subset-tree", decay=1)
    # The roots' 2^width fragments outweigh all others, and three of the choices differ.
    assert K[0, 1] == pytest.approx(1 / 8, rel=1e-12)
    assert K[0, 2] == pytest.approx(math.ldexp(width, -width // 2), rel=1e-12, abs=0)
    if width > 1024:
        with pytest.raises(SkcliError, match="outside the range of float64"):
            raw([x, y], algo="subset-tree", decay=1)


def test_quadratic_requests_on_a_deep_tree_are_refused():
    with pytest.raises(SkcliError, match=r"5,000,050,000 nodes.*Lower --coarsen"):
        raw([chain(LARGE)], coarsen=LARGE)
    with pytest.raises(SkcliError, match=r"Lower --coarsen or raise --memory"):
        raw([chain(LARGE)], coarsen=100, memory="100M")
    with pytest.raises(SkcliError, match="names would spell"):
        features([chain(LARGE)]).names()


def test_the_tag_of_the_papers_equivalent_trees():
    for arities in [[2, 2, 0, 0, 0], [2, 0, 2, 0, 0]]:
        text = tags(np.ones(5, np.int32), np.array(arities, np.int32), True)[0]
        assert "".join("][ "[symbol] for symbol in text) == "[[][[][]]] "


def test_loops_refuse_nodes_that_are_no_trees():
    ones = np.ones(2, np.int32)
    for arities, loop in product(
        [[2, 0], [0, -1]],
        [
            parents_and_heights,
            lambda arities: intern(ones.astype(np.int64), arities, False),
            lambda arities: tags(ones, arities, False),
        ],
    ):
        with pytest.raises(ValueError, match="do not form trees"):
            loop(np.array(arities, np.int32))
