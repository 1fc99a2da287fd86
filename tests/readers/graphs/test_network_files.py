"""GML, DOT, node-link JSON and edge lists; and one graph from every spelling of it."""

import json

import networkx as nx
import pytest

import skcli
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_records

CHAIN = {"nodes": ["C", "C", "O"], "edges": [[0, 1, "-"], [1, 2, "="]]}
GML = """Creator "x"
graph [ name "g"
  node [ id 5 label "C" ] node [ id 6 label "C" ]
  node [ id 7 label "O" note "]" ]
  edge [ source 5 target 6 label "-" ] edge [ source 6 target 7 label "=" ]
]
"""
DOT = """// graph {
strict graph "g" { node [label=C]; edge [label="-"]
  a:port -- "b"
  subgraph cluster_0 { node [label="O"]; c }
  b -- { c } [label="="]
}
"""
NODE_LINK = json.dumps(
    {
        "graph": {"name": "g"},
        "nodes": [{"id": a, "element": b, "self": 1} for a, b in zip("abc", "CCO", strict=True)],
        "links": [
            {"source": "a", "target": "b", "bond": "-"},
            {"source": 1, "target": 2, "bond": "="},
        ],
    },
    indent=1,
)
FILES = {"gml": GML, "dot": DOT, "node-link": NODE_LINK}


@pytest.fixture
def read(tmp_path):
    def read(content, name="input", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return skcli.read(tmp_path / name, **options)

    return read


def same(records, *graphs):
    K = skcli.gram(records, against=list(graphs), algo="path", compare="minmax")
    return K.shape == (len(graphs),) * 2 and all(K.diagonal() == 1)


@pytest.mark.parametrize("format", FILES)
def test_every_graph_of_a_file_is_read_and_a_cut_one_refused(read, format):
    pytest.importorskip("pydot")
    text = FILES[format]
    records = read(text * 2, "graphs.json")
    assert (records.origins[0].format, records.ids) == (format, ["g", "g"])
    assert same(records, CHAIN, CHAIN)
    for size in range(14, len(text) - 1, 7):
        with pytest.raises(skcli.InputError, match=r"line \d"):
            read(text + text[:size])


@pytest.mark.parametrize(
    ("format", "old", "new"),
    [("gml", "target 7", "target 8"), ("dot", '-- "b"', "-- ="), ("node-link", ": 2,", ': "z",')],
)
def test_a_bad_graph_is_refused_or_skipped(read, format, old, new):
    pytest.importorskip("pydot")
    text = FILES[format].replace(old, new) + FILES[format]
    with pytest.raises(skcli.InputError, match=r"line \d"):
        read(text)
    assert same(read(text, skip_bad=True), CHAIN)


def test_the_names_that_networkx_writes_into_gml_are_not_labels(read):
    graph = nx.DiGraph([("a", "b")])
    nx.set_node_attributes(graph, {"a": "C", "b": "O"}, "element")
    with pytest.warns(skcli.SkcliWarning, match="taken for a name"):
        assert same(read("\n".join(nx.generate_gml(graph))), graph)
    assert same(read("\n".join(nx.generate_gml(nx.path_graph(3)))), nx.path_graph(3))


def test_a_node_link_dict_is_a_graph():
    assert same([json.loads(NODE_LINK)], CHAIN)


@pytest.mark.parametrize(
    "text",
    ["0 1\n1 2\n", "# note\na\tb\t0.5\nb\tc\t2\n", "Source,Target\na,b\nb,c\n", "0 1 {}\n1 2 {}\n"],
)
def test_edge_lists(tmp_path, text):
    (tmp_path / "input").write_text(text)
    assert same(read_records([tmp_path / "input"], ReadOptions(kind="graphs")), nx.path_graph(3))


def test_edge_lists_with_labels_and_direction(read):
    chain = {"nodes": ["C", "N", "O"], "edges": CHAIN["edges"]}
    for text in ("C N -\nN O =\n", "C N {'bond': '-', 'x': 1}\nN O {'bond': '='}\n"):
        assert same(read(text, "g.edges", node_label="id"), chain)
    assert same(read("# directed\n0 1\n0 2\n", "g.edges"), nx.DiGraph([(0, 1), (0, 2)]))
    with pytest.raises(skcli.InputError, match="line 2: expected an edge"):
        read("0 1\n1", "g.edges", skip_bad=True)


def graphml(keys, body, declaration=""):
    return f"{declaration}<graphml>{keys}<graph edgedefault='undirected'>{body}</graph></graphml>"


@pytest.mark.parametrize("scope", ["for='all'", ""])
def test_graphml_defaults_hold_wherever_their_key_does(read, scope):
    keys = f"<key id='k' {scope} attr.name='label'><default>C</default></key>"
    keys += "<key id='s' attr.name='self'/>"
    body = "<node id='a'><data key='s'>1</data></node><node id='b'/><edge source='a' target='b'/>"
    records = read(graphml(keys, body))
    assert same(records, {"nodes": ["C", "C"], "edges": [[0, 1, "C"]]})
    assert records.labels == ["C"]


@pytest.mark.parametrize(("encoding", "label"), [("KOI8-R", "дом"), ("Shift_JIS", "家")])
def test_graphml_is_read_in_its_declared_encoding(read, encoding, label):
    text = graphml(
        "<key id='k' for='graph' attr.name='class'><default>" + label + "</default></key>",
        "<node id='a'/>",
        f"<?xml version='1.0' encoding='{encoding}'?>",
    )
    assert read(text.encode(encoding)).labels == [label]


@pytest.mark.parametrize(
    "spellings",
    [
        ["N->[Pt]", "[Pt]<-N", "N[Pt] |C:0.0|", "[NH3][Pt]"],
        ["c1ccccn1->[Fe]", "C1=CC=CC=N1[Fe]", "c1ccccn1[Fe] |C:5.6|"],
        ["CN(C)(C)->[Cu]Cl", "CN(C)(C)[Cu]Cl"],
    ],
)
def test_one_molecule_gives_one_graph(read, spellings):
    chem = pytest.importorskip("rdkit.Chem")
    molecules = [chem.MolFromSmiles(one) for one in spellings]
    expected = spellings[:1] * len(spellings)
    sdf = "".join(chem.MolToMolBlock(one) + "$$$$\n" for one in molecules)
    smi = "".join(f"{one} name\n" for one in spellings)
    for records in (spellings, molecules, read(sdf), read(smi, "a.smi")):
        assert same(records, *expected)


def test_a_space_inside_smiles_is_an_error(read):
    pytest.importorskip("rdkit")
    for cell in ("CC(=O)O CC", "CC (C)C", "[CH4:1] >> [CH4:1]"):
        with pytest.raises(skcli.InputError, match=r"line 3.*space inside"):
            read(f"id,smiles\na,CCO\nb,{cell}\n")
    assert same(["CCO ethanol"], "CCO")


def test_bad_molecules_and_json_graphs_can_be_skipped(read):
    chem = pytest.importorskip("rdkit.Chem")
    block = chem.MolToMolBlock(chem.MolFromSmiles("CC=O")) + "$$$$\n"
    line = json.dumps(CHAIN) + "\n"
    for name, text in [
        ("a.smi", "CC=O\nC1CC\nCC=O\n"),
        ("a.sdf", block + block.replace("  3  2", "  9  2") + block),
        ("a.jsonl", line + line[:30] + "\n" + line),
    ]:
        records = read(text, name, skip_bad=True)
        assert same(records, CHAIN, CHAIN) and len(records.origins[0].skipped) == 1


def test_unused_tu_attributes_get_a_warning(tmp_path):
    for part, text in {"A": "1, 2", "graph_indicator": "1\n1", "node_attributes": "0.5\n2"}.items():
        (tmp_path / f"X_{part}.txt").write_text(text)
    with pytest.warns(skcli.SkcliWarning, match="Only the structure is compared"):
        skcli.read(tmp_path)
