import json
from pathlib import Path

import pytest

import skcli
from skcli.files.attachment import Attachment

DNA = ["GATTACAGAT", "CCGATAGCTA", "TTAGGCATCG", "ACGTTGCAAC", "GGGATCCCTA", "CATCATGGTA"]
FASTA = "".join(f">r{i} y={{}}\n{one}\n" for i, one in enumerate(DNA))
SPECTRUM = ("--algo", "spectrum", "-k", 2)


def table(labels):
    rows = zip(DNA, labels.split("|"), strict=True)
    return "id;sequence;label\n" + "".join(f"r{i};{a};{b}\n" for i, (a, b) in enumerate(rows))


def in_a_table(labels, **options):
    return skcli.read(Attachment("x.csv", table(labels).encode()), **options).labels


def in_a_file(labels, **options):
    file = Attachment("labels.csv", table(labels).encode())
    return skcli.read(Attachment("x.fa", FASTA.encode()), labels=file, **options).labels


def in_headers(labels, **options):
    fasta = Attachment("x.fa", FASTA.format(*labels.split("|")).encode())
    return skcli.read(fasta, label_pattern="y=(.*)", **options).labels


@pytest.mark.parametrize("read", [in_a_table, in_a_file, in_headers])
@pytest.mark.parametrize(
    ("spelt", "values", "warning"),
    [
        ("1|0|1.0|0.0|+1|0", "1|0|1|0|1|0", None),
        ("+1|-1|+1|-1|+1|-1", "+1|-1|+1|-1|+1|-1", None),
        ("1,5|0,25|2|-3,125|1e3|4", "1.5|0.25|2|-3.125|1e3|4", None),
        ("Hit|miss|hit|MISS|hit|miss", "hit|miss|hit|miss|hit|miss", 'Hit, hit as "hit"'),
        ("1|0|NA|0|nan|", "1|0||0||", "no label for 3 records"),
        ("HA|NA|HA|NA|M1|M1", "HA|NA|HA|NA|M1|M1", '"NA" is taken as a class'),
        ("1.1|1.10|2|2|3|3", "1.1|1.1|2|2|3|3", "--raw-labels"),
        ("1.1|1.10|1.2.3|1.2.3|2.1.1|2.1.1", "1.1|1.10|1.2.3|1.2.3|2.1.1|2.1.1", None),
        ("5,123|6,250|7|5,123|7|7", "5.123|6.250|7|5.123|7|7", "taken as a decimal point"),
        ("1,234.5|1.234,5|1 234|2|3|4", "1234.5|1234.5|1234|2|3|4", None),
        ("1.5|2|>10|3|4|5", "1.5|2|>10|3|4|5", '">10" of "r2" is no number'),
    ],
)
def test_labels_are_values(read, spelt, values, warning, recwarn):
    assert read(spelt) == values.split("|")
    assert [warning in str(one.message) for one in recwarn] == [True] * bool(warning)
    assert read(spelt, raw_labels=True) == spelt.split("|")


def test_a_comma_that_may_mark_thousands():
    with pytest.raises(
        skcli.InputError, match=r'line 3: the label "1,200" can mean 1\.200 or 1200'
    ):
        in_a_table("950|1,200|3|4|5|6")


def test_accessions_match_uniprot_headers():
    fasta = Attachment("x.fa", b">sp|P1|A_HUMAN x\nMKV\n>tr|P2|B_MOUSE\nMLE\n")
    for text in (b"Entry\tlabel\nP2\tb\nP1\ta\n", b"B_MOUSE,b\nA_HUMAN,a\n"):
        assert skcli.read(fasta, labels=Attachment("labels", text)).labels == ["a", "b"]


@pytest.mark.parametrize(("odd", "named"), [("NA", "no label for 1 record: r2"), (">1", '">1"')])
def test_a_faulty_label_stops_learning_but_not_the_kernel(cli, odd, named):
    Path("x.csv").write_text(table(f"1|0|{odd}|0|1|1"))
    assert "line 4" in cli("kernel", *SPECTRUM, "x.csv", "-o", "K.h5").stderr
    assert (
        named in cli("train", *SPECTRUM, "x.csv", "-o", "m.h5", status=1).stderr.split("error")[1]
    )
    evaluate = ("evaluate", "K.h5", "--folds", 2, "-C", 1, "--json")
    assert named in cli(*evaluate, status=1).stderr
    summary = json.loads(cli(*evaluate, "--skip-bad").stdout)
    assert (summary["records"], summary["skipped"][0]["id"]) == (5, "r2")


def test_evaluate_remembers_raw_labels(cli):
    Path("x.csv").write_text(table("a|A|a|A|a|A"))
    cli("kernel", *SPECTRUM, "x.csv", "--raw-labels", "-o", "K.h5")
    summary = cli("evaluate", "K.h5", "--folds", 2, "-C", 1, "--json").stdout
    assert json.loads(summary)["classes"] == ["A", "a"]


def test_labels_given_in_python():
    def train(labels, **options):
        return skcli.train(DNA, labels, algo="spectrum", k=2, **options).classes

    assert train([1, 0, 1.0, 0.0, "1", 0], positive=0.0) == ("1", "0")
    assert len(train([1, 0, 1.0, 0.0, "1", 0], raw_labels=True)) == 4
    with pytest.raises(skcli.InputError, match="no label for 1 record: 3"):
        train([1, 0, float("nan"), 0, 1, 0])
    with pytest.warns(skcli.SkcliWarning, match="left out 1 record"):
        assert train([1, 0, None, 0, 1, 0], skip_bad=True) == ("0", "1")
