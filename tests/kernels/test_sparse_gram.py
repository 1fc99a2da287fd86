import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skcli
from skcli.kernels.feature_counts import count_occurrences
from skcli.kernels.sparse_gram import SparseGram
from skcli.runtime.arrays import offsets_of
from skcli.runtime.thread_pool import ThreadPool

RECORDS, FEATURES = 150, 400


def gram_and_plain_sum(seed, compare, weight_unit, amount):
    random = np.random.default_rng(seed)
    # Zipf's law gives several groups of common features, and rare ones for the lists.
    sizes = random.integers(random.choice([3, 20, 400]), size=RECORDS)
    flat = (random.zipf(1.1, sizes.sum()) % (FEATURES + 1) - 1).astype(np.int32)
    counts = count_occurrences(offsets_of(sizes), flat, FEATURES, np.full(len(flat), amount))
    weights = None if weight_unit is None else random.integers(4, size=FEATURES) * weight_unit
    table = np.zeros((RECORDS, FEATURES + 1))
    np.add.at(table, (np.repeat(np.arange(RECORDS), sizes), flat), amount)
    pair = np.minimum if compare == "min" else np.multiply
    weighing = np.ones(FEATURES) if weights is None else weights
    expected = np.array([pair(row, table[:, :-1]) @ weighing for row in table[:, :-1]])
    return SparseGram(replace(counts, weights=weights), "test", compare), expected


@pytest.mark.parametrize("compare", ["dot", "min"])
@pytest.mark.usefixtures("vector_level")
@settings(max_examples=20)
@given(
    st.integers(0, 999), st.sampled_from([None, 1.0, 0.25]), st.sampled_from([1.0, 0.5, 60.0, 2e6])
)
def test_blocks_equal_the_plain_sum(compare, seed, weight_unit, amount):
    gram, expected = gram_and_plain_sum(seed, compare, weight_unit, amount)
    assert np.array_equal(gram.self_similarities(range(RECORDS)), expected.diagonal())
    assert np.array_equal(
        gram.block(range(135, 150), range(135), ThreadPool()), expected[135:, :135]
    )
    square = gram.block(range(3, 145), range(3, 145), ThreadPool())
    assert np.array_equal(square, np.triu(expected[3:145, 3:145], 1))


@pytest.mark.parametrize("records", [2, 40], ids=["lists", "panels"])
@pytest.mark.parametrize("limit", [2**16, 2**24])
@pytest.mark.parametrize("excess", [-1, 0, 1])
def test_sums_are_exact_where_a_narrow_type_ends(records, limit, excess):
    amounts = np.array([limit - 2.0, 2 + excess] * records)
    features = np.array([0, 1] * records, np.int32)
    counts = count_occurrences(offsets_of([2] * records), features, 2, amounts)
    assert (
        SparseGram(counts, "test", "min").block(range(1), range(1, 2), ThreadPool())
        == limit + excess
    )


@pytest.mark.parametrize("records", [2, 3, 6, 40])
def test_few_records_with_many_shared_features_take_little_memory(records):
    size = 20_000
    features = np.tile(np.arange(size, dtype=np.int32), records)
    gram = SparseGram(count_occurrences(offsets_of([size] * records), features, size), "test")
    tracemalloc.start()
    try:
        block = gram.block(range(records), range(records), ThreadPool())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert block[0, 1] == size
    assert peak < 50 * len(features)


@pytest.mark.usefixtures("vector_level")
@pytest.mark.parametrize(
    "options", [{}, {"normalize": False}, {"degree": 2}, {"dtype": "float32"}, {"memory": "20K"}]
)
def test_one_pass_gives_the_bits_of_normalising_and_mirroring(monkeypatch, options):
    random = np.random.default_rng(0)
    trees = [f"(a,({a},{b}),{c});" for a, b, c in random.integers(30, size=(200, 3))] * 2
    taken, start = [], SparseGram.__init__

    def both_ways(self, *arguments):
        start(self, *arguments)
        assert self.in_one_pass
        self.in_one_pass = not taken
        taken.append(self.in_one_pass)

    monkeypatch.setattr(SparseGram, "__init__", both_ways)
    quick, usual = (skcli.gram(trees, algo="subtree", threads=2, **options) for _ in range(2))
    assert taken == [True, False]
    assert np.array_equal(quick, usual)
    assert np.array_equal(quick, quick.T)
    assert np.array_equal(quick.diagonal(200), quick.diagonal()[:200])
