import tracemalloc
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import skcli
from skcli.errors import SkcliWarning, UsageError
from skcli.learn.models import scanning
from skcli.readers.format import ReadOptions
from tests.kernels.substring.cases import WEIGHTS, as_params
from tests.learn.planted import planted_dna, random_phrases, random_texts


def assert_scans_as_it_predicts(model, records, window, step, cleaned=None, joint=""):
    tracks = model.scan(records, window=window, step=step)
    assert len(tracks) == len(records)
    for track, symbols in zip(tracks, cleaned or records, strict=True):
        starts = range(0, len(symbols) - window + 1, step)
        assert track.starts.tolist() == list(starts)
        if starts:
            alone = model.predict([joint.join(symbols[at : at + window]) for at in starts])
            assert_allclose(track.scores, alone.scores, atol=1e-11)


@cache
def model_of_runs(decay, min_length):
    train = [*random_texts(5, "AAAAC", 25), "A" * 30]
    options = {"decay": decay, "min_length": min_length, "threads": 1}
    return skcli.train(train, "xyz" * 2, algo="substring", **options)


@given(
    model=st.sampled_from([(1, 1), (0.75, 1), (1e-9, 3)]),
    pieces=st.lists(st.sampled_from(["A", "C", "N", "G", "AC" * 4, "A" * 12, "NNNN"]), max_size=20),
    window=st.integers(1, 30),
    step=st.sampled_from([1, 1, 2, 7]),
)
def test_incremental_scores_are_those_of_each_window(model, pieces, window, step):
    assert_scans_as_it_predicts(model_of_runs(*model), ["".join(pieces)], window, step)


@pytest.mark.parametrize("name", WEIGHTS)
def test_every_substring_weight(name):
    options = {"algo": "substring", "alphabet": "chars", **as_params(WEIGHTS[name])}
    model = skcli.train(random_phrases(8), "xy" * 4, **options)
    assert_scans_as_it_predicts(model, random_phrases(2, 12, seed=1), 12, 1)


@pytest.mark.parametrize(
    "options",
    [
        {"algo": "substring", "normalize": False},
        {"algo": "substring", "degree": 2},
        {"algo": "spectrum", "k": 3},
        {"algo": "gkm", "g": 6, "k": 4, "reverse_complement": True},
        {"algo": "gkm", "g": 6, "k": 4, "normalize": False},
        {"algo": "approx-mismatch", "k": 7, "m": 2, "samples": 9, "method": "sample"}
        | {"reverse_complement": True},
        {"algo": "gapped", "g": 5, "k": 3},
        {"algo": "spatial", "k": 1, "t": 2, "d": 40, "reverse_complement": True},
        {"algo": "weighted-degree", "d": 4},
        {"algo": "subsequence", "p": 2},
    ],
    ids=lambda options: "-".join(map(str, options.values())),
)
def test_other_models_of_sequences(options):
    model = skcli.train(*planted_dna(6), threads=2, **options)
    records = [*random_texts(2, "ACGT" * 4 + "N", 70, seed=1), "ACGT"]
    for step in (1, 31):
        assert_scans_as_it_predicts(model, records, 29, step)


@pytest.mark.parametrize(("window", "step"), [(1, 1), (3, 1), (4, 3), (2, 37)])
@pytest.mark.parametrize("size", [5, 13, 14, 15])
def test_chunks_leave_no_seams(monkeypatch, size, window, step):
    monkeypatch.setattr(scanning, "CHUNK_CHARACTERS", size)
    texts = ["", *random_texts(3, "ACgt*-", 90, seed=size), "AC*"]
    cleaned = [text.replace("-", "").removesuffix("*").replace("*", "N") for text in texts]
    assert_scans_as_it_predicts(model_of_runs(1, 1), texts, window, step, cleaned)


def test_new_words_keep_their_codes_across_chunks(monkeypatch):
    monkeypatch.setattr(scanning, "CHUNK_CHARACTERS", 20)
    model = skcli.train(["a b c", "c c b"], "xy", algo="substring", alphabet="words", threads=2)
    words = np.random.default_rng(0).choice(["a", "b", "c", "zed", "new", "ant"], 80).tolist()
    assert_scans_as_it_predicts(model, [" ".join(words)], 5, 1, [words], " ")


def test_a_long_record_is_never_whole_in_memory(tmp_path):
    model, line = model_of_runs(0.75, 1), random_texts(1, "ACGT", 5000)[0] + "\n"

    def peak(lines):
        (tmp_path / "long.fa").write_text(">chr1 a test\n" + line * lines)
        pieces = scanning.file_pieces([tmp_path / "long.fa"], ReadOptions())
        tracemalloc.start()
        tracks = scanning.scan_pieces(model.predictor, pieces, scanning.Sliding(100, 5000))
        assert sum(len(track.starts) for track in tracks if track.id == "chr1") == lines
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(2400) < 1.2 * peak(800)


def test_windows_in_a_gap_are_counted():
    with pytest.warns(SkcliWarning, match="bias alone for 3 windows"):
        model_of_runs(1, 1).scan(["AC" * 40 + "N" * 10 + "CA" * 80], window=8)


def test_short_records_are_named():
    with pytest.warns(SkcliWarning, match="2 records shorter than --window 5: 1, 3"):
        model_of_runs(1, 1).scan(["AC", "ACACA", "ACAC"], window=5)


@pytest.mark.parametrize("options", [{"window": 0}, {"window": 2.5}, {"window": 3, "step": 0}])
def test_windows_that_cannot_be(options):
    with pytest.raises(UsageError, match="must be a whole number from 1"):
        model_of_runs(1, 1).scan(["ACGT"], **options)


def test_trees_have_no_windows():
    model = skcli.train(["(a (b))", "(a (c))"], "xy", algo="subtree")
    with pytest.raises(UsageError, match="needs a model of sequences"):
        model.scan(["(a)"], window=1)
