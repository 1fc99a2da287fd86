import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skcli
from skcli.errors import InputError
from skcli.files.container import read_container, write_container
from skcli.paths.counter import StringCounter
from skcli.paths.index_file import FORMAT, VERSION, read_index
from skcli.paths.spelling import parse_path
from tests.random_graphs import random_graphs

STORED = Path(__file__).parents[1] / "formats" / "path-index-1.h5"
GRAPHS = random_graphs(1, 12, node_labels="CCCO")
OTHERS = random_graphs(2, 5, node_labels="NOCC", edge_labels=["-1", "x", "0"])


def write(name, graphs):
    lines = [json.dumps(g | {"id": f"{name[0]}{i}", "label": i % 2}) for i, g in enumerate(graphs)]
    Path(name).write_text("\n".join(lines))


@pytest.fixture
def built(cli):
    write("graphs.jsonl", GRAPHS)
    write("others.jsonl", OTHERS)
    cli("index", "build", "--max-length", 4, "graphs.jsonl", "-o", "paths.idx")
    cli("index", "build", "--max-length", 5, "others.jsonl", "-o", "others.idx")
    return cli


@pytest.mark.parametrize(
    "options",
    [
        "--algo path --max-length 4",
        "--algo path --max-length 2 --core --indicator --direction tensor",
        "--algo weisfeiler-lehman",
    ],
)
@pytest.mark.parametrize(
    "inputs",
    [
        "paths.idx",
        "others.jsonl --against paths.idx",
        "paths.idx others.idx --against others.jsonl",
    ],
)
def test_an_index_stands_in_for_its_graphs(built, options, inputs):
    direct = inputs.replace("paths.idx", "graphs.jsonl").replace(".idx", ".jsonl")
    built("kernel", *options.split(), *inputs.split(), "-o", "indexed.h5")
    built("kernel", *options.split(), *direct.split(), "-o", "direct.h5")
    found, expected = skcli.load("indexed.h5"), skcli.load("direct.h5")
    assert_allclose(found.K, expected.K, rtol=1e-12)
    assert list(found.row_ids) == list(expected.row_ids)
    assert list(found.col_labels) == list(expected.col_labels)
    assert (found.method == "xbwt") == ("path" in options)


def test_the_kernel_enumerates_nothing_that_the_index_holds(built, monkeypatch):
    enumerated = []
    monkeypatch.setattr(StringCounter, "keep", lambda _, records: enumerated.extend(records))
    values = skcli.gram(skcli.read("paths.idx"), algo="path", max_length=3, direction="sum")
    assert values.shape == (12, 12) and not enumerated


def test_lengths_beyond_the_index_are_refused(built):
    for arguments in (
        ["kernel", "--algo", "path", "--max-length", 5, "paths.idx", "-o", "K.h5"],
        ["index", "query", "paths.idx", "C 0 " * 5 + "C"],
        ["index", "query", "paths.idx", "--top", 1, "--min-length", 5],
    ):
        assert (
            "paths.idx holds paths of length up to 4, not 5" in built(*arguments, status=2).stderr
        )


def test_the_default_length_on_a_shorter_index_names_both_ways_on(built):
    command = ["kernel", "--algo", "path", "paths.idx", "-o", "K.h5"]
    assert "Give --max-length 4 to use it, or --method trie" in built(*command, status=2).stderr
    built(*command, "--method", "trie")
    assert_allclose(skcli.load("K.h5").K, skcli.gram(GRAPHS, algo="path"), rtol=1e-12)


def test_queries_and_most_frequent_paths(cli):
    Path("m.smi").write_text("CC(=O)O acid\nO=CC=O glyoxal\nCCCCCC hexane\n")
    cli("index", "build", "m.smi", "-o", "m.idx")
    found = cli("index", "query", "m.idx", "C = O", "--paths-from", "-", stdin="O  = C - O\nN\n")
    assert found.stdout.splitlines() == [
        "path\tid\tcount",
        "C = O\tacid\t1",
        "C = O\tglyoxal\t2",
        "O = C - O\tacid\t1",
    ]
    assert 'no node is labelled "N". The index has C, O' in found.stderr
    top = ["index", "query", "m.idx", "--top", 1, "--min-length", 2]
    assert cli(*top).stdout == "path\tlength\tcount\tgraphs\nC - C - C\t2\t8\t1\n"
    assert cli(*top, "--by", "graphs").stdout.endswith("\t2\t3\t2\n")


@pytest.mark.parametrize("arguments", [[], ["C O"], ["C", "--top", 1], ["C", "--by", "graphs"]])
def test_faulty_queries_are_usage_errors(cli, arguments):
    assert cli("index", "query", STORED, *arguments, status=2).stderr.startswith("error: ")


def test_the_first_format_version_still_opens():
    records, index = read_index(STORED)
    assert (records.ids[0], records.labels[-1], index.max_length) == ("ethanol", "ring", 3)
    assert index.query(parse_path("O = C - O")).tolist() == [[1, 1], [2, 1], [3, 1], [5, 1], [6, 2]]
    options = {"algo": "path", "max_length": 3}
    assert_allclose(skcli.gram(records, **options), skcli.gram(records, method="trie", **options))


def test_truncated_and_altered_files_are_refused(tmp_path):
    content = STORED.read_bytes()
    flipped = content[:-99] + bytes([content[-99] ^ 1]) + content[-98:]
    for damaged in (content[: len(content) // 2], content[:-1], flipped):
        (tmp_path / "x.idx").write_bytes(damaged)
        with pytest.raises(InputError, match=r"x.idx: .*(truncated|checksum)"):
            skcli.read(tmp_path / "x.idx")


def test_a_part_that_does_not_fit_is_refused_despite_a_right_checksum(tmp_path):
    file = read_container(STORED, FORMAT, VERSION)
    for name, value in file.contents.items():
        if isinstance(value, list):
            changes = [np.zeros(3), value[:1]]
        else:
            changes = [["text"], value[:-1], value.astype(float)]
        for changed in changes:
            write_container(
                tmp_path / "x.idx", FORMAT, VERSION, {}, file.contents | {name: changed}
            )
            with pytest.raises(InputError, match="is damaged"):
                read_index(tmp_path / "x.idx")[1].counts(3)
