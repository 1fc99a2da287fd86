from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.preprocessing import KernelCenterer

import skcli
from skcli.experiment import runner

CONFIG = """\
output: out
datasets: {p: few.fa}
kernels: [{algo: mismatch, k: 5, m: [1, 2]}]
plots: false
"""
MATRIX = Path("out/p_mismatch_k-5_m-2.h5")


def keep(count, first=0):
    records = Path("p.fa").read_text().split(">")[1:]
    Path("few.fa").write_text("".join(f">{one}" for one in records[first:count]))


def fresh():
    return skcli.gram(skcli.read("few.fa"), algo="mismatch", k=5, m=2)


@pytest.fixture
def first_run(cli, write_config):
    keep(40)
    cli("run", write_config(CONFIG + "extend: true\nexport: [distance.tsv, centered.npy, phy]\n"))


def test_a_grown_dataset_is_extended(cli, first_run):
    keep(50)
    assert "fails" not in cli("run", "c.yaml", "--dry-run").stdout
    assert cli("run", "c.yaml").stderr.count("10 records added") == 2
    np.testing.assert_allclose(skcli.load(MATRIX).K, fresh(), rtol=1e-14)
    assert not list(Path("out").glob("*.earlier.h5"))
    assert cli("run", "c.yaml").stderr.count("reused") == 2


@pytest.mark.parametrize("damaged", [False, True])
def test_what_cannot_be_extended_is_computed_afresh(cli, first_run, damaged):
    keep(50, first=0 if damaged else 1)
    if damaged:
        MATRIX.write_bytes(MATRIX.read_bytes()[:3000])
    assert "computing it afresh" in cli("run", "c.yaml").stderr
    np.testing.assert_allclose(skcli.load(MATRIX).K, fresh(), rtol=1e-14)


def test_a_failed_run_keeps_the_earlier_matrix(cli, first_run, monkeypatch):
    keep(50)
    with monkeypatch.context() as patched:
        patched.setattr(runner, "run_job", lambda *_: 1 / 0)
        cli("run", "c.yaml", status=1)
    assert cli("run", "c.yaml").stderr.count("10 records added") == 2


def test_exports_follow_their_matrix(cli, first_run):
    for count in (40, 50):
        keep(count)
        cli("run", "c.yaml")
        distances = pd.read_csv(MATRIX.with_suffix(".distance.tsv"), sep="\t", index_col=0)
        np.testing.assert_allclose(distances**2, 2 - 2 * fresh(), atol=1e-12)
        centred = KernelCenterer().fit_transform(fresh())
        np.testing.assert_allclose(
            np.load(MATRIX.with_suffix(".centered.npy")), centred, atol=1e-12
        )
        assert MATRIX.with_suffix(".phy").read_text().split()[0] == str(count)
    MATRIX.with_suffix(".phy").unlink()
    assert cli("run", "c.yaml", "--list").stdout.count("export") == 1


@pytest.mark.parametrize(
    ("ending", "cause"),
    [("centred.npy", "centered"), ("distance.svm", "no kernel"), ("../x.tsv", "export takes")],
)
def test_a_wrong_export_is_refused_with_its_line(cli, write_config, ending, cause):
    keep(5)
    error = cli("run", write_config(f"{CONFIG}export: [{ending}]\n"), status=2).stderr
    assert "line 5" in error and cause in error
