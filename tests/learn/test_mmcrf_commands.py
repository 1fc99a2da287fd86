import json
from pathlib import Path

import numpy as np
import pytest

KERNEL = ("--algo", "spectrum", "-k", 1)
LEARNER = ("--learner", "mmcrf")
RICH = {"1.1.1": "AACD", "1.1.2": "AACE", "1.1.-": "AACC", "1.10.1": "AAFG", "2": "KKLL"}


def write_proteins(rich=RICH):
    random = np.random.default_rng(0)
    labels = [label for label in rich for _ in range(10)]
    texts = ["".join(random.choice([*"ACDEFGHIKL", *rich[label] * 2], 40)) for label in labels]
    rows = [f"p{at}\t{text}\t{labels[at]}\n" for at, text in enumerate(texts)]
    Path("p.tsv").write_text("id\tsequence\tec\n" + "".join(rows))
    return texts, labels


@pytest.fixture
def matrix(cli):
    write_proteins()
    cli("kernel", *KERNEL, "p.tsv", "--label-column", "ec", "-o", "K.h5")
    return "K.h5"


def test_evaluate_reports_the_branch_and_each_level(cli, matrix):
    summary = json.loads(cli("evaluate", matrix, *LEARNER, "-C", "1,10", "--json").stdout)
    assert all(0 <= split["duality_gap"] <= 0.01 for split in summary["splits"])
    errors = []
    for depth in (1, 2, 3):
        wrong = sum(
            one["records"]
            for one in summary["confusion"]
            if one["label"].split(".")[:depth] != one["predicted"].split(".")[:depth]
        )
        errors.append(f"{wrong / 50:.2%}")
        accuracy = summary["metrics"][f"accuracy_level{depth}"]["mean"]
        assert accuracy == pytest.approx(1 - wrong / 50)
    assert summary["metrics"]["accuracy"]["mean"] == accuracy > 0.7
    said = f"whole branch: {errors[-1]}; level by level: {', '.join(errors)}."
    assert said in cli("evaluate", matrix, *LEARNER, "-C", "1,10").stdout


def test_labels_of_two_levels_are_codes_not_measurements(cli):
    write_proteins({"1.1": "AACD", "1.10": "AAFG", "2.5": "KKLL"})
    cli("kernel", *KERNEL, "p.tsv", "--label-column", "ec", "--raw-labels", "-o", "K.h5")
    summary = json.loads(cli("evaluate", "K.h5", *LEARNER, "-C", 1, "--json").stdout)
    assert sorted(summary["classes"]) == ["1.1", "1.10", "2.5"]


def test_a_flat_tree_is_said_and_regression_is_refused(cli, matrix):
    flat = cli("evaluate", matrix, *LEARNER, "-C", 1, "--level-separator", "/")
    assert "no hierarchy" in flat.stderr
    refused = cli("evaluate", matrix, *LEARNER, "--task", "regression", status=2)
    assert "--learner mmcrf is for classes" in refused.stderr


def test_a_config_names_the_learner(cli, matrix):
    Path("e.yaml").write_text(
        "output: out\nplots: false\ndatasets: {p: {input: p.tsv, label_column: ec}}\n"
        "kernels: [{algo: spectrum, k: 1}]\nevaluate: {learner: mmcrf, C: 1}\n"
    )
    cli("run", "e.yaml")
    assert any("duality_gap" in path.read_text() for path in Path("out").rglob("*.json"))
