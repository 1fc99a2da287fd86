from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.preprocessing import KernelCenterer, normalize

import skcli
from skcli.results.export.streams import export
from tests.engine.jobs import random_dna, write_fasta

SPECTRUM = ["kernel", "--algo", "spectrum", "-k", 2]
TRAIN, TEST = [*random_dna(20), "A"], random_dna(7, 1)


def counts(texts):
    pairs = [a + b for a in "ACGT" for b in "ACGT"]
    windows = [[text[i : i + 2] for i in range(len(text))] for text in texts]
    return np.array([[found.count(pair) for pair in pairs] for found in windows], float)


def matrices(cli, *options):
    cli(*SPECTRUM, *options, write_fasta("train.fa", TRAIN), "-o", "train.h5")
    test = write_fasta("test.fa", TEST, "t")
    cli(*SPECTRUM, *options, test, "--against", "train.fa", "-o", "test.h5")
    return skcli.load("train.h5"), skcli.load("test.h5")


def exported(path, **options):
    skcli.export(path, "out.npy", **options)
    return np.load("out.npy")


@pytest.mark.parametrize("scaled", [True, False])
@pytest.mark.parametrize("degree", [1, 2])
def test_distances_are_those_of_the_features(cli, scaled, degree):
    matrices(cli, "--normalize" if scaled else "--no-normalize", "--degree", degree)
    train, test = (normalize(counts(one)) if scaled else counts(one) for one in (TRAIN, TEST))
    if degree == 2:
        train, test = (np.array([np.kron(x, x) for x in one]) for one in (train, test))
    cli("export", "train.h5", "--as", "distance", "-o", "distances.npy")
    square = np.load("distances.npy")
    np.testing.assert_allclose(square, cdist(train, train), rtol=1e-11)
    assert (square == square.T).all()
    np.testing.assert_allclose(exported("test.h5", as_="distance"), cdist(test, train), rtol=1e-11)


def test_centring_is_scikit_learns(cli):
    train, test = matrices(cli)
    centerer, square = KernelCenterer().fit(train.K), exported("train.h5", as_="centered")
    np.testing.assert_allclose(square, centerer.transform(train.K), atol=1e-14)
    assert (square == square.T).all()
    frame = test.to_frame("centered", center_on="train.h5")
    np.testing.assert_allclose(frame, centerer.transform(test.K), atol=1e-14)
    np.testing.assert_array_equal(exported("test.h5", as_="centered", center_on="train.h5"), frame)
    with pytest.raises(skcli.UsageError, match="--center-on"):
        export("test.h5", "out.npy", as_="centered")
    cli(*SPECTRUM, write_fasta("other.fa", TRAIN[::-1]), "-o", "other.h5")
    with pytest.raises(skcli.InputError, match="not the training records"):
        export("test.h5", "out.npy", as_="centered", center_on="other.h5")


def test_a_tree_builder_reads_phylip(cli):
    phylip = pytest.importorskip("Bio.Phylo.TreeConstruction")
    Path("a.fa").write_text(">a(1)\nACGTAC\n>quite_a_long_name\nTTTTGT\n>c\nACGTAA\n")
    cli(*SPECTRUM, "a.fa", "-o", "K.h5")
    with pytest.warns(skcli.SkcliWarning, match=r"a\(1\)"):
        assert "relaxed" in export("K.h5", "K.phy")
    count, *lines = Path("K.phy").read_text().splitlines()
    assert int(count) == 3 and lines[0].startswith("a_1_       0 ")
    names, values = [line.split()[0] for line in lines], np.loadtxt(lines, usecols=(1, 2, 3))
    np.testing.assert_array_equal(values, exported("K.h5", as_="distance"))
    lower = phylip.DistanceMatrix(names, [row[: i + 1] for i, row in enumerate(values.tolist())])
    tree = phylip.DistanceTreeConstructor().upgma(lower)
    assert tree.common_ancestor("a_1_", "c").count_terminals() == 2


def test_what_has_no_such_view_is_refused(cli):
    matrices(cli)
    cli(*SPECTRUM, "train.fa", "--top-k", 2, "-o", "graph.h5")
    for path, options in [
        ("test.h5", {"to": "phylip"}),
        ("graph.h5", {"to": "tsv", "as_": "distance"}),
        ("train.h5", {"to": "phylip", "as_": "centered"}),
        ("train.h5", {"to": "libsvm", "as_": "distance"}),
        ("train.h5", {"to": "tsv", "as_": "centred"}),
        ("train.h5", {"to": "tsv", "center_on": "train.h5"}),
    ]:
        with pytest.raises(skcli.UsageError):
            export(path, "out", **options)
    Path("a.fa").write_text(">a:\nACGTAC\n>a;\nTTTTGT\n")
    cli(*SPECTRUM, "a.fa", "-o", "K.h5")
    with pytest.raises(skcli.InputError, match="repeat: a_"):
        export("K.h5", "out", to="phylip")
    assert not Path("out").exists()


def test_an_indefinite_matrix_gives_no_nan(cli):
    np.save("odd.npy", [[1, 2.0], [2, 1]])
    cli("combine", "odd.npy", "odd.npy", "-o", "K.h5")
    with pytest.warns(skcli.SkcliWarning, match="2 distances"):
        assert not exported("K.h5", as_="distance").any()


def test_every_result_has_a_frame(cli):
    _, test = matrices(cli)
    frame = test.to_frame()
    assert frame.shape == (7, 21) and frame.loc["t2", "r5"] == test.K[2, 5]
    cli(*SPECTRUM, "train.fa", "--top-k", 2, "-o", "graph.h5")
    edges, square = skcli.load("graph.h5").to_frame(), skcli.load("train.h5").to_frame()
    assert list(edges) == ["id", "neighbor", "similarity"] and len(edges) == 40
    assert all(square.loc[a, b] == pytest.approx(value) for a, b, value in edges.to_numpy())
    cli(*SPECTRUM, "train.fa", "--landmarks", 3, "-o", "features.h5")
    stored = skcli.load("features.h5")
    assert stored.to_frame().loc["r4", "feature_3"] == stored.features[4, 2]
