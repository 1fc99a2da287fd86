"""LS-GKM's files, and the outputs of its real programs."""

import gzip
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import skcli
from skcli.kernels.base import Settings
from skcli.learn.dual_solver import solve_classes, solve_regression
from skcli.learn.models.kmer_weights import kmer_sums
from skcli.readers.inputs import as_records
from skcli.records.records import Records
from tests.oracles.gkm_svm import Oracle, other_strand

MODEL = """\
svm_type c_svc
kernel_type wgkmrbf
L 5
k 3
d 2
norc 0
gamma 2
M 4
H 2.5
nr_class 2
total_sv 3
rho 0.125
label 1 -1
nr_sv 1 2
SV
1.5 GATCACATAT
-1 ggctAACGTTGCA
-0.5 CCCCGATTA
"""
SUPPORT, COEFFICIENTS = ["GATCACATAT", "ggctAACGTTGCA", "CCCCGATTA"], [1.5, -1, -0.5]
NEW = ["GATTACAGAT", "TTGCAACGCC"]
EXPLAINED = ["t0", "t0d4", "t1", "t2", "t3", "t4", "t5"]


def load(tmp_path, text):
    (tmp_path / "model.txt").write_text(text)
    return skcli.load_model(tmp_path / "model.txt")


@pytest.mark.parametrize(("norc", "single"), [("norc 0\n", False), ("", False), ("norc 1\n", True)])
def test_both_layouts_plain_or_gzipped(tmp_path, norc, single):
    text = MODEL.replace("norc 0\n", norc)
    (tmp_path / "model.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    oracle = Oracle(single, type=5, g=5, k=3, d=2, gamma=2, center_weight=4, half_life=2.5)
    expected = oracle.matrix(NEW, SUPPORT) @ COEFFICIENTS - 0.125
    for model in (load(tmp_path, text), skcli.load_model(tmp_path / "model.gz")):
        assert model.classes == ("-1", "1")
        np.testing.assert_allclose(model.predict(NEW).scores[:, 0], expected, rtol=1e-12)
    model.save(tmp_path / "model.h5")
    skcli.export(tmp_path / "model.h5", tmp_path / "again.txt", to="lsgkm")
    assert (tmp_path / "again.txt").read_text() == text.replace("norc 0\n", "").replace(
        "ggct", "GGCT"
    )


def test_every_command_takes_one(cli):
    Path("model.txt").write_text(MODEL)
    Path("new.fa").write_text(f">x\n{NEW[0]}\n")
    score = cli("predict", "model.txt", "new.fa").stdout.split()[-1]
    assert cli("scan", "model.txt", "new.fa", "--window", 10).stdout == f"x\t0\t10\t{score}\n"
    assert "lsgkm-model" in cli("info", "model.txt").stdout
    assert "--to lsgkm or --to kmers" in cli("export", "model.txt", "-o", "x.tsv", status=2).stderr
    cli("export", "model.txt", "--to", "lsgkm", "-o", "again.txt.gz")
    assert gzip.decompress(Path("again.txt.gz").read_bytes()).startswith(b"svm_type c_svc\n")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("c_svc", "nu_svc", 1, "svm_type must be c_svc or epsilon_svr"),
        ("svm_type c_svc\n", "", 14, 'no line "svm_type"'),
        ("wgkmrbf", "linear", 2, "kernel_type must be gkm_cnt or"),
        ("L 5", "L five", 3, "L must be a number"),
        ("L 5", "L 500", 3, "L 500 is not possible"),
        ("k 3", "k 6", 4, "k 6 is not possible"),
        ("d 2", "d 1.5", 5, "whole number"),
        ("norc 0", "norc 2", 6, "norc must be 0 or 1"),
        ("gamma 2\n", "", 14, 'no line "gamma"'),
        ("gamma 2", "gama 2", 7, 'Did you mean "gamma"'),
        ("M 4", "L 5", 8, "already given on line 3"),
        ("nr_class 2", "nr_class 3", 10, "nr_class must be 2"),
        ("rho 0.125", "rho nan", 12, "rho must be a number"),
        ("label 1 -1", "label -1 1", 13, "label must be 1 -1"),
        ("nr_sv 1 2", "nr_sv 2 2", 14, "add up to total_sv"),
        ("SV\n", "", 15, '"SV" is missing'),
        (MODEL[MODEL.index("SV") :], "", 14, "truncated"),
        ("1.5 GAT", "inf GAT", 16, "expected a coefficient and a sequence"),
        ("GATCACATAT", "1:0.5", 16, '"1" is not a base'),
        ("-1 ggct", "1 ggct", 17, "positive and the rest negative"),
        (" CCCCGATTA", "", 18, "expected a coefficient and a sequence"),
        ("-0.5 CCCCGATTA\n", "", 17, "after 2 of 3 support vectors"),
        ("GATTA\n", "GATTA\n-1 ACGTA\n", 19, "more support vectors than total_sv"),
    ],
)
def test_damage_is_reported_with_its_line(tmp_path, old, new, line, cause):
    with pytest.raises(skcli.InputError, match=cause) as caught:
        load(tmp_path, MODEL.replace(old, new))
    assert caught.value.line == line


def test_doubts_are_said(tmp_path):
    with pytest.warns(skcli.SkcliWarning, match="line 18: .* may have been cut"):
        load(tmp_path, MODEL[:-3])
    with pytest.warns(skcli.SkcliWarning, match="1 support vector with unknown letters"):
        load(tmp_path, MODEL.replace("CCCC", "CNCC"))


@pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")
@pytest.mark.parametrize("single", [False, True])
def test_the_table_of_kmers(tmp_path, single):
    model = load(tmp_path, MODEL.replace("wgkmrbf", "wgkm").replace("norc 0", f"norc {single:d}"))
    model.export(tmp_path / "weights.txt", to="kmers")
    kmers, weights = zip(
        *map(str.split, (tmp_path / "weights.txt").read_text().splitlines()), strict=True
    )
    every = map("".join, product("ACGT", repeat=5))
    assert list(kmers) == [kmer for kmer in every if single or kmer <= other_strand(kmer)]
    oracle = Oracle(single, type=4, g=5, k=3, d=2, center_weight=4, half_life=2.5)
    expected = oracle.matrix(kmers[::7], SUPPORT) @ COEFFICIENTS - 0.125
    np.testing.assert_allclose(np.array(weights[::7], float), expected, atol=1e-12)


def test_which_models_ls_gkm_can_hold(tmp_path):
    output, labels = tmp_path / "model.txt", ["peak", "other", "other"]
    for params in (
        {"algo": "gkm", "g": 5, "k": 3},
        {"algo": "spectrum", "k": 3, "reverse_complement": True},
    ):
        model = skcli.train(SUPPORT, labels, **params)
        assert '"peak"' in model.export(output, to="lsgkm")
        found = skcli.load_model(output).predict(NEW).scores
        np.testing.assert_allclose(found, model.predict(NEW).scores, atol=1e-12)
    with pytest.raises(skcli.UsageError, match="LS-GKM cannot hold this mismatch model"):
        skcli.train(SUPPORT, labels, algo="mismatch", k=3, m=1).export(output, to="lsgkm")


@pytest.fixture
def golden(data):
    if not (data / "lsgkm-golden").is_dir():
        pytest.skip("needs lsgkm-golden")
    return data / "lsgkm-golden"


def column(path):
    return np.array([line.split("\t")[1] for line in path.read_text().splitlines()], float)


def rounded(found, expected):
    """Six digits, of the output and of the model's rho."""
    np.testing.assert_allclose(np.ravel(found), expected, rtol=5e-6, atol=1e-6)


@pytest.mark.parametrize("name", [*EXPLAINED, "t2R", "t2w", "svr"])
def test_gkmpredict(golden, name):
    model = skcli.load_model(golden / f"{name}.model.txt")
    rounded(
        model.predict(skcli.read(golden / "test.fa")).scores, column(golden / f"{name}.predict.txt")
    )


@pytest.mark.parametrize(
    ("name", "mode"), [*product(EXPLAINED, (0, 1)), *product(("t2", "t5"), range(2, 6))]
)
def test_gkmexplain(cli, golden, name, mode):
    def numbers(text):
        rows = [line.split("\t", 1) for line in text.splitlines()]
        cells = [
            cell for _, rest in rows for cell in rest.replace(",", " ").replace(";", " ").split()
        ]
        return [row[0] for row in rows], np.array(cells, float)

    records, output = (
        ("test", ["explain", "hypothetical"][mode]) if mode < 2 else ("modes", f"mode{mode}")
    )
    found = cli(
        "predict", golden / f"{name}.model.txt", golden / f"{records}.fa", "--gkmexplain", mode
    )
    ours, theirs = numbers(found.stdout), numbers((golden / f"{name}.{output}.txt").read_text())
    assert ours[0] == theirs[0]
    rounded(ours[1], theirs[1])


@pytest.mark.parametrize("name", EXPLAINED)
def test_deltasvm(golden, name):
    model = skcli.load_model(golden / f"{name}.model.txt")

    def sums(records):
        return kmer_sums(model.predictor, model.predictor.encode(records))[:, 0]

    kmers = as_records((golden / f"{name}.weights.txt").read_text().split()[::2], "sequences")
    rounded(sums(kmers), column(golden / f"{name}.weights.txt"))
    found = sums(skcli.read(golden / "alt.fa")) - sums(skcli.read(golden / "ref.fa"))
    np.testing.assert_allclose(found, column(golden / f"{name}.deltasvm.txt"), atol=1e-5)


def operator_on(model, records):
    return model.fitted.kernel.scorer(model.predictor.encode(records), Settings()).operator(True)


@pytest.mark.parametrize("name", ["t0d4", "t1", "t4", "t2R", "t2w", "svr"])
def test_gkmtrain(golden, name):
    model = skcli.load_model(golden / f"{name}.model.txt")
    if name == "svr":
        records = as_records((golden / "svr.tsv").read_text().split()[::2], "sequences")
    else:
        records = Records.concatenate([skcli.read(golden / f"{one}.fa") for one in ("pos", "neg")])
    operator, positive = operator_on(model, records), np.arange(len(records)) < 40
    if name == "svr":
        found = solve_regression(operator, column(golden / "svr.tsv"), 1.0, 0.1, tolerance=1e-6)
    else:
        penalties = np.where(positive, 1.5, 0.5) if name == "t2w" else 1.0
        found = solve_classes(operator, positive, penalties, tolerance=1e-6)
    scores = operator.product(found.coefficients) + found.bias
    np.testing.assert_allclose(scores, model.predict(records).scores[:, 0], atol=5e-6)


@pytest.mark.parametrize(
    ("folder", "model", "records", "scores"),
    [
        ("gkm-nfe2", "nfe2.model.txt", "nfe2.test.fa", "nfe2.test.pred.txt"),
        ("gkm-nfe2", "nfe2.model.txt", "nfe2.neg.test.fa", "nfe2.neg.test.pred.txt"),
        ("gkm-gata4", "gata4.model.txt.gz", "test.fa", "gata4.predict.txt"),
    ],
)
def test_published_models(data, folder, model, records, scores):
    if not ((folder := data / folder) / scores).is_file():
        pytest.skip(f"needs {folder.name}/{scores}")
    found = skcli.load_model(folder / model).predict(skcli.read(folder / records))
    rounded(found.scores, column(folder / scores))


def test_training_gives_the_published_nanog_model(data):
    if not (folder := data / "gkm-nanog").is_dir():
        pytest.skip("needs gkm-nanog")
    published = skcli.load_model(folder / "lsgkm_defaultsettings_t2.model.txt.gz")
    names = (
        "positives_train.fa.gz",
        "negatives_train.fa.gz",
        "positives_test.fa",
        "negatives_test.fa",
    )
    parts = [skcli.read(folder / name) for name in names]
    records, side = Records.concatenate(parts), np.repeat(range(4), list(map(len, parts)))
    operator = operator_on(published, records)
    found = solve_classes(operator, side == 0, 1.0 * (side < 2))
    scores = operator.product(found.coefficients) + found.bias
    np.testing.assert_allclose(scores, published.predict(records).scores[:, 0], atol=1e-3)
