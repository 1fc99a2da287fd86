import csv
import json
import re
import shutil
from pathlib import Path
from unittest.mock import Mock

import h5py
import numpy as np
import pytest

import skcli
from skcli.experiment import job_state, runner

ROOT = Path(__file__).parents[2]
CONFIG = """\
output: out
datasets:
  p: {input: p.fa, labels: labels.txt}
kernels:
  - {algo: spectrum, k: [1, 2]}
evaluate: {folds: 2, C: 10}
plots: false
"""


@pytest.fixture
def config(write_config):
    Path("labels.txt").write_text("a\nb\nc\n" * 20)
    return write_config(CONFIG)


@pytest.fixture
def work(monkeypatch):
    """The matrices computed and evaluated since it was last called."""
    spies = {name: Mock(wraps=getattr(runner, name)) for name in ("run_job", "evaluate_matrices")}
    for name, spy in spies.items():
        monkeypatch.setattr(runner, name, spy)

    def counts():
        found = tuple(spy.call_count for spy in spies.values())
        for spy in spies.values():
            spy.reset_mock()
        return found

    return counts


def results(folder="out"):
    with open(f"{folder}/results.tsv", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_the_example_gives_matrices_a_table_and_a_report(cli):
    shutil.copytree(ROOT / "examples", "examples")
    Path("configs").mkdir()
    cli("run", shutil.copy(ROOT / "configs" / "example.yaml", "configs"))
    folder, rows = Path("results/example"), results("results/example")
    assert [row["status"] for row in rows] == ["done"] * 4
    expected = skcli.gram(skcli.read("examples/proteins.fasta"), algo="mismatch", k=5, m=2)
    assert np.array_equal(skcli.load(folder / rows[3]["matrix"]).K, expected)
    alone = json.loads(cli("evaluate", folder / rows[0]["matrix"], "-C", "1,10", "--json").stdout)
    assert float(rows[0]["accuracy"]) == alone["metrics"]["accuracy"]["mean"]
    links = re.findall(r"\]\((.*?)\)", (folder / "report.md").read_text())
    assert len(links) == 1 + 4 + 8 and all((folder / link).is_file() for link in links)


def test_work_is_redone_only_when_what_it_depends_on_changes(cli, config, write_config, work):
    def rerun(text=CONFIG):
        cli("run", write_config(text))
        return work()

    assert rerun() == (2, 2)
    first = results()
    Path("p.fa").touch()
    assert rerun(CONFIG + "threads: 3\n") == (0, 0) and results() == first
    assert rerun(CONFIG.replace("C: 10", "C: 1")) == (0, 2)
    assert rerun(CONFIG.replace("[1, 2]", "[3, 1, 2]")) == (1, 1)
    Path("p.fa").write_text(Path("p.fa").read_text().replace("W", "Y"))
    assert rerun() == (2, 2)
    Path("labels.txt").write_text("a\nb\n" * 30)
    assert rerun() == (2, 2)
    assert rerun(CONFIG.replace("p.fa,", "p.fa, alphabet: chars,")) == (2, 2)


def test_a_changed_parameter_file_is_noticed(cli, config, write_config, work):
    write_config(CONFIG.replace("spectrum, k: [1, 2]", "substring, length_weights: w.txt"))
    for weights, expected in [("1\n", (1, 1)), ("1\n", (0, 0)), ("1\n2\n", (1, 1))]:
        Path("w.txt").write_text(weights)
        cli("run", config)
        assert work() == expected


@pytest.mark.parametrize("named", ["tu", "tu/G_A.txt"])
def test_every_file_of_a_graph_dataset_is_watched(cli, write_config, work, named):
    config = write_config(f"datasets: {{g: {named}}}\nkernels: path\nplots: false")
    Path("tu").mkdir()
    Path("tu/G_A.txt").write_text("1, 2\n2, 1\n")
    Path("tu/G_graph_indicator.txt").write_text("1\n1\n")
    for labels, computed in [("1\n1\n", 1), ("1\n1\n", 0), ("1\n2\n", 1)]:
        Path("tu/G_node_labels.txt").write_text(labels)
        cli("run", config)
        assert work() == (computed, 0)


@pytest.mark.parametrize("damage", ["truncate", "alter", "delete", "replace", "ledger"])
def test_a_damaged_or_swapped_file_is_made_again(cli, config, work, damage):
    cli("run", config)
    first, matrix = results(), Path("out/p_spectrum_k-1.h5")
    if damage == "truncate":
        matrix.write_bytes(matrix.read_bytes()[:5000])
    elif damage == "alter":
        with h5py.File(matrix, "r+") as file:
            file["K"][3, 4] = 0
    elif damage == "delete":
        matrix.unlink()
    elif damage == "replace":
        shutil.copy("out/p_spectrum_k-2.h5", matrix)
    else:
        record = matrix.with_suffix(".json")
        record.write_text(record.read_text().replace('"mean": 0.', '"mean": 0.9'))
    work()
    cli("run", config)
    assert work() == (1, 1) and results()[0]["accuracy"] == first[0]["accuracy"]


def test_one_failed_job_does_not_lose_the_rest(cli, config, write_config, work):
    Path("bad.fa").write_text("")
    write_config(
        CONFIG.replace("datasets:", "datasets:\n  bad: {input: bad.fa, labels: labels.txt}")
    )
    assert "2 of 4 jobs failed: 1, 2." in cli("run", config, status=1).stderr
    assert [row["status"] for row in results()] == ["failed", "failed", "done", "done"]
    assert "bad.fa" in results()[0]["error"] and "Failed jobs" in Path("out/report.md").read_text()
    work()
    shutil.copy("p.fa", "bad.fa")
    cli("run", config)
    assert work() == (2, 2) and not any(row["error"] for row in results())


def test_array_jobs_and_their_list(cli, config, work):
    def left():
        return [line.split("\t")[3] for line in cli("run", config, "--list").stdout.splitlines()]

    assert left() == ["compute, evaluate"] * 2 and not Path("out").exists()
    cli("run", config, "--job", 2)
    assert left() == ["compute, evaluate", "done"]
    cli("run", config, "--report-only")
    assert [row["status"] for row in results()] == ["pending", "done"]
    cli("run", config, "--job", 1)
    assert work() == (2, 2)
    cli("run", config)
    assert work() == (0, 0) and len(results()) == 2
    assert "from 1 to 2, not 0" in cli("run", config, "--job", 0, status=2).stderr


def test_a_dry_run_estimates_what_is_left_and_finds_bad_data(cli, config, write_config):
    cli("run", config, "--job", 1)
    Path("bad.fa").touch()
    write_config(CONFIG.replace("kernels:", "  bad: bad.fa\nkernels:"))
    before, result = set(Path("out").iterdir()), cli("run", config, "--dry-run", status=1)
    done, due, *bad = [line.split("\t")[5:] for line in result.stdout.splitlines()]
    alone = cli("kernel", "--algo=spectrum", "-k2", "--labels=labels.txt", "p.fa", "--dry-run")
    assert (done, bad) == (["", ""], [["fails", ""]] * 2)
    assert float(due[0].removesuffix(" s")) > 0 and f"disk     {due[1]}," in alone.stdout
    assert f"1 to compute: about {due[0]}" in result.stderr
    assert "job 3: bad.fa: is empty" in result.stderr and set(Path("out").iterdir()) == before


def test_names_stay_text_in_the_report_and_the_table(cli, config, write_config):
    write_config(CONFIG.replace("  p:", '  "=1+1 |<b>[x](y)\\t\\n":'))
    cli("run", config)
    assert results()[0]["dataset"] == "'=1+1 |<b>[x](y)\\t\\n"
    assert "## =1+1 \\|&lt;b&gt;\\[x\\](y)\\\\t\\\\n\n" in Path("out/report.md").read_text()


def test_someone_elses_report_is_kept(cli, config):
    Path("out").mkdir()
    Path("out/report.md").write_text("my notes")
    assert "--force" in cli("run", config, status=1).stderr
    assert Path("out/report.md").read_text() == "my notes"
    cli("run", config, "--force")


def test_a_job_of_format_version_1_is_still_reused(cli):
    shutil.copytree(ROOT / "tests" / "formats" / "job-v1", ".", dirs_exist_ok=True)
    cli("run", "config.yaml", "--report-only")
    assert [(row["status"], row["accuracy"]) for row in results(".")] == [("done", "1.0")]
    assert "reused" in cli("run", "config.yaml").stderr


def test_a_job_that_an_earlier_version_read_differently_is_computed_again(cli, monkeypatch):
    shutil.copytree(ROOT / "tests" / "formats" / "job-v1", ".", dirs_exist_ok=True)
    hashed = job_state.FileHashes().of("records.tsv")
    monkeypatch.setattr(job_state.FileHashes, "of", lambda *_: hashed)
    Path("records.tsv").write_text(Path("records.tsv").read_text().replace("AAAC", "AAAA"))
    assert "read its input differently" in cli("run", "config.yaml").stderr
    assert skcli.load("tiny_spectrum_k-1.h5").row_self[0] == 16
