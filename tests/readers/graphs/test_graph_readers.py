import contextlib
import gzip
import json
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.errors import InputError, SkcliWarning
from skcli.files.attachment import Attachment
from skcli.readers.inputs import as_records
from skcli.records.graphs import Graphs
from tests.oracles.graphs import arcs_of
from tests.random_graphs import graph_lists

Chem = pytest.importorskip("rdkit.Chem")
Reactions = pytest.importorskip("rdkit.Chem.rdChemReactions")

HYDROLYSIS = "[CH3:1][C:2](=[O:3])[NH2:4].[OH2:5]>>[CH3:1][C:2](=[O:3])[OH:5].[NH3:4]"
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="a" for="node" attr.name="label" attr.type="string"><default>C</default></key>
<key id="b" for="edge" attr.name="size" attr.type="double"/>
<key id="c" for="graph" attr.name="class"/>
<graph id="g" edgedefault="undirected"><data key="c">café</data>
<node id="u"/><node id="v"><data key="a"> O </data><graph><node id="w"/></graph></node>
<edge source="u" target="v"><data key="b">2.0</data></edge>
<edge source="v" target="w" directed="true"/>
</graph>
<graph><node id="u"/></graph>
</graphml>
"""
SAMPLES = {
    "jsonl": '{"id": "é", "nodes": ["C", "O"], "edges": [[0, 1, "="]]}\n'
    '{"nodes": [1], "edges": []}\n',
    "smiles": f"CC(=O)O acidé\nc1ccccc1 benzene\n{HYDROLYSIS} hydrolysis\n",
    "graphml": GRAPHML,
    "sdf": "".join(f"é{Chem.MolToMolBlock(Chem.MolFromSmiles(s))}$$$$\n" for s in ("CC=O", "CN")),
    "rxn": Reactions.ReactionToRxnBlock(Reactions.ReactionFromSmarts(HYDROLYSIS, useSmiles=True)),
}
TU = {
    "A": "1, 2\n2, 1\n3, 4\n",
    "graph_indicator": "1\n1\n2\n2\n",
    "node_labels": "6\n8\n6\n6\n",
    "edge_labels": "2\n2\n1\n",
    "graph_labels": "-1\n1\n",
}


def plain(graphs):
    """Each graph's node labels and sorted arcs."""
    found = []
    for number in range(len(graphs)):
        one = graphs.take(np.array([number]))
        labels = [one.edge_names[code] for code in one.arc_labels]
        arcs = zip(one.sources().tolist(), one.targets.tolist(), labels, strict=True)
        found.append(([one.node_names[code] for code in one.node_labels], sorted(arcs)))
    return found


def parsed(*objects):
    return plain(as_records(objects, "graphs").data)


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return skcli.read(Attachment("input", content), **options)


def tu_folder(folder, **changes):
    for part, text in (TU | changes).items():
        if text is not None:
            (folder / f"X_{part}.txt").write_bytes(text.encode())
    return folder


@given(graph_lists)
def test_json_lines_survive_reading_joining_and_storing(graphs):
    expected = [(graph["nodes"], arcs_of(graph)) for graph in graphs]
    together = read("\n".join(map(json.dumps, graphs))).data
    joined = Graphs.concatenate([read(json.dumps(graph)).data for graph in graphs])
    assert plain(together) == plain(Graphs.from_stored(joined.to_stored())) == expected
    symmetric = all((v, u, label) in arcs for _, arcs in expected for u, v, label in arcs)
    assert together.undirected == symmetric


def test_json_ids_and_class_labels_lose_stray_spaces():
    records = read('{"id": " g ", "label": "a ", "nodes": [], "edges": []}')
    assert (records.ids, records.labels) == (["g"], ["a"])


def test_loops_and_parallel_edges():
    graph = {"nodes": [6.0, None], "edges": [[0, 0], [0, 1, "a"], [1, 0, "a"], [0, 1, "b"]]}
    arcs = [(0, 0, ""), (0, 1, "a"), (0, 1, "b"), (1, 0, "a"), (1, 0, "b")]
    assert parsed(graph) == [(["6", ""], arcs)]


def test_hydrogens_go_and_every_drawing_of_a_ring_is_aromatic():
    assert parsed("[H]O[2H]", "[H][H]", "") == [(["O"], []), ([], []), ([], [])]
    drawings = parsed("C1=CC=CC=C1", "c1ccccc1", Chem.AddHs(Chem.MolFromSmiles("c1ccccc1")))
    assert drawings[0] == drawings[1] == drawings[2]
    assert {label for *_, label in drawings[0][1]} == {":"}


def test_molecules_that_break_rdkits_rules_are_kept():
    assert len(parsed("C(C)(C)(C)(C)C")[0][0]) == 6
    with pytest.warns(SkcliWarning, match="kept as written: number 2"):
        assert len(parsed("C", "c1cccc1")[1][1]) == 10


def test_a_reaction_is_the_same_graph_in_every_form():
    edges = [[0, 1, "0"], [1, 2, "0"], [1, 3, "-1"], [1, 4, "+1"]]
    expected = [(list("CCONO"), arcs_of({"edges": edges}))]
    reaction = Reactions.ReactionFromSmarts(HYDROLYSIS, useSmiles=True)
    assert parsed(HYDROLYSIS) == parsed(HYDROLYSIS.replace(">>", ">[Pd]>")) == expected
    assert parsed(reaction) == plain(read(SAMPLES["rxn"]).data) == expected
    assert plain(read(Reactions.ReactionToV3KRxnBlock(reaction)).data) == expected
    assert plain(read(2 * SAMPLES["rxn"]).data) == 2 * expected


def test_unmapped_atoms_of_a_mapped_reaction_are_left_out_with_a_warning():
    with pytest.warns(SkcliWarning, match="not mapped"):
        assert parsed("[CH3:1]Br.[OH2:2]>>[CH3:1][OH:2]")[0][0] == ["C", "O"]


def test_networkx_graphs():
    network = nx.MultiDiGraph([("x", "y", {"label": 1}), ("x", "y", {"label": 2})])
    network.nodes["x"]["element"] = "C"
    assert parsed(network, nx.path_graph(2)) == [
        (["C", ""], [(0, 1, "1"), (0, 1, "2")]),
        (["", ""], [(0, 1, ""), (1, 0, "")]),
    ]
    assert plain(read("\n".join(nx.generate_graphml(network))).data) == parsed(network)


def test_graphml_defaults_nesting_mixed_edges_and_several_graphs():
    records = read(GRAPHML, edge_label="size")
    arcs = [(0, 1, "2"), (1, 0, "2"), (1, 2, "")]
    assert plain(records.data) == [(["C", "O", "C"], arcs), (["C"], [])]
    assert (records.ids, records.labels) == (["g", "2"], ["café", ""])
    with pytest.raises(InputError, match=r'no node attribute "lable".*Did you mean "label"'):
        read(GRAPHML, node_label="lable")


def test_smiles_titles_names_and_label_columns():
    records = read("SMILES Name Kind\n# note\nCC=O |$;;$| one a\n\nCO two b", label_column="kind")
    assert (records.ids, records.labels) == (["one", "two"], ["a", "b"])


def test_sdf_fields_give_labels_and_ids():
    text = SAMPLES["sdf"].replace("$$$$", "> <Class> (1)\nacid\n\n$$$$", 1)
    assert read(text, label_column="Class").labels == ["acid", ""]
    assert read(text, format="sdf", id_column="Class").ids == ["acid", "2"]


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: ("\n\n" + text.replace("\n", "  \n\n")).encode(),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
    ids=["bom", "utf-16", "cp1252", "crlf", "cr", "blanks", "gzip"],
)
def test_files_as_people_save_them(format, save):
    clean, saved = read(SAMPLES[format]), read(save(SAMPLES[format]))
    assert saved.origins[0].format == format
    assert (plain(saved.data), saved.ids) == (plain(clean.data), clean.ids)


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("jsonl", '\n{"nodes": ["C"], "edges": [[0, 1]]}', "line 2: the edge .* names no node"),
        ("jsonl", '{"nodes": ["C"], "edges": [[0, true]]}', "names no node"),
        ("jsonl", '{"nodes": [[1]], "edges": []}', "must be text or a number"),
        ("jsonl", '{"nodes": ["\\ud800"], "edges": []}', "surrogate"),
        ("jsonl", '{"nodes": []}', 'needs a list "edges"'),
        ("jsonl", '{"nodes": [], "edges": [], "directed": "no"}', "true or false"),
        ("jsonl", '{\n"nodes": []}', "line 1: not valid JSON"),
        ("jsonl", '{"nodes": ' + "[" * 100_000, "nested too deeply"),
        ("smiles", "CC=O a\nC(C b", 'line 2: b: "C\\(C" is not valid SMILES'),
        ("smiles", "CCé", "not valid SMILES"),
        ("smiles", "CCO>>CC=O r7", "r7: .* no atom mapping .* RXNMapper"),
        ("smiles", "[CH4:1]>>[NH3:1]", "maps C to N"),
        ("smiles", "[CH3:1][CH3:1]>>[CH4:1]", "map number 1 twice"),
        ("smiles", "C>C", "substrates>>products"),
        ("graphml", GRAPHML[:-30], r"line \d+, column \d+: not well-formed"),
        ("graphml", GRAPHML.replace('target="w"', 'target="x"'), '"x", which is not declared'),
        ("graphml", GRAPHML.replace('id="w"', 'id="u"'), "missing or repeated"),
        ("graphml", GRAPHML.replace('key="b"', 'key="z"'), "no key z"),
        ("graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("sdf", SAMPLES["sdf"][:150], "line 4: .* cut short"),
        ("sdf", SAMPLES["sdf"].replace("$$$$\n", ""), r"no \$\$\$\$ before it"),
        ("sdf", "hello", "no counts line"),
        ("rxn", SAMPLES["rxn"].rpartition("$MOL")[0], "should have 4 molecules, but has 3"),
    ],
    ids=lambda value: value[:25],
)
def test_faults_are_named(format, text, message):
    with pytest.raises(InputError, match=f"^input.*{message}"):
        read(text, format=format)


@pytest.mark.parametrize("format", SAMPLES)
@given(st.integers(0, 2000), st.integers(0, 12), st.text('019 \n-"<>[]{}(),:$CM', max_size=4))
def test_any_edit_gives_sound_graphs_or_an_input_error(format, position, cut, inserted):
    text = SAMPLES[format]
    position %= len(text)
    with contextlib.suppress(InputError):
        graphs = read(text[:position] + inserted + text[position + cut :], format=format).data
        assert plain(Graphs.from_stored(graphs.to_stored())) == plain(graphs)


def test_tu_folder_however_it_is_saved(tmp_path):
    expected = [(["6", "8"], [(0, 1, "2"), (1, 0, "2")]), (["6", "6"], [(0, 1, "1")])]
    records = skcli.read(tu_folder(tmp_path))
    assert (plain(records.data), records.labels) == (expected, ["-1", "1"])
    tu_folder(tmp_path, A="\ufeff1\t2\r\n\r\n2;1 \r\n3,4")
    assert plain(skcli.read(tmp_path / "X_A.txt").data) == expected
    tu_folder(tmp_path, A="1,3\n3,1\n2,4", graph_indicator="1\n2\n1\n2", node_labels="6\n6\n8\n6")
    assert plain(skcli.read(tmp_path).data) == expected


@pytest.mark.filterwarnings("ignore:.*as a title")
@pytest.mark.parametrize("inside", ["", "X", "X/raw"])
@pytest.mark.parametrize(
    ("title", "number", "end"), [("", "{:.18e}", ""), ("", '"{}"', ","), ("a,b\n", "{:.1f}", "")]
)
def test_tu_parts_as_numpy_pandas_and_spreadsheets_write_them(tmp_path, inside, title, number, end):
    clean = skcli.read(tu_folder(tmp_path))
    saved = {
        part: title
        + re.sub(r"-?\d", lambda n: number.format(int(n[0])), text).replace("\n", end + "\n")
        for part, text in TU.items()
    }
    (tmp_path / "X" / inside).mkdir(parents=True)
    tu_folder(tmp_path / "X" / inside, **saved)
    records = skcli.read(tmp_path / "X")
    assert (plain(records.data), records.labels) == (plain(clean.data), clean.labels)


def test_smiles_can_be_their_own_ids():
    assert read("CC(=O)O acid\n", id_column=1, format="SMILES").ids == ["CC(=O)O"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": "1, 2\n\n2, x\n3, 4"}, "X_A.txt, line 3: expected 2 whole numbers"),
        ({"A": "NaN, 2\n2, 1\n3, 4"}, "X_A.txt, line 1: expected 2 whole numbers"),
        ({"A": "1, 2\n2, 1.5\n3, 4"}, "X_A.txt, line 2: expected 2 whole numbers"),
        ({"A": "1, 2\n2, 0\n3, 4"}, "X_A.txt, line 2: nodes are numbered from 1 to 4"),
        ({"A": "1, 2\n2, 3\n3, 4"}, "line 2: this edge joins graph 1 to graph 2"),
        ({"graph_indicator": "1\n1\n2\n99999999999"}, "line 4: there is no graph"),
        ({"graph_indicator": None}, "needs X_graph_indicator.txt"),
        ({"node_labels": "6\n"}, "X_node_labels.txt: has 1 label for 4 nodes"),
        ({"graph_labels": "1\n"}, "has 1 label for 2 graphs"),
    ],
)
def test_tu_faults_are_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        skcli.read(tu_folder(tmp_path, **changes))


@given(st.sampled_from(list(TU)), st.text("012349, \n-x", max_size=12))
def test_any_tu_part_gives_sound_graphs_or_an_input_error(tmp_path, part, text):
    with contextlib.suppress(InputError):
        graphs = skcli.read(tu_folder(tmp_path, **{part: text})).data
        assert plain(Graphs.from_stored(graphs.to_stored())) == plain(graphs)


@pytest.mark.parametrize(
    ("name", "graphs", "nodes", "arcs"),
    [
        ("tu/MUTAG", 188, 3371, 7442),
        ("tu/PTC_MR", 344, 4915, 10108),
        ("tu/ENZYMES", 600, 19580, 74564),
        ("formats/graphml/graphml-hsa05010.xml", 1, 26, 10),
        ("formats/graphml/test.graphml", 1, 6, 14),
        ("formats/graphml/graphml-yed.xml", 1, 3, 2),
        ("formats/graphml/graphml-namespace.xml", 1, 3, 4),
        ("formats/graphml/graphml-default-attrs.xml", 1, 3, 2),
        ("mdl/mol/progesterone.sdf", 1, 23, 52),
        ("mdl/mol/alanine.mol", 1, 6, 10),
    ],
)
def test_public_files(data, name, graphs, nodes, arcs):
    found = skcli.read(data / name).data
    assert (len(found), len(found.node_labels), len(found.targets)) == (graphs, nodes, arcs)


def test_public_mdl_files(data):
    assert len(skcli.read(*sorted((data / "mdl/mol").iterdir()))) == 34
    assert len(skcli.read(*sorted((data / "mdl/rxn-mapped").iterdir()))) == 4
    for path in (data / "mdl/rxn-unmapped").iterdir():
        with pytest.raises(InputError, match=f"{path.name}.*no atom mapping"):
            skcli.read(path)
