import json
import subprocess
import sys
from pathlib import Path

import pytest

from skcli.kernels.registry import KERNELS

PROTEINS = Path(__file__).parents[2] / "examples/proteins.fasta"
MAIN_JOB = [
    "kernel",
    "--algo",
    "approx-mismatch",
    "-k",
    "16",
    "-m",
    "4",
    str(PROTEINS),
    "-o",
    "K.h5",
]


@pytest.mark.parametrize("algo", KERNELS)
def test_algos_explains_every_kernel(cli, algo):
    assert f"  {algo} " in cli("algos").stdout
    page, kernel = cli("algos", algo).stdout, KERNELS[algo]
    for word in [kernel.example, *kernel.methods, *(one.flag for one in kernel.parameters())]:
        assert word in page


def test_info_describes_an_input(cli):
    facts = json.loads(cli("info", PROTEINS, "--json", "--label-pattern", r"family=(\w+)").stdout)
    assert (facts["format"], facts["records"], facts["alphabet"]) == ("fasta", 60, "protein")
    assert facts["labels"] == {"alpha": 15, "beta": 15, "gamma": 15, "delta": 15}


def test_info_describes_a_matrix(cli):
    cli(*MAIN_JOB)
    facts = json.loads(cli("info", "K.h5", "--json").stdout)
    assert (facts["algo"], facts["params"]["k"], facts["exact"]) == ("approx-mismatch", 16, True)
    assert "60 × 60" in cli("info", "K.h5").stdout


@pytest.mark.parametrize(
    "path", sorted((PROTEINS.parents[1] / "tests/formats").glob("*.h5")), ids=str
)
def test_info_opens_every_stored_format_and_refuses_a_cut_one(cli, path):
    facts = json.loads(cli("info", path, "--json").stdout)
    assert facts["format"].startswith("skcli-") and facts["format_version"] >= 1
    Path("cut.h5").write_bytes(path.read_bytes()[:-100])
    assert "cut.h5" in cli("info", "cut.h5", status=1).stderr


@pytest.mark.parametrize("arguments", [["--help"], MAIN_JOB])
def test_no_heavy_package_is_imported(tmp_path, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "skcli", *arguments]
    report = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=True
    ).stderr
    imported = {line.split("|")[-1].strip().split(".")[0] for line in report.splitlines()}
    assert ("numpy" in imported) == (arguments == MAIN_JOB)
    assert not imported & {"sklearn", "matplotlib", "dask", "distributed", "rdkit", "networkx"}
    assert "skcli.kernels.graphs." not in report


def test_shell_completion():
    from click.testing import CliRunner

    from skcli.cli.main import skcli

    words = {
        "_SKCLI_COMPLETE": "bash_complete",
        "COMP_WORDS": "skcli kernel --algo sp",
        "COMP_CWORD": "3",
    }
    result = CliRunner().invoke(skcli, env=words, prog_name="skcli")
    assert result.stdout.split() == ["plain,spectrum", "plain,spatial"]
