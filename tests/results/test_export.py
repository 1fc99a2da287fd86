import csv
import io
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from skcli.results.export.streams import export
from skcli.results.reading.loading import load
from skcli_ext.matrix.number_text import spell_rows
from tests.engine.jobs import random_dna, write_fasta

SPECTRUM = ["kernel", "--algo", "spectrum", "-k", 3]
MOTIFS = {"low": "AATTAATT", "high": "GGCCGGCC", "mixed": "ACACACAC"}


def labelled(name, labels, seed=0):
    texts = random_dna(len(labels), seed, 5, 9)
    rows = [
        f"{text}{MOTIFS.get(label, '') * 3},{label}"
        for text, label in zip(texts, labels, strict=True)
    ]
    Path(name).write_text("\n".join(["sequence,label", *rows]))
    return name


def first_words(text):
    return [line.split()[0] for line in text.splitlines()]


def table(text, separator):
    return list(csv.reader(io.StringIO(text), delimiter=separator))


@given(arrays(st.sampled_from(["f4", "f8"]), array_shapes(min_dims=2, max_dims=2)))
def test_numbers_read_back_exactly(block):
    cells = [line.split(b",")[1:] for line in spell_rows(block, ord(","), False)]
    np.testing.assert_array_equal(np.array(cells, "f8").astype(block.dtype), block)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_tables_and_npy_hold_the_matrix(cli, dtype, monkeypatch):
    monkeypatch.setattr("skcli.results.reading.stored._BAND_ENTRIES", 20)
    rows, columns = write_fasta("a.fa", random_dna(9)), write_fasta("b.fa", random_dna(7, 1), "c")
    cli(*SPECTRUM, rows, "--against", columns, "--dtype", dtype, "-o", "K.h5")
    stored = load("K.h5")
    for to, separator in [("tsv", "\t"), ("csv", ",")]:
        head, *body = table(text := cli("export", "K.h5", "--to", to).stdout, separator)
        assert head == ["id", *stored.col_ids] and [row[0] for row in body] == stored.row_ids
        np.testing.assert_array_equal(np.array([row[1:] for row in body], dtype), stored.K)
        export("K.h5", f"K.{to}")
        assert Path(f"K.{to}").read_text() == text
    cli("export", "K.h5", "-o", "K.npy")
    assert np.load("K.npy").dtype == dtype and np.array_equal(np.load("K.npy"), stored.K)
    assert (
        cli("export", "K.h5", "--to", "npy", "-o", "-").stdout_bytes == Path("K.npy").read_bytes()
    )


def test_ids_stay_text(cli):
    formulas = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "-", '=a,"b"', "\t=x", " =x"]
    harmless = ["-1", "+2.5", "-1e-3", "a=b", "x,y", 'say "hi"', "a\tb", "a\nb", "x;=1", "é"]
    graphs = [{"id": name, "nodes": ["C"], "edges": []} for name in formulas + harmless]
    Path("g.jsonl").write_text("\n".join(map(json.dumps, graphs)))
    cli("kernel", "--algo", "path", "g.jsonl", "-o", "K.h5")
    ids = load("K.h5").row_ids
    for to, separator in [("tsv", "\t"), ("csv", ",")]:
        head, *body = table(cli("export", "K.h5", "--to", to).stdout, separator)
        expected = [f"'{name}" for name in ids[: len(formulas)]] + ids[len(formulas) :]
        assert head[1:] == [row[0] for row in body] == expected
        assert table(cli("export", "K.h5", "--to", to, "--raw-ids").stdout, separator)[0][1:] == ids


@pytest.mark.skipif(not shutil.which("svm-train"), reason="needs LIBSVM's programs")
@pytest.mark.parametrize("kind", ["matrix", "features"])
def test_libsvm_trains_and_predicts(cli, kind):
    train = labelled("train.csv", list(MOTIFS) * 8)
    # Without the class that sorts first, so numbering these labels alone would go wrong.
    test = labelled("test.csv", ["mixed", "low"] * 3, seed=1)
    if kind == "matrix":
        cli(*SPECTRUM, train, "--degree", 200, "-o", "steep.h5")
        cli(*SPECTRUM, train, "-o", "train.h5")
        cli(*SPECTRUM, test, "--against", train, "-o", "test.h5")
        cli("export", "steep.h5", "-o", "steep.svm")
        subprocess.run(["svm-train", "-q", "-t", "4", "steep.svm"], check=True)
    else:
        cli(*SPECTRUM, train, "--landmarks", 10, "-o", "train.h5")
        cli("project", "train.h5", test, "-o", "test.h5")
    assert "1 = high, 2 = low, 3 = mixed" in cli("export", "train.h5", "-o", "train.svm").stderr
    cli("export", "test.h5", "--to", "libsvm", "-o", "test.svm")
    subprocess.run(
        ["svm-train", "-q", "-t", "4" if kind == "matrix" else "0", "train.svm"], check=True
    )
    subprocess.run(["svm-predict", "-q", "test.svm", "train.svm.model", "out"], check=True)
    assert (
        Path("out").read_text().split()
        == first_words(Path("test.svm").read_text())
        == ["3", "2"] * 3
    )


def test_libsvm_labels(cli):
    def exported(*words, options=()):
        cli(*SPECTRUM, *words, "-o", "K.h5")
        result = cli("export", "K.h5", "--to", "libsvm", *options)
        return first_words(result.stdout), result.stderr

    numbers, texts = labelled("n.csv", ["-1", "+1", "2.5"]), labelled("t.csv", ["b", "a", "1"])
    assert exported(numbers) == (["-1", "+1", "2.5"], "")
    assert exported(texts, "--against", numbers)[0] == ["4", "3", "1"]
    assert exported(texts)[0] == ["3", "2", "1"]
    os.rename("K.h5", "train.h5")
    bare, new = write_fasta("bare.fa", random_dna(2)), labelled("new.csv", ["b", "z"])
    labels, message = exported(bare)
    assert labels == ["0", "0"] and "has no labels" in message
    Path("labels.txt").write_text("b\nz\n")
    test = [bare, "--labels", "labels.txt", "--against", write_fasta("ref.fa", random_dna(3), "c")]
    assert "--classes-from" in exported(*test)[1]
    assert exported(*test, options=["--classes-from", "train.h5"])[0] == ["3", "4"]
    assert exported(new, "--against", texts)[0] == ["3", "4"]


def test_a_top_k_graph_becomes_edges_or_a_filled_matrix(cli):
    cli(*SPECTRUM, write_fasta("a.fa", [*random_dna(6), "A"]), "--top-k", 2, "-o", "T.h5")
    head, *edges = table(cli("export", "T.h5", "--to", "csv").stdout, ",")
    dense = np.zeros((7, 7))
    for row, column, value in edges:
        dense[int(row[1:]), int(column[1:])] = float(value)
    assert head == ["id", "neighbor", "similarity"] and len(edges) == 12
    np.testing.assert_array_equal(dense, load("T.h5").graph.toarray())
    export("T.h5", "T.npy")
    np.testing.assert_array_equal(np.load("T.npy"), dense)
    assert "no kernel" in cli("export", "T.h5", "--to", "libsvm", status=2).stderr


def test_refusals_and_damage_leave_no_file(cli):
    cli(*SPECTRUM, write_fasta("a.fa", random_dna(5)), "-o", "K.h5")
    assert "--to" in cli("export", "K.h5", status=2).stderr
    assert "-o FILE" in cli("export", "K.h5", "--to", "npy", status=2).stderr
    assert "is an input" in cli("export", "K.h5", "--to", "tsv", "-o", "K.h5", status=2).stderr
    with h5py.File("K.h5", "r+") as file:
        file["K"][4, 0] = 0.5
    assert "row 5 of /K" in cli("export", "K.h5", "-o", "K.csv", status=1).stderr
    assert sorted(os.listdir()) == ["K.h5", "a.fa"]


def test_many_readers_at_once_and_a_closed_pipe(cli):
    cli(*SPECTRUM, write_fasta("a.fa", random_dna(200)), "-o", "K.h5")
    os.chmod("K.h5", 0o444)
    command = [sys.executable, "-m", "skcli", "export", "K.h5", "--to", "tsv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as reader:
        assert reader.stdout.read(5) == b"id\tr0"
        with h5py.File("K.h5") as file, ThreadPoolExecutor(4) as pool:
            for matrix in pool.map(lambda _: load("K.h5").K, range(4)):
                np.testing.assert_array_equal(matrix, file["K"])
        reader.stdout.close()
        assert reader.stderr.read() == b""
    assert reader.returncode == 0
