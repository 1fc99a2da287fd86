from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from sklearn.decomposition import KernelPCA

import skcli
from skcli.learn.pictures import placement

PROTEINS = Path(__file__).parents[2] / "examples" / "proteins.fasta"
KERNEL = "kernel", "--algo", "spectrum", "-k", 3, "-o", "K.h5"


@pytest.fixture
def stored(cli, monkeypatch):
    monkeypatch.setattr(placement, "BAND_ENTRIES", 7 * 60)
    cli(*KERNEL, PROTEINS, "--label-pattern", r"family=(\w+)")
    return skcli.load("K.h5")


def texts_of(path):
    return [node.text for node in ElementTree.parse(path).findall(".//{*}text")]


@pytest.mark.parametrize(
    ("name", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_only_our_own_picture_is_replaced_and_by_the_same_bytes(cli, stored, name, start):
    picture = Path(f"K.{name}")
    picture.write_text("mine")
    assert "--force" in cli("plot", "K.h5", "-o", picture, status=1).stderr
    cli("plot", "K.h5", "-o", picture, "--force", "--dpi", 40)
    first = picture.read_bytes()
    cli("plot", "K.h5", "-o", picture, "--dpi", 40)
    assert first.startswith(start) and picture.read_bytes() == first


@pytest.mark.parametrize("kind", ["heatmap", "pca"])
def test_labels_stay_text(cli, stored, kind):
    labels = [r"$\frac{1}$", "<b>&amp;</b>", "_hidden", "蛋白"]
    Path("labels.txt").write_text("\n".join(labels * 15), encoding="utf-8")
    result = cli("plot", "K.h5", "--kind", kind, "--labels", "labels.txt", "-o", "K.svg", "-q")
    assert set(labels) <= set(texts_of("K.svg")) and not result.stderr


@pytest.mark.parametrize("clustered", [60, 30])
def test_clustering_brings_each_family_together(stored, monkeypatch, clustered):
    monkeypatch.setattr(placement, "CLUSTERED_RECORDS", clustered)
    order = placement.cluster_order(stored, seed=0)
    labels = np.array(stored.row_labels)[order]
    assert sorted(order) == list(range(60))
    assert np.count_nonzero(labels[1:] != labels[:-1]) == 3


@pytest.mark.parametrize(("records", "k"), [(5, 2), (400, 1), (400, 4)])
def test_kernel_pca_is_scikit_learns(cli, records, k):
    letters = np.random.default_rng(0).choice(list("ACGT"), (records, 40), p=[0.4, 0.3, 0.2, 0.1])
    Path("s.txt").write_text("\n".join(map("".join, letters)))
    cli("kernel", "--algo", "spectrum", "-k", k, "s.txt", "-o", "K.h5")
    stored, pca = skcli.load("K.h5"), KernelPCA(kernel="precomputed", eigen_solver="dense")
    points, shares = placement.principal_components(stored, seed=0)
    np.testing.assert_allclose(abs(points), abs(pca.fit_transform(stored.K)[:, :2]), atol=1e-5)
    np.testing.assert_allclose(shares, pca.eigenvalues_[:2] / pca.eigenvalues_.sum(), rtol=1e-6)


def test_a_cell_is_the_mean_of_its_entries_off_the_diagonal(stored):
    order = np.random.default_rng(0).permutation(60)
    arranged = np.where(np.eye(60), np.nan, stored.K)[np.ix_(order, order)]
    expected = np.nanmean(arranged.reshape(12, 5, 12, 5), axis=(1, 3))
    np.testing.assert_allclose(placement.shrink(stored, order, order, 12, True), expected)
    assert np.array_equal(
        placement.shrink(stored, order, order, 99, True), stored.K[order][:, order]
    )


def test_tiny_empty_and_rectangular_matrices(cli):
    Path("one.fa").write_text(">only\nMK\n")
    cli(*KERNEL, "one.fa")
    cli("plot", "K.h5", "-o", "K.svg")
    assert "only" in texts_of("K.svg")
    assert "at least 3" in cli("plot", "K.h5", "--kind", "pca", "-o", "K.svg", status=1).stderr
    assert "needs labels" in cli("plot", "K.h5", "--order", "label", "-o", "K.svg", status=2).stderr
    cli(*KERNEL, "one.fa", "--against", PROTEINS)
    cli("plot", "K.h5", "-o", "K.svg")
    assert "60 reference records, in input order" in texts_of("K.svg")
    assert "square" in cli("plot", "K.h5", "--order", "cluster", "-o", "K.svg", status=1).stderr
    assert ".png, .svg or .pdf" in cli("plot", "K.h5", "-o", "K.jpg", status=2).stderr


def test_a_link_to_a_redirected_stream_is_written_on(cli, stored):
    Path("log").write_text("before\n")
    with open("log", "ab") as log:
        Path("K.svg").symlink_to(f"/dev/fd/{log.fileno()}")
        cli("plot", "K.h5", "-o", "K.svg")
    assert Path("log").read_text().startswith("before\n<?xml")
