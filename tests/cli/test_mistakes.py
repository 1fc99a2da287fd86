"""Slips that would otherwise end in a wrong or harmful file."""

from dataclasses import replace
from pathlib import Path

import pytest

import skcli

SPECTRUM = ("--algo", "spectrum", "-k", 2)
FORMULAS = ">=1+1 =a\nGATTACA\n>@x @b\nCCGATAG\n>-2+3 =a\nGATTACC\n>+y @b\nCCGATAA\n"


@pytest.mark.parametrize(
    ("command", "output", "advice"),
    [
        ("kernel", "K.npy", "skcli export K.h5 -o K.npy"),
        ("kernel", "K.CSV", "-o K.h5"),
        ("train", "m.pkl", "-o m.h5"),
        ("features", "X.h5", "-o X.npz"),
    ],
)
def test_a_name_that_promises_another_format(cli, command, output, advice):
    Path("x.fa").write_text(FORMULAS)
    assert advice in cli(command, *SPECTRUM, "x.fa", "-o", output, status=2).stderr
    assert not Path(output).exists()


def test_no_table_holds_a_formula(cli):
    Path("x.fa").write_text(FORMULAS)
    for command, output in [("kernel", "K.h5"), ("train", "m.h5")]:
        cli(command, *SPECTRUM, "x.fa", "--label-pattern", " (.+)", "-o", output)
    cli("evaluate", "K.h5", "--folds", 2, "-C", 1, "--predictions", "p.tsv")
    tables = [
        Path("p.tsv").read_text(),
        cli("predict", "m.h5", "x.fa").stdout,
        cli("predict", "m.h5", "x.fa", "--explain").stdout,
        cli("scan", "m.h5", "x.fa", "--window", 7).stdout,
    ]
    for text in tables:
        assert "'=1+1" in text.split()
        assert not {"=1+1", "@x", "-2+3", "+y", "=a", "@b"}.intersection(text.split())


def marked(codebook):
    Path(codebook).write_text("a\t1 2 3\nb\t3 3 1\n")
    records = skcli.read(codebook)
    return replace(
        records, origins=(replace(records.origins[0], details=(("codebook", codebook),)),)
    )


def test_tokens_of_another_codebook(cli):
    one, other = marked("one"), marked("other")
    skcli.train(one, ["x", "y"], algo="spectrum", k=1).save("m.h5")
    model = skcli.load_model("m.h5")
    assert model.predict(one).labels == ["x", "y"]
    for mistake in (
        lambda: model.predict(other),
        lambda: model.scan(other, window=2),
        lambda: skcli.gram(other, one, algo="spectrum", k=1),
        lambda: skcli.nystrom(one, algo="spectrum", k=1, landmarks=2).transform(other),
    ):
        with pytest.raises(skcli.InputError, match="other: its tokens were made with another"):
            mistake()


def test_scan_has_no_positions_in_a_whole_file(cli):
    assert "--per-file" in cli("scan", "m.h5", "x.fa", "--window", 7, "--per-file", status=2).stderr
