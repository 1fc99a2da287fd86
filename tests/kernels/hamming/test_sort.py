from functools import cache
from itertools import combinations, product
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.hamming import Mismatch
from skcli.kernels.hamming.sort import Sorted
from skcli.kernels.hamming.sort_levels import all_masks, exact_terms
from skcli.kernels.hamming.weights import mismatch_weights
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli.runtime.simd import vector_level as current_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.projections import BitTables, Refinement, ShapeTree, Tables, Tile
from tests.oracles import hamming as oracle

PROTEIN = "ACDEFGHIKLMNPQRSTVWY"
remembered_windows = cache(oracle.windows)


def raw(records, against=None, **options):
    return skcli.gram(records, against, method="sort", normalize=False, **options)


def family(letters, count, length, seed=0):
    """Mutated pieces of one ancestor, with a few unknown letters and repeats."""
    rng = np.random.default_rng(seed)
    ancestor = rng.choice(list(letters), length)
    ancestor[length // 2 : length // 2 + 6] = letters[0]
    records = []
    for _ in range(count):
        copy = np.where(rng.random(length) < 0.15, rng.choice(list(letters), length), ancestor)
        copy[rng.random(length) < 0.01] = "X"
        records.append("".join(copy[rng.integers(length // 3) :]))
    return [*records, records[0], "", letters[:2]]


@pytest.mark.parametrize(
    ("alphabet", "k", "m"),
    [("dna", 1, 0), ("dna", 1, 1), ("dna", 5, 2), ("dna", 6, 4), ("dna", 11, 3), ("protein", 3, 0),
     ("protein", 5, 2), ("protein", 4, 4), ("protein", 12, 8), ("protein", 16, 2)],
)  # fmt: skip
def test_mismatch_equals_the_oracle(alphabet, k, m):
    letters = "ACGT" if alphabet == "dna" else PROTEIN
    records = family(letters, 5, 36)
    coded = [oracle.letters(text, letters) for text in records]
    expected = oracle.matrix(oracle.mismatch, coded, k=k, m=m, size=len(letters))
    options = {"algo": "mismatch", "k": k, "m": m, "alphabet": alphabet}
    tolerance = 0 if expected.max() < 2**53 else 1e-14
    np.testing.assert_allclose(raw(records, **options), expected, rtol=tolerance)
    np.testing.assert_allclose(
        raw(records[:3], records[3:], **options), expected[:3, 3:], rtol=tolerance
    )


def test_the_longest_window_uses_all_64_positions():
    records = family("ACGT", 1, 130, seed=3)[:1]
    records = [records[0].replace("X", "A")]
    records += [records[0][:40] + "T" + records[0][41:], records[0][5:]]
    expected = oracle.matrix(oracle.mismatch, records, k=64, m=1, size=4)
    assert expected.all()
    np.testing.assert_array_equal(raw(records, algo="mismatch", k=64, m=1), expected)


def test_fractional_weights():
    records = family("ACGT", 4, 30)
    coded = [oracle.letters(text, "ACGT") for text in records]
    expected = oracle.matrix(oracle.wildcard, coded, k=5, m=2, decay=0.3)
    found = raw(records, algo="wildcard", k=5, m=2, decay=0.3, alphabet="dna")
    np.testing.assert_allclose(found, expected, rtol=1e-14)


def test_weights_beyond_128_bits():
    records = family(PROTEIN, 3, 24)
    coded = [oracle.letters(text, PROTEIN) for text in records]
    expected = oracle.matrix(oracle.mismatch, coded, k=10, m=8, size=10**6)
    assert expected.max() > 2**128
    found = raw(records, algo="mismatch", k=10, m=8, alphabet="protein", alphabet_size=10**6)
    np.testing.assert_allclose(found, expected, rtol=1e-14)


@pytest.mark.parametrize("most_windows", [10, 10**8, 2**31 - 1])
@pytest.mark.parametrize(("k", "m", "size"), [(9, 4, 2), (10, 4, 3), (8, 3, 20)])
def test_terms_give_each_distance_its_weight_without_overflow(k, m, size, most_windows):
    weights = mismatch_weights(k, m, size)
    terms = exact_terms(weights, most_windows)
    for distance, weight in enumerate(weights.by_distance):
        differing = np.uint64(2**distance - 1)
        sums = [
            sum(one.weight * int((one.masks & differing == 0).sum()) for one in term.levels) % 2**64
            for term in terms
        ]
        assert max(sums) * most_windows**2 < 2**64
        assert sum(term.factor * total for term, total in zip(terms, sums, strict=True)) == weight


@pytest.mark.parametrize(("alphabet", "size", "k", "m"), [("dna", 4, 5, 2), ("protein", 20, 6, 1)])
def test_homopolymers_overflow_no_lane(alphabet, size, k, m, vector_level, monkeypatch):
    monkeypatch.setattr(oracle, "windows", remembered_windows)
    records = ["A" * 100_000, "A" * 70_000 + "C" * 300, "A" * 300 + "CAAAACCAA", "GATTACA"]
    expected = oracle.matrix(oracle.mismatch, records, k=k, m=m, size=size)
    np.testing.assert_array_equal(
        raw(records, algo="mismatch", k=k, m=m, alphabet=alphabet), expected
    )


@pytest.mark.parametrize("repeat", [0, 11, 12, 40, 70, 400])
@pytest.mark.parametrize("repeating", [2, 140])
def test_repeats_of_every_length_move_tables_to_wider_lanes(repeat, repeating, vector_level):
    rng = np.random.default_rng(repeat)
    records = [rng.integers(0, 16, 20, dtype=np.int32) for _ in range(140)]
    for number in range(repeating):
        run = np.full(repeat, number % 16, dtype=np.int32)
        records[number * 69 % 140] = np.concatenate([records[number * 69 % 140], run])
    counts = np.array(
        [np.bincount(r[:-4] * 256 + r[2:-2] * 16 + r[4:], minlength=4096) for r in records], float
    )
    bounds = np.cumsum([0, *map(len, records)])
    tile = Tile(np.concatenate(records), bounds[:-1], bounds[1:], np.arange(141), 140, 5, 16)
    block = np.zeros(tile.shape, dtype=np.uint64)
    tables = Tables(tile, np.array([0b10101], dtype=np.uint64), 1, False, vector_level, block)
    tables.project()
    tables.multiply(2)
    np.testing.assert_array_equal(np.triu(block, 1), np.triu(counts @ counts.T, 1))


@pytest.mark.parametrize("rows", [1, 530, 1100])
@pytest.mark.parametrize("threads", [1, 3])
def test_tables_of_bits_over_several_panels_and_digits(rows, threads, vector_level):
    rng = np.random.default_rng(rows)
    records = [rng.integers(0, 8, rng.integers(4, 40), dtype=np.int32) for _ in range(1100)]
    # Sums above 2^8 and 2^16, as rows and as columns.
    for number, length in [(0, 70_000), (513, 300), (700, 66_000), (1099, 3000)]:
        records[number] = rng.integers(0, 2 if length > 5000 else 8, length, dtype=np.int32)
    masks, expected = {0b0111: (0, 1, 2), 0b1101: (0, 2, 3)}, 0
    for places in masks.values():
        keys = [sum(r[p:][: len(r) - 3] * 8**i for i, p in enumerate(places)) for r in records]
        counts = np.array([np.bincount(one, minlength=512) for one in keys], float)
        expected = expected + 3 * counts @ counts.T
    bounds = np.cumsum([0, *map(len, records)])
    tile = Tile(np.concatenate(records), bounds[:-1], bounds[1:], np.arange(1101), rows, 4, 8)
    block = np.zeros(tile.shape, dtype=np.uint64)
    tables = BitTables(tile, np.array(list(masks), dtype=np.uint64), 3, vector_level, block)
    thread_pool = ThreadPool(threads)
    thread_pool.map(BitTables.project, [tables] * threads)
    thread_pool.map(tables.multiply, [threads] * threads)
    if rows == 1100:
        np.testing.assert_array_equal(np.triu(block, 1), np.triu(expected, 1))
    else:
        np.testing.assert_array_equal(block, expected[:rows, rows:])


@pytest.mark.usefixtures("vector_level")
@pytest.mark.parametrize("against", [False, True])
def test_whole_rows_of_a_spectrum_from_one_index(against, monkeypatch):
    rng = np.random.default_rng(0)
    records = ["".join(rng.choice(list(PROTEIN), rng.integers(60))) for _ in range(1100)]
    # Sums of two digits, long repeats, and unknown letters.
    records[7] = records[600] = "".join(rng.choice(list(PROTEIN + "X"), 900))
    records[9], records[1099] = "Q" * 400, "Q" * 300 + records[7]
    places = {"".join(kmer): i for i, kmer in enumerate(product(PROTEIN, repeat=3))}
    counts = np.zeros((len(records), len(places)))
    for row, text in zip(counts, records, strict=True):
        known = [places[text[i : i + 3]] for i in range(len(text)) if text[i : i + 3] in places]
        np.add.at(row, known, 1)
    expected, sides = counts @ counts.T, (records,)
    if against:
        expected, sides = expected[:50], (records[:50], records)
    indexed, fill = [], Sorted.row_filler
    monkeypatch.setattr(Sorted, "row_filler", lambda *given: indexed.append(1) or fill(*given))
    np.testing.assert_array_equal(raw(*sides, algo="spectrum", k=3), expected)
    assert indexed
    options = {"algo": "spectrum", "k": 3, "threads": 2}
    np.testing.assert_array_equal(
        skcli.gram(*sides, method="sort", **options), skcli.gram(*sides, method="scan", **options)
    )


@pytest.mark.parametrize(("run", "terms"), [(0, 1), (2000, 5)])
def test_huge_weights_need_several_terms_only_if_a_symbol_is_common(run, terms):
    rng = np.random.default_rng(0)
    shared = rng.integers(5000, size=2000).tolist() + [7] * run
    records = [shared[start:] + rng.integers(5000, size=start).tolist() for start in (0, 30, 900)]
    dataset = assemble(as_records(records, "sequences"), None, "tokens", 3_000_000)
    prepared = Mismatch(k=5, m=2).prepare(dataset, Settings("sort"))
    assert len(prepared._schedules) == terms
    options = {"algo": "mismatch", "k": 5, "m": 2, "alphabet_size": 3_000_000}
    scanned = skcli.gram(records, method="scan", normalize=False, **options)
    np.testing.assert_allclose(raw(records, **options), scanned, rtol=1e-12)


def test_a_large_alphabet():
    rng = np.random.default_rng(0)
    records = [rng.integers(0, 5, 20).tolist() for _ in range(3)]
    every_symbol = list(range(5, 70_000))
    expected = oracle.matrix(oracle.mismatch, records, k=4, m=2, size=70_000)
    found = raw([*records, every_symbol], algo="mismatch", k=4, m=2)
    np.testing.assert_array_equal(found[:3, :3], expected)


@pytest.mark.parametrize(("letters", "k", "m"), [("ACGT", 9, 2), (PROTEIN, 5, 2)])
def test_panels_tiles_and_threads_change_nothing(letters, k, m, vector_level):
    records = family(letters, 150, 70)
    options = {"algo": "mismatch", "k": k, "m": m}
    expected = skcli.gram(records, method="scan", normalize=False, **options)
    np.testing.assert_array_equal(raw(records, threads=1, **options), expected)
    np.testing.assert_array_equal(raw(records, threads=3, memory="1M", **options), expected)
    np.testing.assert_array_equal(raw(records[:70], records, **options), expected[:70])


def test_too_many_position_sets_are_refused_at_once():
    with pytest.raises(UsageError, match=r"sets of positions.*--method auto"):
        raw(["ACGT" * 20], algo="mismatch", k=64, m=16)


@pytest.mark.parametrize(("window", "length"), [(1, 0), (1, 1), (7, 3), (7, 5), (64, 2), (64, 63)])
def test_all_masks(window, length):
    expected = sorted(sum(1 << p for p in kept) for kept in combinations(range(window), length))
    assert all_masks(window, length).tolist() == expected


@st.composite
def jobs(draw):
    """Records of several runs, and any masks of one length."""
    window, radix = draw(st.integers(1, 6)), draw(st.integers(1, 4))
    run = st.lists(
        st.integers(0, radix - 1), min_size=window, max_size=draw(st.sampled_from([8, 90]))
    )
    records = draw(st.lists(st.lists(run, max_size=3), min_size=1, max_size=9))
    length = draw(st.integers(1, window))
    numbers = draw(st.sets(st.integers(0, comb(window, length) - 1), min_size=1))
    masks = all_masks(window, length)[sorted(numbers)]
    return window, radix, records, draw(st.integers(1, len(records))), masks


@given(jobs(), st.integers(1, 2**64 - 1), st.sampled_from([0, 2**20]))
def test_refinement_and_tables_count_the_pairs_under_any_masks(job, weight, buffer_bytes):
    window, radix, records, rows, masks = job
    pairs = np.zeros((len(records), len(records)), dtype=np.uint64)
    for mask in masks.tolist():
        counts = np.zeros((len(records), radix**window), dtype=np.uint64)
        for number, runs in enumerate(records):
            for run in runs:
                for start in range(len(run) - window + 1):
                    key = sum(run[start + p] * radix**p for p in range(window) if mask >> p & 1)
                    counts[number, key] += 1
        pairs += np.uint64(weight) * (counts @ counts.T)
    square = rows == len(records)
    read = (lambda block: np.triu(block, 1)) if square else (lambda block: block)
    expected = read(pairs if square else pairs[:rows, rows:])

    runs = [run for record in records for run in record]
    bounds = np.cumsum([0, *map(len, runs)])
    symbols = np.array([symbol for run in runs for symbol in run], dtype=np.int32)
    offsets = np.cumsum([0, *map(len, records)])
    tile = Tile(symbols, bounds[:-1], bounds[1:], offsets, rows, window, radix)
    shapes = ShapeTree(masks, np.full(len(masks), weight, dtype=np.uint64))
    np.testing.assert_array_equal(tile.self_sums(shapes), pairs.diagonal())
    np.testing.assert_array_equal(tile.key_self_sums(masks, weight), pairs.diagonal())
    assert np.isfinite(tile.probe(shapes, False) + tile.probe(shapes, True)).all()

    block = np.zeros(tile.shape, dtype=np.uint64)
    Refinement(tile, shapes, block).work(buffer_bytes)
    np.testing.assert_array_equal(read(block), expected)
    for kind, options in [(Tables, [False]), (Tables, [True]), (BitTables, [])]:
        block = np.zeros(tile.shape, dtype=np.uint64)
        tables = kind(tile, masks, weight, *options, current_level(), block)
        tables.project()
        tables.multiply(3)
        np.testing.assert_array_equal(read(block), expected)
