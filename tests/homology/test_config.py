from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import skcli

CONFIG = r"""
output: out
plots: false
datasets:
  folds:
    input: q.fa
    label_pattern: fold=(\w)
    homologs: {unlabeled: db.fa, sensitivity: 5.7}
kernels:
  - {algo: spectrum, k: 2, homologs: true, regions: [false, true]}
  - {algo: profile, k: 2, sigma: 4}
"""
REGIONS, PROFILE = "spectrum_k-2_regions-true_homologs-true", "profile_k-2_sigma-4.0"


def test_one_search_serves_all_jobs_until_its_inputs_change(cli, stand_in):
    Path("c.yaml").write_text(CONFIG)
    assert cli("run", "c.yaml", "--dry-run").stdout.count("search, compute") == 3
    cli("run", "c.yaml")
    assert len(stand_in()) == 1 and "-s 5.7" in stand_in()[0]
    files = {"unlabeled": "db.fa", "neighbors": "out/folds.homologs/hits.tsv"}
    expected = skcli.gram(skcli.read("q.fa"), algo="spectrum", k=2, regions=True, **files)
    assert_array_equal(skcli.load(f"out/folds_{REGIONS}.h5").K, expected)
    profiles = skcli.load(f"out/folds_{PROFILE}.h5")
    assert list(profiles.row_ids) == ["z/1", "y", "x", "w"]
    assert list(profiles.row_labels) == list("abab")

    Path("c.yaml").write_text(CONFIG.replace("k: 2", "k: 3").replace(r"\w", "."))
    assert "search" not in cli("run", "c.yaml", "--dry-run").stdout
    assert "folds.homologs: reused" in cli("run", "c.yaml").stderr and len(stand_in()) == 1
    Path("db.fa").write_text(">b\nMKVLDWQKHH\n")
    assert ".h5: reused" not in cli("run", "c.yaml").stderr and len(stand_in()) == 2
    Path("out/folds.homologs/profiles/x.pssm").unlink()
    Path("c.yaml").write_text(CONFIG)
    cli("run", "c.yaml")
    assert len(stand_in()) == 3


def test_both_sides_of_against_are_searched(cli, stand_in):
    Path("new.fa").write_text(">n fold=b\nWQRHHPYM\n")
    Path("c.yaml").write_text(CONFIG.replace("input: q.fa", "input: new.fa\n    against: q.fa"))
    cli("run", "c.yaml")
    for name in (REGIONS, PROFILE):
        assert skcli.load(f"out/folds_{name}.h5").K[0, 1] == 1


def test_a_changed_folder_of_profiles_is_noticed(cli, stand_in):
    cli("homologs", "q.fa", "--unlabeled", "db.fa", "--profiles", "all")
    Path("c.yaml").write_text("{datasets: {p: all}, kernels: [profile], plots: false}")
    cli("run", "c.yaml")
    assert "done" in cli("run", "c.yaml", "--list").stdout
    Path("all/x.pssm").write_text(Path("all/y.pssm").read_text())
    assert "compute" in cli("run", "c.yaml", "--list").stdout


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("    homologs: {unlabeled: db.fa, sensitivity: 5.7}\n", "", '"folds" has no search'),
        ("unlabeled: db.fa, ", "", "line 8: homologs needs unlabeled"),
        ("5.7", "57", "line 8: sensitivity must be at most 10"),
        ("homologs: true", "homologs: true, top_neighbors: 3", "leave out top_neighbors"),
    ],
)
def test_mistakes(cli, stand_in, old, new, cause):
    Path("c.yaml").write_text(CONFIG.replace(old, new))
    assert cause in cli("run", "c.yaml", status=2).stderr
