import json
from pathlib import Path

import numpy as np
import pytest

import skcli
from skcli.files.attachment import Attachment

SPECTRUM = ("--algo", "spectrum", "-k", 2)
TABLE = (
    "id,sequence,label\na,GATTACA,1\nb,#REF!,0\nc,CCGATAG,0\nd,TTAGGCA,\ne,ACGT,1,2\n"
    'f,"GG"T,1\ng,CATCATG,1\n'
)


def skipping(text, name, **options):
    with pytest.warns(skcli.SkcliWarning, match="--skip-bad left out"):
        records = skcli.read(Attachment(name, text.encode()), skip_bad=True, **options)
    return records, [one.line for one in records.origins[0].skipped]


@pytest.mark.parametrize(
    ("name", "text", "kept", "lines"),
    [
        ("x.csv", TABLE, "acg", [3, 5, 6, 7]),
        ("x.fa", ">a\nACGT\n>b\nAC\nG%T\nG%T\nAA\n>c\nGG\n", "ac", [5]),
        ("x.fq", "@a\nAC\n+\nII\n@b\nACGT\n+\n@I\n@c long\nGG\n+\n@I\n@d\nA", "ac", [5, 13]),
        ("x.fq", "@a\nAC\n+\nII\n@b\nA%\n+\n@I\n@c\nG%\n+\nII\n@d\nA\n+\nI\n", "ad", [5, 9]),
        ("x.txt", "GATTACA\nn/a\nCCGATAG\n", "13", [2]),
        ("x.tsv", "id\ttree\na\t(A (B c))\nb\t(A (B\nc\t)\nd\t(A b)\n", "ad", [3, 4]),
    ],
)
def test_faulty_records_are_left_out_and_listed(name, text, kept, lines):
    records, skipped = skipping(text, name)
    assert (records.ids, skipped) == (list(kept), lines)
    with pytest.raises(skcli.InputError):
        skcli.read(Attachment(name, text.encode()))


@pytest.mark.parametrize("text", ["GATTACA\nn/a\nCCGATAG\n", ">a\nAC\n>b\nA%\n>c\nGG\n"])
def test_labels_by_order_stay_with_their_records(text):
    assert skipping(text, "x", labels=Attachment("y", b"u\nv\nw\n"))[0].labels == ["u", "w"]


def test_nothing_left():
    with pytest.raises(skcli.InputError, match=r"line 2: .* --skip-bad left no record"):
        skcli.read(Attachment("x.fa", b">a\nA%\n"), skip_bad=True)


def test_results_say_what_was_read_and_left_out(cli):
    Path("x.csv").write_text(TABLE)
    said = 'table (column "sequence", ids "id", labels "label"), 4 records left out'
    for command, output in [("kernel", "K.h5"), ("train", "m.h5")]:
        assert said in cli(command, *SPECTRUM, "x.csv", "--skip-bad", "-o", output).stderr
        (stored,) = json.loads(cli("info", output, "--json").stdout)["inputs"]
        assert (stored["format"], stored["column"], stored["records"]) == ("table", "sequence", 3)
        assert [one["line"] for one in stored["skipped"]] == [3, 5, 6, 7]
        assert '"#REF!"' in stored["skipped"][0]["cause"]
    assert said in cli("features", *SPECTRUM, "x.csv", "--skip-bad", "-o", "X.npz").stderr
    with np.load("X.npz") as arrays:
        assert json.loads(str(arrays["inputs"]))[0]["skipped"] == stored["skipped"]
    for command in [("predict",), ("scan", "--window", 7)]:
        cli(*command, "m.h5", "x.csv", status=1)
        result = cli(*command, "m.h5", "x.csv", "--skip-bad")
        assert [line[0] for line in result.stdout.splitlines()[-4:]] == list("acdg")
        assert "3 records left out" in result.stderr


def test_a_config_can_skip(cli):
    Path("x.csv").write_text(TABLE)
    Path("c.yaml").write_text(
        "datasets: {x: {input: x.csv, skip_bad: true}}\nkernels: [{algo: spectrum, k: 2}]\n"
    )
    cli("run", "c.yaml")
    (matrix,) = Path("results").rglob("*.h5")
    assert skcli.load(matrix).row_ids == ["a", "c", "g"]
