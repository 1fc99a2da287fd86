import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import skcli
from scripts.data.manifest import read_manifest
from scripts.reproduce import stopwatch
from scripts.reproduce.__main__ import PAPERS, main
from scripts.reproduce.paper import KINDS, Paper
from skcli.experiment import runner

ROOT = Path(__file__).parents[2]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("configs", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SKCLI_DATA", raising=False)


def test_the_small_reproduction_runs_resumes_and_fills_the_page(checkout, monkeypatch):
    sections = Paper(Path("configs/small"), Path(), Path()).sections.values()
    assert {section.spec["kind"] for section in sections} == set(KINDS)
    assert main(["small"]) == 0
    report = Path("results/small/report.md").read_text()
    assert "ot run" not in report and report.count("\n### ") == len(KINDS)
    accuracy, error = re.search(r"\| k=12 m=3 \| (.*) ± .* \| 25 \| (.*) \|", report).groups()
    assert float(accuracy) > 90 and float(accuracy) + float(error) == pytest.approx(100, abs=2)
    # 15 paths in the triangle and 9 in the chain, spelling 8 different strings.
    assert "| tree nodes (paths) | 24 |" in report and "| distinct paths | 8 |" in report
    exact, sampled = (
        skcli.load(path).K for path in Path("results/small/proteins").glob("*k-12*.h5")
    )
    errors = (exact - sampled)[~np.eye(60, dtype=bool)]
    assert errors.any() and f"| k=12 m=3 | {np.sqrt(np.mean(errors**2)):.1e} |" in report
    # Only five records of the tested family train, which calibration makes up for.
    assert "| 100.0 / 100.0 | 0.0 / 0.0 |" in report and "auto / tolerance 0.01" in report

    for module, name in [
        (runner, "run_job"),
        (runner, "evaluate_matrices"),
        (stopwatch, "seconds"),
    ]:
        monkeypatch.setattr(module, name, lambda *_, **__: pytest.fail("work was done again"))
    assert Paper(Path("configs/small"), Path(), Path("results/small")).run_experiments()
    assert main(["small", "--section", "trie-times", "--section", "subsequence-times"]) == 0
    assert Path("results/small/report.md").read_text() == report

    Path("docs").mkdir()
    page, kept = Path("docs/reproduction.md"), "<!-- small/other -->\nkept\n<!-- end -->\n"
    page.write_text(f"<!-- small/classes -->\nstale\n<!-- end -->\n{kept}")
    main(["--docs"])
    text = page.read_text()
    assert "stale" not in text and "| substrings | 0.0 | 0.0 |" in text and text.endswith(kept)
    assert "(figures/small-classes.png)" in text and Path("docs/figures/small-classes.png").exists()


@pytest.mark.parametrize("name", PAPERS)
def test_each_papers_rows_name_jobs_of_its_configs_and_are_on_the_page(checkout, name):
    paper, manifest = Paper(Path("configs", name), Path("data"), Path("results")), read_manifest()
    for dataset in paper.spec["datasets"]:
        Path("data", dataset).mkdir(parents=True)
        for file in [*manifest[dataset].derived, *(one.name for one in manifest[dataset].copies)]:
            Path("data", dataset, Path(file).name).touch()
    Path("results", name).mkdir(parents=True)
    page = (ROOT / "docs" / "reproduction.md").read_text()
    assert re.findall(f"<!-- {name}/(.*) -->", page) == list(paper.sections)
    for section in paper.sections.values():
        if "experiment" in section.spec or "rows" in section.spec:
            paper.write_section(section.name)
            assert "not run" in Path("results", f"{section.name}.md").read_text().lower()
