import pickle

import numpy as np
import pytest

import skcli

PEPTIDES = ["MKVLAAGIW", "MKVYHDEICF", "NRTMKWWA", "GGHLVKDEYS", "AYCDMKLPQ", "TTVFRENHG"]
COLUMNS = {"Name": list("abcdef"), "mass": [1.5] * 6, "Sequence": PEPTIDES, "label": [0, 1] * 3}
KERNEL = {"algo": "spectrum", "k": 2}
K = skcli.gram(PEPTIDES, **KERNEL)


@pytest.fixture(params=["pandas", "polars"])
def make(request):
    return pytest.importorskip(request.param).DataFrame


def test_every_shape_of_a_column(make):
    frame = make(COLUMNS)
    column = frame[["Sequence"]]
    array = column.to_numpy()
    for given in (frame, column, frame["Sequence"], array, array.astype(str), array.tolist()):
        assert (skcli.gram(given, **KERNEL) == K).all()
        assert skcli.read(given).data.strings == PEPTIDES
        assert skcli.train(given, frame[["label"]], **KERNEL).classes == ("0", "1")
    with pytest.raises(skcli.UsageError, match="rows of 2 cells"):
        skcli.gram(frame[["Name", "Sequence"]].to_numpy(), **KERNEL)


def test_columns_are_found_as_in_a_table(make):
    frame = make(COLUMNS)
    records = skcli.read(frame)
    assert (records.ids, records.labels) == (list("abcdef"), ["0", "1"] * 3)
    assert skcli.read(frame, label_column="mass").labels == ["1.5"] * 6
    model = skcli.train(frame, "label", **KERNEL)
    assert model.predict(frame).ids == list("abcdef")
    assert (model.biases == skcli.train(frame, **KERNEL).biases).all()
    with pytest.raises(skcli.InputError, match="which column holds the records"):
        skcli.gram(make({"alpha": PEPTIDES, "beta": PEPTIDES[::-1]}), **KERNEL)


def test_a_missing_cell(make):
    frame = make(COLUMNS | {"Sequence": [PEPTIDES[0], None, *PEPTIDES[2:]]})
    with pytest.raises(skcli.InputError, match="record 2"):
        skcli.gram(frame, **KERNEL)
    with pytest.warns(skcli.SkcliWarning, match="record 2"):
        assert skcli.read(frame, skip_bad=True).ids == list("acdef")


def test_frames_of_tokens(make):
    lists = [[1, 2, 3], [1, 2, 4]]
    expected = skcli.gram(lists, **KERNEL)
    for frame in (make({"id": ["a", "b"], "tokens": lists}), make(np.array(lists))):
        assert (skcli.gram(frame, **KERNEL) == expected).all()


@pytest.mark.parametrize("columns", ["Sequence", ["Sequence"], ["Name", "Sequence"]])
def test_under_a_column_transformer(make, columns):
    from sklearn.compose import ColumnTransformer

    from skcli.sklearn import KernelTransformer

    frame = make(COLUMNS)
    try:
        ColumnTransformer([("mass", "passthrough", ["mass"])]).fit(frame)
    except AttributeError:
        pytest.skip("this scikit-learn cannot pick the columns of this library's frames")
    steps = [("kernel", KernelTransformer(**KERNEL), columns), ("mass", "passthrough", ["mass"])]
    both = ColumnTransformer(steps)
    assert (both.fit_transform(frame)[:, :6] == K).all()
    assert np.allclose(pickle.loads(pickle.dumps(both)).transform(frame[:2])[:, :6], K[:2])
    assert len(both.get_feature_names_out()) == 7


def test_biopython_records():
    Seq = pytest.importorskip("Bio.Seq").Seq
    SeqRecord = pytest.importorskip("Bio.SeqRecord").SeqRecord
    given = [SeqRecord(Seq(s.lower()), f"p{i}", "", f"y={i % 2}") for i, s in enumerate(PEPTIDES)]
    assert (skcli.gram(iter(given), **KERNEL) == K).all()
    records = skcli.read(given, label_pattern=r"y=(\d)")
    assert (records.ids[1], records.labels[1]) == ("p1", "1")
    with pytest.raises(skcli.UsageError, match="Put it in a list"):
        skcli.gram(given[0], **KERNEL)
