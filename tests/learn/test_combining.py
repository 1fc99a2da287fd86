import csv
import json
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import nnls
from sklearn.preprocessing import KernelCenterer
from sklearn.svm import SVC

import skcli
from skcli.learn.combining.alignment import aligned_weights
from skcli.learn.combining.relearning import relearner
from tests.engine.jobs import random_dna

LABELS = ["ab"[i % 2] for i in range(48)]
TEXTS = [text + "ACCA" * (i % 2) for i, text in enumerate(random_dna(48, 3, 20, 30))]
ORDER = np.random.default_rng(0).permutation(48).tolist()


def write(name, chosen):
    Path(name).write_text("".join(f">r{i} class={LABELS[i]}\n{TEXTS[i]}\n" for i in chosen))
    return name


def spectrum(cli, k, output, chosen, *options):
    inputs = [write("in.fa", chosen), "--label-pattern", "class=(.)", *options]
    cli("kernel", "--algo", "spectrum", "-k", k, *inputs, "-o", output)


def oracle(matrices, ideal):
    """Least squares on the centred matrices, written out in full."""
    columns = [KernelCenterer().fit_transform(one).ravel() for one in matrices]
    weights, _ = nnls(np.transpose(columns), KernelCenterer().fit_transform(ideal).ravel())
    return weights / weights.sum()


def same_class(labels):
    return np.equal.outer(labels, labels) * 1.0


@pytest.fixture
def pair(cli):
    """A.h5, and B.h5 in another order."""
    spectrum(cli, 2, "A.h5", range(48))
    spectrum(cli, 5, "B.h5", ORDER)
    return [skcli.gram(TEXTS, algo="spectrum", k=k) for k in (2, 5)]


def test_sums_and_products_match_records_by_id(cli, pair):
    a, b = pair
    for options, expected, normalized in [
        ([], (a + b) / 2, True),
        (["--weights", "2,0.5"], 2 * a + 0.5 * b, False),
        (["--product"], a * b, True),
    ]:
        cli("combine", "A.h5", "B.h5", *options, "-o", "K.h5")
        stored = skcli.load("K.h5")
        np.testing.assert_allclose(stored.K, expected, rtol=1e-14)
        np.testing.assert_array_equal(stored.row_self, stored.K.diagonal())
        assert stored.row_labels == LABELS and stored.normalized == normalized and stored.square
    assert [one["name"] for one in stored.inputs if one["role"] == "source"] == ["A.h5", "B.h5"]
    assert "B.h5" in cli("info", "K.h5").stdout
    cli("plot", "K.h5", "-o", "K.png")
    cli("export", "K.h5", "-o", "K.svm")
    cli("evaluate", "K.h5")
    cli("combine", "K.h5", "A.h5", "--dtype", "float32", "-o", "again.h5")
    np.testing.assert_allclose(skcli.load("again.h5").K, (a * b + a) / 2, rtol=1e-6)


def test_matrices_from_elsewhere(cli, pair):
    a, b = pair
    np.save("B.npy", b)
    cli("export", "B.h5", "-o", "B.csv")
    assert (
        "rows are taken to be those of A.h5" in cli("combine", "B.npy", "A.h5", "-o", "1.h5").stderr
    )
    cli("combine", "A.h5", "B.csv", "-o", "2.h5")
    skcli.combine([skcli.load("A.h5"), skcli.load("B.h5").to_frame()], "3.h5")
    for name in ("1.h5", "2.h5", "3.h5"):
        np.testing.assert_allclose(skcli.load(name).K, (a + b) / 2, rtol=1e-14)
        assert skcli.load(name).row_labels == LABELS
    assert (
        "different orders" in cli("combine", "A.h5", "B.h5", "B.npy", "-o", "K.h5", status=1).stderr
    )
    np.save("large.npy", b * 1e200)
    assert "will outweigh" in cli("combine", "A.h5", "large.npy", "-o", "4.h5").stderr
    failed = cli("combine", "large.npy", "large.npy", "--product", "-o", "K.h5", status=1)
    assert "overflow" in failed.stderr and not list(Path().glob("K.h5*"))


def test_ids_that_differ_are_named(cli):
    spectrum(cli, 2, "A.h5", range(10))
    spectrum(cli, 3, "B.h5", range(2, 11))
    message = cli("combine", "A.h5", "B.h5", "-o", "K.h5", status=1).stderr
    assert "lacks 2 records (r0, r1) and adds 1 record (r10)" in message
    spectrum(cli, 3, "B.h5", [*range(10), 4])
    assert "repeats the ids r4" in cli("combine", "A.h5", "B.h5", "-o", "K.h5", status=1).stderr
    spectrum(cli, 3, "B.h5", range(10), "--against", "in.fa")
    assert "--against" in cli("combine", "A.h5", "B.h5", "-o", "K.h5", status=1).stderr


@pytest.mark.parametrize(
    "options",
    [
        "--weights 1",
        "--weights 1,-1",
        "--weights 0,0",
        "--weights 1,nan",
        "--weights aligned",
        "--weights 1,1 --product",
        "--task regression",
        "--weights-from A.h5",
        "-o A.h5",
    ],
)
def test_wrong_usage(cli, pair, options):
    cli("combine", "A.h5", "B.h5", "-o", "K.h5", *options.split(), status=2)


@pytest.mark.parametrize("seed", range(6))
def test_alignment_is_least_squares_on_the_chosen_records(seed):
    random = np.random.default_rng(seed)
    truth = random.normal(1000, 9, 40) if seed % 2 else random.integers(3, size=40)
    features = [random.normal(size=(40, 3)) + truth[:, None] / truth.std() * i for i in range(4)]
    matrices = [x @ x.T * 10.0**i for i, x in enumerate(features)]
    chosen = random.permutation(40)[:30]
    known = truth[chosen]
    ideal = np.outer(known, known) if seed % 2 else same_class(known)
    expected = oracle([one[np.ix_(chosen, chosen)] for one in matrices], ideal)
    found = aligned_weights([one.__getitem__ for one in matrices], chosen, known)
    np.testing.assert_allclose(found, expected, atol=1e-8)


def test_copies_constants_and_huge_values_do_not_upset_alignment():
    truth, records = np.arange(12) % 2, np.arange(12)
    good, flat = same_class(truth) * 1e300, np.full((12, 12), 0.1)
    weights = aligned_weights([one.__getitem__ for one in (good, flat, good)], records, truth)
    assert weights[1] == 0 and weights.sum() == pytest.approx(1)
    assert aligned_weights([flat.__getitem__] * 2, records, truth) is None


def test_test_matrices_take_the_training_weights(cli):
    train, test = list(range(36)), list(range(36, 48))
    for k, name, step in [(2, "A", 1), (5, "B", -1)]:
        spectrum(cli, k, f"{name}.h5", train[::step])
        spectrum(cli, k, f"{name}t.h5", test[::step], "--against", write("ref.fa", train[::step]))
    assert "2 classes" in cli("combine", "A.h5", "B.h5", "--weights", "align", "-o", "K.h5").stderr
    cli("combine", "At.h5", "Bt.h5", "--weights-from", "K.h5", "-o", "Kt.h5")
    whole = [skcli.gram(TEXTS, algo="spectrum", k=k) for k in (2, 5)]
    weights = oracle([one[:36, :36] for one in whole], same_class(LABELS[:36]))
    expected = np.tensordot(weights, whole, 1)
    np.testing.assert_allclose(skcli.load("K.h5").K, expected[:36, :36], rtol=1e-9)
    np.testing.assert_allclose(skcli.load("Kt.h5").K, expected[36:, :36], rtol=1e-9)
    np.testing.assert_allclose(
        skcli.load("Kt.h5").to_frame("distance"), np.sqrt(2 - 2 * expected[36:, :36]), rtol=1e-8
    )
    swapped = cli("combine", "Bt.h5", "At.h5", "--weights-from", "K.h5", "-o", "x.h5", status=1)
    assert "Bt.h5" in swapped.stderr
    cli("combine", "At.h5", "Bt.h5", "--weights", "align", "-o", "x.h5", status=2)
    cli("combine", "K.h5", "A.h5", "-o", "x.h5", status=1)
    Path("A.h5").unlink()
    summary = json.loads(cli("evaluate", "K.h5", "--test", "Kt.h5", "-C", 1, "--json").stdout)
    svm = SVC(kernel="precomputed").fit(expected[:36, :36], LABELS[:36])
    accuracy = svm.score(expected[36:, :36], LABELS[36:])
    assert summary["metrics"]["accuracy"]["mean"] == pytest.approx(accuracy)


def test_learnt_weights_do_not_inflate_the_score_of_random_labels(cli):
    random, names = np.random.default_rng(0), [f"{i}.npy" for i in range(120)]
    for name in names:
        np.save(name, np.outer(x := random.normal(size=40), x))
    Path("labels.txt").write_text("a\nb\n" * 20)
    cli("combine", *names, "--weights", "align", "--labels", "labels.txt", "-o", "K.h5")
    assert "flatter" in cli("export", "K.h5", "-o", "leaked.npy").stderr
    honest, leaked = (
        json.loads(cli("evaluate", *one, "-C", 1, "--json").stdout)["metrics"]["accuracy"]["mean"]
        for one in (["K.h5"], ["leaked.npy", "--labels", "labels.txt"])
    )
    assert honest < 0.7 and leaked > 0.85


def test_sources_may_move_with_the_result_but_not_change_or_go(cli, pair):
    cli("combine", "A.h5", "B.h5", "--weights", "align", "-o", "K.h5")
    Path("moved").mkdir()
    shutil.move("K.h5", "moved")
    train, truth = np.arange(5, 30), np.arange(5, 30) % 2
    weights = oracle([one[5:30, 5:30] for one in pair], same_class(truth))
    for name in ("A.h5", "B.h5"):
        shutil.move(name, "moved")
        found = relearner(skcli.load("moved/K.h5"))(train, truth)
        np.testing.assert_allclose(found, np.tensordot(weights, pair, 1), rtol=1e-9)
    spectrum(cli, 4, "moved/B.h5", ORDER)
    assert "B.h5 has changed" in cli("evaluate", "moved/K.h5", status=1).stderr
    Path("moved/B.h5").unlink()
    assert "B.h5 is gone" in cli("evaluate", "moved/K.h5", status=1).stderr


def test_a_config_adds_a_row_for_each_combination(cli, pair):
    write("in.fa", range(48))
    Path("c.yaml").write_text(
        "datasets: {d: {input: in.fa, label_pattern: 'class=(.)'}}\n"
        "kernels: {algo: spectrum, k: [2, 5]}\n"
        "evaluate: {C: 1, combine: [align, product], choose_kernel: true}\n"
        "plots: false\noutput: out\n"
    )
    assert "aligned with 2 classes" in cli("run", "c.yaml").stderr
    np.testing.assert_allclose(skcli.load("out/d.product-kernel.h5").K, pair[0] * pair[1])
    with Path("out/results.tsv").open() as stream:
        rows = {row["kernel"]: row for row in csv.DictReader(stream, delimiter="\t")}
    cli("combine", "A.h5", "B.h5", "--weights", "align", "-o", "K.h5")
    alone = json.loads(cli("evaluate", "K.h5", "-C", 1, "--json").stdout)
    assert all(split["relearnt"] for split in alone["splits"]) and len(rows) == 5
    assert float(rows["aligned sum of 2"]["roc"]) == pytest.approx(alone["metrics"]["roc"]["mean"])
    assert "aligned with" not in cli("run", "c.yaml").stderr
    Path("c.yaml").write_text(Path("c.yaml").read_text().replace("product", "prodcut"))
    assert "line 3" in cli("run", "c.yaml", status=2).stderr


def test_real_matrices_stream_and_agree_with_numpy(cli, data):
    records = skcli.read(data / "dna-tfbs/CTCF.train.fasta", label_pattern="(.+)")
    texts, labels = records.data.strings, records.labels
    for k, order in [(2, range(len(texts))), (6, range(len(texts))[::-1])]:
        rows = "".join(f"r{i},{texts[i]},{labels[i]}\n" for i in order)
        Path("in.csv").write_text("id,sequence,label\n" + rows)
        cli("kernel", "--algo", "spectrum", "-k", k, "in.csv", "--threads", 1, "-o", f"{k}.h5")
    tracemalloc.start()
    skcli.combine(["2.h5", "6.h5"], "K.h5", weights="align")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    whole = [skcli.load("2.h5").K, skcli.load("6.h5").K[::-1, ::-1]]
    assert peak < whole[0].nbytes
    expected = np.tensordot(oracle(whole, same_class(labels)), whole, 1)
    assert np.allclose(skcli.load("K.h5").K, expected, rtol=1e-8, atol=0)
