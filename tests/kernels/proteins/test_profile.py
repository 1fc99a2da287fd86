from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skcli
from skcli.kernels.proteins import profile_trie
from tests.kernels.proteins.cases import pssm, random_profile, row
from tests.oracles import proteins as oracle


def gram(*records, **options):
    return skcli.gram(*records, algo="profile", normalize=False, **options)


@pytest.mark.parametrize(("sigma", "expected"), [(2, [[4, 2], [2, 4]]), (5, [[34, 9], [9, 38]])])
def test_worked_values(cli, sigma, expected):
    Path("x.pssm").write_text(pssm([row(A=100), row(C=50, S=50), row()], "ACD"))
    Path("y.pssm").write_text(pssm([row(A=60, S=40), row(S=100), row(D=30, E=70)]))
    flags = "--algo", "profile", "-k", 2, "--sigma", sigma, "--no-normalize"
    cli("kernel", *flags, "x.pssm", "y.pssm", "-o", "K.h5")
    assert_array_equal(skcli.load("K.h5").K, expected)


def test_psi_blasts_own_profiles(data):
    if not (data / "profiles").is_dir():
        pytest.skip("needs profiles that PSI-BLAST wrote")
    records = skcli.read(data / "profiles")
    assert records.ids == ["test139_1CKAA", "test141_1HSQ", "test357_1WGTA1"]
    assert_array_equal(gram(records)[:2, :2], [[6403, 3280], [3280, 8390]])


@pytest.fixture(params=["kept", "walked"])
def leaves(request, monkeypatch):
    monkeypatch.setattr(profile_trie, "_KEPT_BYTES", 2**40 * (request.param == "walked"))


@pytest.mark.parametrize(("k", "sigma"), [(1, 3), (2, 0.1), (2, 100), (3, 6), (4, 6.5)])
def test_the_oracle(k, sigma, leaves, monkeypatch):
    monkeypatch.setattr(profile_trie, "_LEAST_BATCH", 50)
    rng = np.random.default_rng(k)
    profiles = [random_profile(length, rng) for length in [9, 0, 3, 14, 1, 20, 7, 4]]
    profiles[0][2] = 0
    expected = oracle.profile_matrix(profiles, k, sigma)
    assert_array_equal(gram(profiles, k=k, sigma=sigma), expected)
    assert_array_equal(gram(profiles[5:], profiles[:5], k=k, sigma=sigma), expected[5:, :5])
    monkeypatch.setattr(profile_trie.ProfileGram, "tile_side", 3)
    assert_array_equal(gram(profiles, k=k, sigma=sigma, threads=2), expected)


def test_named_features():
    profile = random_profile(8, np.random.default_rng(0))
    found = skcli.features([profile], algo="profile", k=3, sigma=5, normalize=False)
    counts = dict(zip(found.feature_names, found.X.toarray()[0], strict=True))
    assert counts == oracle.profile_counts(profile, 3, 5)


def test_a_kmer_that_costs_exactly_sigma_counts():
    cost = -np.log(0.8 + 0.2 * oracle.BACKGROUND[0])
    assert gram([[row(A=100)] * 3], k=3, sigma=cost + cost + cost) == 1
    assert gram([[row(A=100)] * 3], k=3, sigma=3 * cost - 1e-9) == 0


def test_counts_beyond_16_bits_and_sums_beyond_32(leaves):
    profiles = [np.tile(row(W=100), (length, 1)) for length in (70_001, 140_001, 3)]
    windows = np.array([70_000, 140_000, 2])
    assert_array_equal(gram(profiles, k=2, sigma=1), np.outer(windows, windows))
    assert_array_equal(gram(profiles[:2], profiles, k=2, sigma=1), np.outer(windows[:2], windows))


def test_a_sigma_that_would_never_end_is_refused():
    with pytest.raises(skcli.UsageError, match="Lower --sigma"):
        gram([random_profile(30, np.random.default_rng(0))], k=12, sigma=60)


def test_a_model_holds_its_profiles(cli):
    pytest.importorskip("sklearn")
    rng = np.random.default_rng(0)
    motifs = {"a": [row(W=100)] * 5, "b": [row(H=100)] * 5}
    for folder in ("a", "b"):
        Path(folder).mkdir()
        for number in range(4):
            rows = [*random_profile(10, rng), *motifs[folder]]
            Path(folder, f"{folder}{number}.pssm").write_text(pssm(rows))
    cli("train", "--algo", "profile", "-k", 3, "a", "b", "--label-by-file", "-o", "model.h5")
    Path("new.pssm").write_text(pssm([*motifs["b"], *random_profile(6, rng)]))
    assert cli("predict", "model.h5", "new.pssm").stdout.splitlines()[1].startswith("new\tb\t")
