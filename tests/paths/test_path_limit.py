import numpy as np
import pytest

import skcli
from skcli.errors import SkcliError
from skcli.paths.path_limit import PathGuard
from tests.random_graphs import complete_graph

FULLERENE = (
    "C12=C3C4=C5C6=C1C7=C8C9=C1C%10=C%11C(=C29)C3=C2C3=C4C4=C5C5=C9C6=C7C6=C7C8=C1C1=C8C%10=C%10"
    "C%11=C2C2=C3C3=C4C4=C5C5=C%11C%12=C(C6=C95)C7=C1C1=C%12C5=C%11C4=C3C3=C5C(=C81)C%10=C23"
)
# A complete graph of 6 nodes has 6, 30, 120, 360, 720 and 720 paths of the lengths 0 to 5.
SMALL, ITS_PATHS = complete_graph(6), 1956


def test_a_complete_graph_is_refused_by_name_with_a_length_that_fits():
    graphs = [SMALL, complete_graph(30)]
    with pytest.raises(SkcliError, match=r'graph "2" has about \de\+21 .* Use --max-length 4,'):
        skcli.gram(graphs, algo="path")
    expected = sum(count**2 for count in (30, 870, 24_360, 657_720, 17_100_720))
    assert skcli.gram(graphs, algo="path", max_length=4, decay=1, normalize=False)[1, 1] == expected


@pytest.mark.parametrize("estimated", [True, False])
@pytest.mark.parametrize("method", ["trie", "xbwt"])
def test_the_limit_is_exact_even_where_the_estimate_fails(monkeypatch, estimated, method):
    if not estimated:
        monkeypatch.setattr(PathGuard, "checked_estimates", lambda _, graphs: np.ones(len(graphs)))
    assert skcli.gram([SMALL], algo="path", method=method, max_paths=ITS_PATHS) == 1
    with pytest.raises(SkcliError, match=r'graph "2".*1,955. Use --max-length 4, or a higher'):
        skcli.gram([complete_graph(2), SMALL], algo="path", method=method, max_paths=ITS_PATHS - 1)


@pytest.mark.parametrize(
    ("algo", "graph", "message"),
    [
        ("path", complete_graph(8) | {"nodes": list("abcdefgh")}, "Lower --max-length from 15"),
        (
            "shortest-path",
            complete_graph(150) | {"nodes": list(range(150))},
            "distinct node labels",
        ),
        ("walk", complete_graph(30) | {"nodes": ["C"] * 300}, "with itself takes up to 1.37 MiB"),
    ],
)
def test_what_would_not_fit_the_memory_is_refused(monkeypatch, algo, graph, message):
    monkeypatch.setattr("skcli.runtime.budget._UNBUDGETED_BYTES", 0)
    with pytest.raises(SkcliError, match=f'"2".*{message}'):
        skcli.gram([SMALL, graph], algo=algo, memory="1M")


def test_a_cage_molecule_is_not_refused():
    pytest.importorskip("rdkit")
    assert skcli.gram([FULLERENE], algo="path") == 1


def test_too_many_inner_walks_name_the_flag_that_sets_them():
    crowd = {
        "nodes": ["C"] * 30,
        "edges": [[*edge[:2], "0"] for edge in complete_graph(30)["edges"]],
    }
    with pytest.raises(SkcliError, match=r'graph "1" has .* walks .* Use --inner-length 4.$'):
        skcli.gram([crowd], algo="reaction-walk")
