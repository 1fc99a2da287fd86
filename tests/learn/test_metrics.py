import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics as reference

from skcli.learn.evaluation.metrics import Predictions, ancestors_by_level, measure, roc_areas
from tests.oracles.metrics import roc_n


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 2)), max_size=4))
def test_tied_scores_count_as_the_mean_over_their_orders(records):
    positive, scores = map(list, zip(*[*records, (True, 1), (False, 1)], strict=True))
    area, _ = roc_areas(np.array(positive), np.array(scores, dtype=float))
    assert area == pytest.approx(roc_n(positive, scores, 100))


def test_roc50_stops_at_the_fiftieth_false_positive():
    random = np.random.default_rng(0)
    positive = random.random(400) < 0.1
    scores = random.normal(size=400) + positive
    expected = [roc_n(positive.tolist(), scores.tolist(), limit) for limit in (400, 50)]
    assert roc_areas(positive, scores) == pytest.approx(expected)


def test_a_constant_score_earns_only_chance():
    positive = np.arange(1010) < 10
    assert roc_areas(positive, np.zeros(1010)) == pytest.approx((0.5, 0.025))


@pytest.mark.parametrize("classes", [2, 8])
def test_metrics_agree_with_scikit_learn(classes):
    random = np.random.default_rng(1)
    truth = random.integers(classes, size=300)
    scores = random.normal(size=(300, classes)) + np.eye(classes)[truth]
    found, called = measure(Predictions(truth, scores), []), scores.argmax(axis=1)
    judged = range(classes) if classes > 2 else [1]
    assert found["accuracy"] == pytest.approx(reference.accuracy_score(truth, called))
    assert 1 - found["balanced_error"] == pytest.approx(
        reference.balanced_accuracy_score(truth, called)
    )
    assert found["f1"] == pytest.approx(
        reference.f1_score(truth, called, average="macro" if classes > 2 else "binary")
    )
    assert found["roc"] == pytest.approx(
        np.mean([reference.roc_auc_score(truth == code, scores[:, code]) for code in judged])
    )
    top5 = reference.top_k_accuracy_score(truth, scores, k=5) if classes > 5 else 1
    assert found["top5_error"] == pytest.approx(1 - top5)


def test_a_level_is_right_only_if_all_above_it_are():
    classes = ("1.1.1", "1.1.2", "1.2.1", "2.1.1")
    found = measure(Predictions(np.zeros(4, int), np.eye(4)), ancestors_by_level(classes, "."))
    assert [found[f"accuracy_level{level}"] for level in (1, 2, 3)] == [0.75, 0.5, 0.25]
    assert ancestors_by_level(("a.b", "c"), ".") == ancestors_by_level(classes, "") == []
