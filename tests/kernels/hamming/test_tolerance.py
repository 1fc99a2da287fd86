from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.errors import SkcliError, SkcliWarning, UsageError
from skcli.kernels.base import Settings
from skcli.kernels.hamming import ApproxMismatch, tolerance
from skcli.kernels.hamming.match_counts import match_counts
from skcli.kernels.hamming.pair_counter import CountingScan
from skcli.kernels.hamming.polynomial import Estimate, Fit, highest_order
from skcli.kernels.hamming.weights import mismatch_weights
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli.runtime.thread_pool import ThreadPool
from tests.kernels.hamming.problems import check_counter, expected_matrix, problem_of, problems
from tests.oracles import hamming as oracle

AMINO_ACIDS = list("ACDEFGHIKLMNPQRSTVWY")
ESTIMATED = {"algo": "approx-mismatch", "method": "polynomial", "tolerance": 2e-3, "threads": 1}


def families(count, size, seed=0, length=120):
    """Each has copies of one protein, with from 2% to 70% of it changed."""
    random, texts = np.random.default_rng(seed), []
    for _ in range(count):
        parent = random.choice(AMINO_ACIDS, random.integers(length // 2, 2 * length))
        for _ in range(size):
            changed = random.random(len(parent)) < random.uniform(0.02, 0.7)
            texts.append(
                "".join(np.where(changed, random.choice(AMINO_ACIDS, len(parent)), parent))
            )
    return texts


def rms(first, second):
    return np.sqrt(np.mean((first - second) ** 2))


@given(problems([2, 4, 20, 700], windows=[5, 8, 12, 17]), st.data())
def test_an_estimate_is_the_kernel_of_its_weights(problem, data):
    k = problem.window
    problem = problem.with_weights(mismatch_weights(k, k - 2, 4))
    order = data.draw(st.integers(0, min(3, highest_order(problem))))
    fit = Fit((2**-12, -(2**-16), 2**-15, 2**-17)[: order + 1], data.draw(st.integers(4, k)), 2**-9)
    wanted = expected_matrix(problem.with_weights(fit.weights(problem.weights)))
    check_counter(Estimate(problem, fit), wanted, data.draw(st.sampled_from([1, 3])), 1e-11)


def test_long_and_many_records_fill_several_pieces_and_panels():
    random = np.random.default_rng(1)
    records = [random.integers(0, 3, n) for n in [2500, *random.integers(0, 30, 150)]]
    problem = problem_of([*records, [0] * 2100], mismatch_weights(7, 4, 3))
    fit = Fit((2**-8, 2**-7, 2**-9), 5)
    weights = fit.weights(problem.weights)
    assert weights.by_matches[2] == problem.weights.by_matches[7] * Fraction(11, 512)
    pairs, selves = match_counts(problem, ThreadPool())
    by_matches = weights.scaled_array(weights.by_matches)
    wanted = np.zeros((len(selves[0]),) * 2)
    wanted[np.triu_indices(len(wanted), 1)] = by_matches @ pairs
    check_counter(Estimate(problem, fit), wanted + wanted.T + np.diag(by_matches @ selves), 2)


@pytest.mark.parametrize("size", [4, 2000])
def test_the_counts_by_matches_equal_the_oracle(size):
    records = (np.random.default_rng(2).integers(0, 3, (3, 40)) * (size // 3)).tolist()
    pairs, selves = match_counts(problem_of(records, mismatch_weights(6, 1, size)), ThreadPool())
    assert pairs[::-1, 2].tolist() == list(oracle.distance_counts(records[1], records[2], 6))
    assert selves[::-1, 0].tolist() == list(oracle.distance_counts(records[0], records[0], 6))


def check_tolerance(records, k, m, limit, **options):
    exact = skcli.gram(records, algo="mismatch", k=k, m=m, threads=1, **options)
    for seed in range(3):
        asked = ESTIMATED | {"tolerance": limit, "seed": seed}
        assert 1e-9 < rms(skcli.gram(records, k=k, m=m, **asked, **options), exact) <= limit


@pytest.mark.parametrize(("count", "size", "k", "m"), [(3, 70, 10, 5), (60, 4, 12, 8)])
def test_it_holds_among_close_relatives(count, size, k, m):
    check_tolerance(families(count, size), k, m, 2e-3)


@pytest.mark.parametrize(
    ("path", "step", "k", "m", "limit", "options"),
    [
        ("scop-1.59/scop159.fasta.gz", 20, 10, 7, 5e-4, {}),
        ("dna-tfbs/CTCF.train.fasta", 8, 11, 3, 2e-3, {}),
        ("dna-tfbs/CTCF.train.fasta", 12, 12, 6, 1e-3, {"reverse_complement": True}),
        ("music-genre/music.genre.txt.gz", 50, 12, 8, 2e-3, {}),
    ],
)
@pytest.mark.filterwarnings("ignore:.*duplicate ids")
def test_it_holds_on_public_data(data, path, step, k, m, limit, options):
    check_tolerance(skcli.read(data / path)[::step], k, m, limit, **options)


def test_auto_estimates_only_where_that_is_cheaper():
    many = as_records(families(2000, 2), "sequences")
    for records, k, m, limit, exact in [
        (many, 10, 7, 2e-3, False),
        (many, 10, 7, 1e-9, True),
        (many, 5, 1, 2e-3, True),
        (many[:100], 10, 7, 2e-3, True),
    ]:
        kernel = ApproxMismatch(k=k, m=m, tolerance=limit)
        prepared = kernel.prepare(assemble(records), Settings())
        assert prepared.exact == exact
        if not exact:
            # Neither the rows, the machine nor a model's forced method change the estimate.
            tolerance._recent.clear()
            other = Settings("polynomial", threads=2, memory=2**26)
            assert kernel.prepare(assemble(records[:3], records), other).fit == prepared.fit


def test_rows_models_and_landmarks_get_the_training_estimate(tmp_path):
    texts, options = families(20, 4), {"k": 10, "m": 5, "seed": 3} | ESTIMATED
    matrix = skcli.gram(texts, **options)
    assert rms(matrix, skcli.gram(texts, algo="mismatch", k=10, m=5)) > 1e-5
    np.testing.assert_allclose(skcli.gram(texts[:9], texts, **options), matrix[:9], atol=1e-12)

    skcli.train(texts, [i // 4 % 2 for i in range(80)], **options).save(tmp_path / "model.h5")
    tolerance._recent.clear()
    model = skcli.load_model(tmp_path / "model.h5")
    wanted = matrix[:9] @ model.fitted.svm.coefficients + model.biases
    np.testing.assert_allclose(model.predict(texts[:9]).scores.ravel(), wanted.ravel(), atol=1e-9)

    space = skcli.nystrom(texts, landmarks=80, **options)
    features = space.transform(texts[:9])
    np.testing.assert_allclose(features @ features.T, matrix[:9, :9], atol=1e-6)


@pytest.mark.parametrize("solver", ["matrix", "rows"])
def test_stored_models_and_landmarks_outlive_a_change_of_the_fitting(cli, monkeypatch, solver):
    texts, options = families(20, 4), {"k": 10, "m": 5} | ESTIMATED
    model = skcli.train(texts, [i // 4 % 2 for i in range(80)], solver=solver, **options)
    model.save("model.h5")
    scores = skcli.gram(texts, **options)[:9] @ model.fitted.svm.coefficients + model.biases
    Path("p.txt").write_text("\n".join(texts) + "\n")
    flags = [f"--{name}={value}" for name, value in ESTIMATED.items()]
    cli("kernel", "-k", 10, "-m", 5, *flags, "--landmarks", 60, "p.txt", "-o", "F.h5")

    tolerance._recent.clear()
    monkeypatch.setattr(tolerance, "_choose", lambda *_: None)
    found = skcli.load_model("model.h5").predict(texts[:9]).scores
    np.testing.assert_allclose(found.ravel(), scores.ravel(), atol=1e-9)
    stored = skcli.load("F.h5")
    assert not stored.exact
    np.testing.assert_allclose(stored.transform(texts[:9]), stored.features[:9], atol=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "[",
        '{"coefficients": [], "close": 6, "raised": 0, "error": 0}',
        '{"coefficients": [0], "close": 11, "raised": 0, "error": 0}',
        '{"coefficients": [NaN], "close": 6, "raised": 0, "error": 0}',
        '{"coefficients": [0, 0, 0, 0, 0], "close": 6, "raised": 0, "error": 0}',
    ],
)
def test_a_faulty_stored_fit_is_refused(text):
    dataset = assemble(as_records(families(2, 2), "sequences"))
    with pytest.raises(SkcliError, match="estimate_fit"):
        ApproxMismatch(k=10, m=5, tolerance=2e-3).prepare(dataset, Settings(estimate_fit=text))


def test_a_cpu_without_vectors_makes_the_same_estimate(monkeypatch):
    texts, options = families(10, 3), {"k": 10, "m": 7} | ESTIMATED
    wanted = skcli.gram(texts, **options)
    tolerance._recent.clear()
    monkeypatch.setenv("SKCLI_SIMD", "scalar")
    monkeypatch.setattr(CountingScan, "blocks", None)
    np.testing.assert_allclose(skcli.gram(texts, **options), wanted, atol=1e-12)


def test_shards_merge_into_the_same_estimate(cli, tmp_path):
    texts = families(20, 3)
    (tmp_path / "in.fa").write_text("".join(f">r{i}\n{text}\n" for i, text in enumerate(texts)))
    command = "kernel --algo approx-mismatch -k 10 -m 7 --tolerance 2e-3 --method polynomial in.fa"
    for shard in (1, 2):
        cli(*command.split(), "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    cli("merge", "1.h5", "2.h5", "-o", "K.h5")
    stored, exact = skcli.load("K.h5"), skcli.gram(texts, algo="mismatch", k=10, m=7)
    np.testing.assert_allclose(stored.K, skcli.gram(texts, k=10, m=7, **ESTIMATED), atol=1e-12)
    assert not stored.exact and 0.5 < stored.estimated_error / rms(stored.K, exact) < 2


def test_rows_unlike_the_reference_are_warned_of(monkeypatch):
    monkeypatch.setattr(tolerance, "choose", lambda *_, **__: Fit((-7e-5, 2.7e-4), 7, error=1e-3))
    reference, options = families(60, 1), {"k": 10, "m": 5}
    # Every second symbol kept: relatives of a kind that the reference lacks.
    rows = ["".join(c + "W" for c in text[::2]) for text in reference[:20]]
    dataset = assemble(as_records(rows, "sequences"), as_records(reference, "sequences"))
    prepared = ApproxMismatch(**options, tolerance=2e-3).prepare(dataset, Settings("polynomial"))
    with pytest.warns(SkcliWarning, match="unlike the reference"):
        estimated = skcli.gram(rows, reference, **options, **ESTIMATED)
    with pytest.warns(SkcliWarning, match="unlike the reference"):
        reported = prepared.estimated_error
    exact = skcli.gram(rows, reference, algo="mismatch", **options)
    assert reported == pytest.approx(rms(estimated, exact)) and reported > 2e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [({"method": "sample"}, "only one of them"), ({"tolerance": None}, "needs --tolerance")],
)
def test_methods_that_do_not_go_with_the_tolerance_are_refused(options, message):
    with pytest.raises(UsageError, match=message):
        skcli.gram(["GATTACA"], k=3, m=1, **ESTIMATED | options)
