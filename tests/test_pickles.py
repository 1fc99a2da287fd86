"""Transformers that earlier releases pickled, each with its records and what it made of them."""

import pickle
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

PICKLES = sorted((Path(__file__).parent / "formats").glob("transformer-*.pickle"))


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: path.stem)
def test_a_pickled_transformer_loads_and_transforms(path):
    transformer, records, expected = pickle.loads(path.read_bytes())
    assert_allclose(transformer.transform(records), expected, rtol=1e-12)
    assert_allclose(pickle.loads(pickle.dumps(transformer)).transform(records), expected, 1e-12)


def test_every_kind_of_record_has_a_pickle():
    kinds = {pickle.loads(path.read_bytes())[0].kernel_.takes for path in PICKLES}
    assert kinds == {"sequences", "trees", "graphs"}
