from pathlib import Path

import numpy as np
import pytest

import skcli
from skcli.learn.mmcrf.fitting import fit_mmcrf
from skcli.learn.mmcrf.hierarchy import branches_of
from tests.learn.test_mmcrf_commands import KERNEL, LEARNER, write_proteins


@pytest.mark.parametrize("count", [2, 3])
def test_a_stored_model_scores_as_the_learner_does(cli, count):
    rich = dict([("1.1", "AACD"), ("1.10", "AAFG"), ("2.-", "KKLL")][:count])
    texts, labels = write_proteins(rich)
    said = cli("train", *KERNEL, *LEARNER, "p.tsv", "--label-column", "ec", "-o", "m.h5").stderr
    assert "MMCRF to a duality gap of" in said
    model, matrix = skcli.load_model("m.h5"), skcli.gram(texts, algo="spectrum", k=1)
    assert sorted(model.classes) == sorted(rich)
    truth = np.array([model.classes.index(label) for label in labels])
    fitted = fit_mmcrf(matrix, truth, branches_of(model.classes, "."))
    np.testing.assert_allclose(model.predict(texts).scores, matrix @ fitted.coefficients, atol=1e-8)
    rows = cli("predict", "m.h5", "p.tsv").stdout.splitlines()[1:]
    assert [row.split("\t")[1] for row in rows] == labels
    again = skcli.train(texts, labels, algo="spectrum", k=1, learner="mmcrf")
    assert again.predict(texts).labels == labels


def test_cross_validation_chooses_the_cost(cli):
    write_proteins()
    options = "--label-column", "ec", "-C", "0.001,1", "--folds", 3, "--held-out", "held.tsv"
    cli("train", *KERNEL, *LEARNER, "p.tsv", *options, "-o", "m.h5")
    assert skcli.load_model("m.h5").fitted.provenance["C"] == 1
    assert len(Path("held.tsv").read_text().splitlines()) == 51
