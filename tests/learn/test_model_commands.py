import csv
import gzip
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.svm import SVC

import skcli
from skcli.learn.models import score_files
from tests.learn.planted import planted_dna, random_texts

LONG = random_texts(1, "ACGT", 95, seed=4)[0]


def fasta(name, texts):
    Path(name).write_text("".join(f">{name[0]}{i} x\n{text}\n" for i, text in enumerate(texts)))


def table(result):
    return list(csv.DictReader(io.StringIO(result.stdout), delimiter="\t"))


def bedgraph(result):
    rows = (line.split("\t") for line in result.stdout.splitlines())
    return [(name, int(start), int(end), float(score)) for name, start, end, score in rows]


@pytest.fixture
def cli(cli):
    """With a binary model, a model of three classes, and new records."""
    texts = planted_dna(12)[0]
    fasta("neg.fa", texts[::2])
    fasta("pos.fa", texts[1::2])
    fasta("rich.fa", random_texts(4, "CG", 30))
    fasta("test.fa", [*planted_dna(2, seed=1)[0], ""])
    train = ["train", "--algo", "substring", "--label-by-file", "-C", 10, "--threads", 1]
    summary = cli(*train, "pos.fa", "neg.fa", "-o", "two.h5").stderr
    assert '"pos" (positive) against "neg"' in summary
    cli(*train, "pos.fa", "neg.fa", "rich.fa", "-o", "three.h5")
    return cli


def test_predictions_keep_every_record_and_digit(cli):
    rows = table(cli("predict", "two.h5", "test.fa"))
    assert [(row["id"], row["label"]) for row in rows[:2]] == [("t0", "neg"), ("t1", "pos")]
    expected = skcli.load_model("two.h5").predict(skcli.read("test.fa")).scores[:, 0]
    assert [float(row["score"]) for row in rows] == expected.tolist()
    piped = cli("predict", "three.h5", "-", stdin=gzip.compress(Path("rich.fa").read_bytes()))
    assert list(table(piped)[0]) == ["id", "label", "score_neg", "score_pos", "score_rich"]
    assert [row["label"] for row in table(piped)] == ["rich"] * 4


def test_ids_stay_one_cell(cli):
    Path("odd.csv").write_text('id,sequence\n"a\tb",GATTACA\n"say ""hi""",ACGT\n')
    assert [row["id"] for row in table(cli("predict", "two.h5", "odd.csv"))] == ["a\tb", 'say "hi"']
    assert bedgraph(cli("scan", "two.h5", "odd.csv", "--window", 7))[0][0] == "a_b"


@pytest.mark.parametrize(
    ("model", "flags", "classes"),
    [
        ("two.h5", [], ["pos", "pos"]),
        ("two.h5", ["--class", "neg"], ["neg", "neg"]),
        ("three.h5", [], ["neg", "pos"]),
        ("three.h5", ["--class", "rich"], ["rich", "rich"]),
    ],
)
def test_written_shares_and_the_bias_add_up(cli, model, flags, classes):
    rows, texts = (
        table(cli("predict", model, "test.fa", "--explain", *flags)),
        planted_dna(2, seed=1)[0],
    )
    scores = table(cli("predict", model, "test.fa"))
    for index, explained in enumerate(classes):
        own = [row for row in rows if row["id"] == f"t{index}"]
        assert "".join(row["symbol"] for row in own) == texts[index]
        assert [int(row["position"]) for row in own] == list(range(1, 30))
        assert own[0]["class"] == explained
        score = float(scores[index].get("score") or scores[index][f"score_{explained}"])
        score *= -1 if (model, explained) == ("two.h5", "neg") else 1
        total = sum(float(row["share"]) for row in own) + float(own[0]["bias"])
        assert total == pytest.approx(score, abs=1e-12) == float(own[0]["score"])
    assert (rows[-1]["id"], rows[-1]["position"]) == ("t2", "0")


def test_scan_writes_each_window(cli):
    Path("long.fa").write_text(
        f">chr1 first\n{LONG[:50]}\n{LONG[50:].lower()}\n>chr2\n{LONG[:30]}\n"
    )
    scan = ["scan", "two.h5", "long.fa", "--window", 30, "--step", 4]
    rows, starts = bedgraph(cli(*scan)), [*range(0, 66, 4), 0]
    assert [row[:3] for row in rows] == [
        (name, at, at + 30) for name, at in zip(["chr1"] * 17 + ["chr2"], starts, strict=True)
    ]
    alone = skcli.load_model("two.h5").predict([LONG[at : at + 30] for at in starts])
    assert_allclose([row[3] for row in rows], alone.scores[:, 0], atol=1e-12)
    centred = bedgraph(cli(*scan, "--center", "--class", "neg"))
    assert centred == [(name, at + 13, at + 17, -score) for name, at, _, score in rows]


def test_a_model_holds_its_weight_files_and_describes_itself(cli):
    Path("motifs.tsv").write_text("GAT*ACA\t2\nCC\n")
    inputs = ["pos.fa", "neg.fa", "--label-by-file"]
    cli("train", "--algo", "substring", "--dictionary", "motifs.tsv", *inputs, "-o", "m.h5")
    Path("motifs.tsv").unlink()
    assert table(cli("predict", "m.h5", "pos.fa"))[0]["label"] == "pos"
    described = json.dumps(json.loads(cli("info", "m.h5", "--json").stdout))
    assert all(word in described for word in ("skcli-model", "motifs.tsv", "support_vectors"))


def test_only_our_own_outputs_are_replaced(cli):
    for command in (["predict"], ["predict", "--explain"], ["scan", "--window", 9]):
        for _ in range(2):
            cli(*command, "two.h5", "pos.fa", "-o", "out.txt")
        assert "is an input" in cli(*command, "two.h5", "pos.fa", "-o", "two.h5", status=2).stderr
        assert "--force" in cli(*command, "two.h5", "pos.fa", "-o", "neg.fa", status=1).stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("train --algo substring pos.fa -o m.h5", 2, "training needs labels"),
        ("train --algo substring pos.fa --label-by-file -o m.h5", 1, "at least two classes"),
        ("predict test.fa two.h5", 1, "test.fa: is not a skcli-model file"),
        ("predict two.h5 absent.fa", 1, "absent.fa: cannot read it"),
        ("predict two.h5 test.fa --class pos", 2, "--class needs --explain"),
        ("predict two.h5 test.fa --explain --class poss", 2, 'Did you mean "pos"'),
        ("scan three.h5 test.fa --window 5", 2, "Choose with --class: neg, pos, rich"),
        ("scan two.h5 test.fa --window 0", 2, "--window must be"),
        ("scan two.h5 test.fa absent.fa --window 5", 1, "absent.fa: cannot read it"),
    ],
)
def test_errors_come_before_any_output(cli, arguments, status, message):
    result = cli(*arguments.split(), status=status)
    assert message in result.stderr
    assert not result.stdout


def test_real_binding_sites(cli, data):
    train, test = (data / f"dna-tfbs/CTCF.{part}.fasta" for part in ("train", "test"))
    options = {"algo": "substring", "min_length": 4, "threads": 1}
    flags = ["--algo", "substring", "--min-length", 4, "--label-pattern", "(.+)", "--threads", 1]
    cli("train", *flags, train, "-o", "ctcf.h5")
    rows, known, new = table(cli("predict", "ctcf.h5", test)), skcli.read(train), skcli.read(test)
    svm = SVC(kernel="precomputed").fit(skcli.gram(known, **options), known.ids)
    expected = svm.decision_function(skcli.gram(new[:200], known, **options))
    assert_allclose([float(row["score"]) for row in rows[:200]], expected, atol=1e-9)
    assert np.mean([row["label"] == row["id"] for row in rows]) > 0.75


def test_a_long_run_says_how_far_it_has_come(cli, monkeypatch):
    monkeypatch.setattr(score_files, "LOG_INTERVAL_SECONDS", 0)
    assert 'at record "t2"' in cli("predict", "two.h5", "test.fa").stderr
    assert 'at position 20 of "p0"' in cli("scan", "two.h5", "pos.fa", "--window", 9).stderr
    assert not cli("scan", "two.h5", "pos.fa", "--window", 9, "--quiet").stderr


def test_an_aligned_model_names_the_length_it_needs(cli):
    flags = ["--algo", "weighted-degree", "-d", 3, "--label-by-file"]
    cli("train", *flags, "pos.fa", "neg.fa", "-o", "m.h5")
    assert "of 29 symbols, unlike r0 (30)" in cli("predict", "m.h5", "rich.fa", status=1).stderr
    assert "needs --window 29" in cli("scan", "m.h5", "rich.fa", "--window", 9, status=2).stderr


def test_new_graphs_are_labelled_as_the_training_ones_were(cli):
    import networkx

    for name in ("red", "blue"):
        graph = networkx.Graph([(0, 1)])
        networkx.set_node_attributes(graph, "same", "label")
        networkx.set_node_attributes(graph, name, "colour")
        networkx.write_graphml(graph, f"{name}.graphml")
    files = ["red.graphml", "blue.graphml"]
    cli(
        "train", "--algo", "path", "--node-label", "colour", "--label-by-file", *files, "-o", "m.h5"
    )
    assert [row["label"] for row in table(cli("predict", "m.h5", *files))] == ["red", "blue"]


def test_a_matrix_given_as_a_model_is_not_called_damaged(cli):
    cli("kernel", "--algo", "spectrum", "-k", 2, "pos.fa", "-o", "K.h5")
    assert "is a matrix, but a skcli-model" in cli("predict", "K.h5", "pos.fa", status=1).stderr


@pytest.mark.parametrize("command", ["predict two.h5 pos.fa", "export K.h5 --to tsv"])
def test_a_log_behind_a_descriptor_is_added_to_and_not_replaced(cli, command):
    cli("kernel", "--algo", "spectrum", "-k", 2, "pos.fa", "-o", "K.h5")
    cli(*command.split(), "-o", "plain.tsv")
    with open("job.log", "w", buffering=1) as log:
        log.write("before\n")
        cli(*command.split(), "-o", f"/dev/fd/{log.fileno()}")
        log.write("after\n")
    assert Path("job.log").read_text() == f"before\n{Path('plain.tsv').read_text()}after\n"


def test_a_model_reads_the_column_that_it_was_trained_on(cli):
    frame = pd.DataFrame(
        {
            "sequence": ["MKVLAAGIVG", "MKVLAAGIVA", "WWWWCCCHHH", "WWWWCCCHHA"],
            "partner": ["GHKLMNPQWW", "ACDEFGHIKL", "GHKLMNPQWA", "ACDEFGHIKA"],
            "label": list("xyxy"),
        }
    )
    frame.to_csv("t.csv", index=False)
    cli("train", "--algo", "spectrum", "-k", 2, "t.csv", "--column", "partner", "-o", "m.h5")
    named = cli("predict", "m.h5", "t.csv", "--column", "partner").stdout
    assert cli("predict", "m.h5", "t.csv").stdout == named
    assert cli("predict", "m.h5", "t.csv", "--column", "sequence").stdout != named
    model = skcli.load_model("m.h5")
    assert model.predict(frame).labels == list("xyxy")
    assert model.predict(frame[["partner"]].set_axis(["peptide"], axis=1)).labels == list("xyxy")
