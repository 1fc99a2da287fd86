import pickle
import random

import numpy as np
import pytest

import skcli
from skcli.files.attachment import Attachment
from skcli.kernels.registry import KERNELS
from tests.samples import sample_params, sample_records

pytest.importorskip("sklearn")

from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from skcli.sklearn import KernelTransformer

# Both classes have the same letters, so only k > 1 can tell them apart.
_draw = random.Random(0)
X = [
    "".join(_draw.sample([motif, motif, motif, "A", "C", "G", "T"], 7))
    for motif in ["ACGT", "TGCA"] * 6
]
Y = ["up", "down"] * 6


def pipeline(algo="gapped", **params):
    return make_pipeline(KernelTransformer(algo, threads=1, **params), SVC(kernel="precomputed"))


def as_read(strings):
    text = "".join(f">r{i}\n{string}\n" for i, string in enumerate(strings))
    return skcli.read(Attachment("records.fa", text.encode()))


@pytest.mark.parametrize("algo", KERNELS)
def test_every_kernel_survives_clone_pickle_and_folds(algo):
    if "reaction" in algo:
        pytest.importorskip("rdkit")
    records, params = sample_records(KERNELS[algo]), sample_params(KERNELS[algo])
    step = clone(KernelTransformer(algo, degree=2, **params))
    options = {"algo": algo, "degree": 2, **params}
    square = step.fit_transform(records[:4])
    np.testing.assert_array_equal(square, skcli.gram(records[:4], **options))
    np.testing.assert_allclose(step.transform(records[:4]), square, rtol=1e-12)
    against = pickle.loads(pickle.dumps(step)).transform(records[4:])
    np.testing.assert_array_equal(against, skcli.gram(records[4:], records[:4], **options))
    parsed = step.fit(records).records_
    folds = [cross_val_predict(pipeline(algo, **params), x, Y[:6], cv=3) for x in (records, parsed)]
    np.testing.assert_array_equal(*folds)


def series(strings):
    return pytest.importorskip("pandas").Series(strings, index=range(len(strings), 0, -1))


@pytest.mark.parametrize(
    "container",
    [
        list,
        np.array,
        lambda strings: np.array(strings, dtype=object)[:, None],
        lambda strings: np.array([list(map(ord, string)) for string in strings]),
        series,
        lambda strings: series(strings).to_frame(),
        as_read,
    ],
)
def test_grid_search_over_any_container(container):
    grid = {"kerneltransformer__k": np.array([1, 3])}
    search = GridSearchCV(pipeline(g=3, k=1), grid, cv=2, error_score="raise")
    assert search.fit(container(X), Y).best_params_ == {"kerneltransformer__k": 3}
    assert search.predict(container(X[:3])).tolist() == Y[:3]


def test_grid_search_over_algo():
    grids = [
        {"algo": ["spectrum", "gapped"]},
        {"algo": ["spatial"], "t": [2], "d": [2]},
        {"algo": ["weighted-degree"], "d": [1]},
    ]
    grids = [{f"kerneltransformer__{name}": v for name, v in grid.items()} for grid in grids]
    search = GridSearchCV(pipeline(g=1, k=1), grids, cv=2, error_score="raise").fit(X, Y)
    assert search.best_params_["kerneltransformer__algo"] == "spatial"


def test_parameters_behave_like_any_estimators():
    step = KernelTransformer("gapped", g=3, k=1)
    step.k = 2
    assert (step.g, step.get_params()["k"], clone(step).k) == (3, 2, 2)
    assert "g=3" in repr(step)
    with pytest.raises(NotFittedError):
        step.transform(X)
    with pytest.raises(ValueError, match='Did you mean "decay"'):
        step.set_params(decai=0.5)
    with pytest.raises(ValueError, match="gapped does not take -t"):
        clone(step).set_params(t=2).fit(X)
    assert step.fit(as_read(X[:2])).get_feature_names_out().tolist() == ["r0", "r1"]


def test_a_pickle_needs_none_of_the_files(tmp_path):
    path = tmp_path / "more.txt"
    path.write_text("\n".join(X[4:]))
    step = KernelTransformer("gapped", g=3, k=2, unlabeled=path, top_neighbors=2).fit(X[:4])
    want, stored = step.transform(X[2:6]), pickle.dumps(step)
    path.unlink()
    np.testing.assert_array_equal(pickle.loads(stored).transform(X[2:6]), want)


def test_a_neighbors_table_needs_ids():
    files = {"unlabeled": Attachment("u", b">u\nACGT\n"), "neighbors": Attachment("n", b"1\tu\n")}
    with pytest.raises(ValueError, match="names records by id"):
        KernelTransformer("gapped", g=3, k=2, **files).fit(X)
