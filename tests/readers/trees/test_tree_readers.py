import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skcli
from skcli.errors import InputError
from skcli.files import source
from skcli.files.attachment import Attachment
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import as_records, read_records, stream_records
from skcli.records.trees import Trees
from tests.oracles import trees as oracle


def read(content, name="trees.txt", **options):
    stored = content if isinstance(content, bytes) else content.encode()
    return read_records([Attachment(name, stored)], ReadOptions(**options))


def spelt(trees):
    labels, arities = iter(trees.labels), iter(trees.arities)

    def node():
        return (trees.names[next(labels)], *[node() for _ in range(next(arities))])

    return [oracle.brackets(node()) if size else "" for size in trees.sizes()]


def random_trees(label):
    return st.recursive(
        st.tuples(label),
        lambda inner: st.builds(
            lambda top, children: (top, *children), label, st.lists(inner, min_size=1, max_size=3)
        ),
        max_leaves=8,
    )


@pytest.mark.parametrize(
    ("text", "notation", "expected"),
    [
        ("(S (NP a) (VP b))", "brackets", ["(S (NP (a)) (VP (b)))"]),
        ("(S(NP(a)))\n(b)(c)", "brackets", ["(S (NP (a)))", "(b)", "(c)"]),
        ("( (S\n\t(, ,)\n  (: ;) ('' '')) )\n", "brackets", ["( (S (, (,)) (: (;)) ('' (''))))"]),
        ("(2,5-Man (Rha_a1-3))", "brackets", ["(2,5-Man (Rha_a1-3))"]),
        ("(A:0.1,B:2e-3)C:0;(D,E);", "newick", ["(C (A) (B))", "( (D) (E))"]),
        ("((A,B)95:1,(1,2)0.9/87,(C)'7');", "newick", ["( ( (A) (B)) ( (1) (2)) (7 (C)))"]),
        ("('a (b), c''s;':1,a_b,'a b',a b);", "newick", ["( (a_(b),_c's;) (a_b) (a_b) (a_b))"]),
        ("[&R] (A[&&NHX:S=x]:[&a={1,2}]1[b [c]],B)[end;];[more]", "newick", ["( (A) (B))"]),
        ("(,(,));", "newick", ["( () ( () ()))"]),
        ("(A,B)\n(C,D)x\n(E,F)", "newick", ["( (A) (B))", "(x (C) (D))", "( (E) (F))"]),
        ("(\nAl\npha:0.\n1,\nB\n)\nroot\n:0;\nC;", "newick", ["(root (Alpha) (B))", "(C)"]),
    ],
)
def test_notations_are_told_apart_and_parsed(text, notation, expected):
    records = read(text)
    assert records.origins[0].format == notation
    assert spelt(records.data) == expected


@pytest.mark.parametrize("tree", ["(r a b)", "(a,b)r;", "(a,b)r"])
def test_cells_around_a_tree(tree):
    records = read(f"one (1)\t{tree}\t(note) x\n\nid7\ttwo\t{tree}\n{tree}\n")
    assert spelt(records.data) == ["(r (a) (b))"] * 3
    assert records.labels == ["one (1)", "two", ""]
    assert records.ids == ["1", "id7", "3"]
    assert records.headers == ["(note) x", "", ""]


@pytest.mark.parametrize("tree", ["(r é b)", "(é,b)r;"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \n\n"])
def test_files_as_people_save_them(tree, encoding, line_end):
    records = read(f"{line_end}à\t{tree}{line_end}b\t{tree}".encode(encoding))
    assert (spelt(records.data), records.labels) == (["(r (é) (b))"] * 2, ["à", "b"])


@pytest.mark.parametrize(
    "text", ["label\ttree\nx\t(r a b)\ny\t(r a b)\n", 'tree,label\n"(a,b)r;",x\n(r a b),y\n']
)
def test_a_table_with_a_header(text):
    records = read(text, kind="trees")
    assert (spelt(records.data), records.labels) == (["(r (a) (b))"] * 2, ["x", "y"])


@pytest.mark.parametrize(
    "text", ["(Reuters) Oil rose (again)\nGold fell\n", "a\t(sic) said he\nb\tno\n", "f(x) is 1\n"]
)
def test_prose_with_brackets_is_not_a_tree(text):
    assert read(text).data.kind == "sequences"


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("(S a)\n\n (S (N a)\n(S b)\n", 3, 2, 'unbalanced brackets: this "(" is never closed'),
        ("(S (N a)\n", 1, 1, "never closed"),
        ("(S a)\n(S b))\n", 2, 6, 'unbalanced brackets: this ")" closes nothing'),
        ("x\t(S a)\ny\t(S (N a)\nz\t(S b))\n", 2, 3, "never closed"),
        ("x\t(S a)\ny\t(S a) (N b))\n", 2, 9, "unbalanced brackets"),
        ("x\t(S a)\ny (S a)\n", 2, 1, "needs a tab"),
        ("x\t(S a)\ny\t\nz\t(S a)\n", 2, 1, 'expected "\\(" to start a tree'),
        ("(a,b);\n((a,b),c;\n(a,b);", 2, 1, "never closed"),
        ("(a,b);\n(a,\nb));", 3, 3, "closes nothing"),
        ("(a,b);\n(a,b),c);", 2, 6, "unbalanced brackets"),
        ("(a,b);\n(a:x,b);", 2, 4, "branch length"),
        ("(a,b);\n(a,'b);", 2, 4, "quote is never closed"),
        ("(a,b);\n(a,b[c);", 2, 5, "comment that never ends"),
        ("(a,b);\n((a,b)(c,d));", 2, 7, 'expected "," or "\\)"'),
    ],
)
def test_faults_have_a_line_and_a_column(text, line, column, cause):
    with pytest.raises(
        InputError, match=cause.replace('"("', '"\\("').replace('")"', '"\\)"')
    ) as e:
        read(text)
    assert (e.value.source, e.value.line, e.value.column) == ("trees.txt", line, column)


def test_real_files(data):
    counts = {path.name: len(skcli.read(path)) for path in (data / "formats/newick").iterdir()}
    assert {name: n for name, n in counts.items() if n != 1} == {
        "neighbor_trees.tre": 4,
        "trees.tre": 3,
    }
    assert "Rangifer_tarandus" in skcli.read(data / "formats/newick/test.new").data.names
    for path, count, classes, mean in [
        ("trec-qc/train.grct.tsv.gz", 5452, 6, 23.7),
        ("trec-qc/train.loct.tsv.gz", 5452, 6, 7.9),
        ("glycans/kingdom-trees.tsv.gz", 9011, 4, 6.6),
    ]:
        records = skcli.read(data / path)
        assert (len(records), len(set(records.labels))) == (count, classes)
        assert round(records.data.sizes().mean(), 1) == mean


@given(st.lists(random_trees(st.text("ab,;:'[é", min_size=1, max_size=3)), min_size=1, max_size=3))
def test_what_is_written_is_read_back(forest):
    expected = [oracle.brackets(tree) for tree in forest]
    assert spelt(read("\n".join(expected), format="brackets").data) == expected
    written = "\n".join(oracle.newick(("r", tree)) + ";" for tree in forest)
    assert spelt(read(written, format="newick").data) == [f"(r {tree})" for tree in expected]
    assert spelt(as_records(forest, "trees").data) == expected


@settings(max_examples=300)
@given(st.text("((()))a1,:;'[] \t\n", max_size=14), st.sampled_from(["newick", "brackets"]))
def test_any_text_gives_trees_or_an_error(text, notation):
    for parse in [lambda: read(text, format=notation), lambda: as_records([text], "trees")]:
        with contextlib.suppress(InputError):
            trees = parse().data
            assert spelt(Trees.from_stored(trees.to_stored())) == spelt(trees)


@pytest.mark.parametrize(
    ("piece", "splits"),
    [
        ("x\t(S (N a) b)\tnote\n", True),
        ("(S\n  (N a)\n  (V b))\n", True),
        ("(a,\nb)c;\n", True),
        ("(S\n(N a)\n(V b))\n", False),
        ("(a,\n'b;\n')c;\n", False),
        ("(a,b)\n", False),
    ],
)
def test_streaming_gives_the_same_records_and_faults(monkeypatch, piece, splits):
    whole = read(piece * 40)
    options = ReadOptions(format=whole.origins[0].format)
    monkeypatch.setattr(source, "CHUNK_BYTES", 53)
    batches = list(stream_records([Attachment("t", piece.encode() * 40)], options))
    assert [tree for batch in batches for tree in spelt(batch.data)] == spelt(whole.data)
    assert len(batches) > 1 or not splits
    with pytest.raises(InputError, match="never closed") as error:
        list(stream_records([Attachment("t", piece.encode() * 40 + b"((a)\n")], options))
    assert error.value.line == 40 * piece.count("\n") + 1


def test_python_objects():
    class NltkTree(list):
        def label(self):
            return "r"

    objects = ["(r a 1)", " (a,1)r; ", "(a,1)r", ("r", "a", 1), ["r", ["a"], (1,)]]
    trees = as_records([*objects, NltkTree("a1"), (("a",), "b"), ""], "trees").data
    assert spelt(trees) == ["(r (a) (1))"] * 6 + ["( (a) (b))", ""]


def test_bad_python_objects():
    circular = ["r"]
    circular.append(circular)
    for tree, cause in [
        (circular, "contains itself"),
        (("r", {}), "found dict"),
        (None, "found NoneType"),
        ("(a) (b)", "character 5 .* second tree"),
        ("(S (a)", "character 1 .* never closed"),
        ("ACGT", "to start a tree"),
    ]:
        with pytest.raises(InputError, match=cause):
            as_records(["(a)", tree], "trees")


def test_depth_is_no_limit():
    depth, nested = 100_000, ("a",)
    for _ in range(depth):
        nested = ("a", nested)
    texts = ["(a " * depth + "a" + ")" * depth, "(" * depth + "a" + ")a" * depth + ";"]
    for records in [*map(read, texts), *(as_records([one], "trees") for one in [*texts, nested])]:
        assert records.data.arities.tolist() == [1] * depth + [0]


def test_collections_join_and_split():
    joint = Trees.concatenate(
        [as_records(part, "trees").data for part in [["(a b)"], ["", "(b c)"]]]
    )
    assert joint.labels[1] == joint.labels[2]
    assert spelt(joint.take(np.array([2, 1, 0, 2]))) == ["(b (c))", "", "(a (b))", "(b (c))"]


@pytest.mark.parametrize(
    "damage",
    [
        {"arities": np.array([1, 0, 0, 0], np.int32)},
        {"arities": np.array([3, 0, 0, 0], np.int32)},
        {"arities": np.array([3, -1, 0, 0], np.int32)},
        {"labels": np.array([0, 0, 0, 9], np.int32)},
        {"labels": np.zeros(4)},
        {"offsets": np.array([0, 2, 4])},
        {"offsets": np.array([0, 3, 5])},
        {"names": ["a"] * 5},
        {"names": None},
    ],
)
def test_damaged_arrays_are_refused(damage):
    stored = dict(as_records(["(a b c)", "(d)"], "trees").data.to_stored())
    with pytest.raises(ValueError, match="trees"):
        Trees.from_stored(stored | damage)
