"""What a job saves beside its tiles: for its next run, and for the other shards."""

import os
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest

import skcli
from skcli.engine.neighborhoods import nearest
from skcli.engine.plan import Plan
from skcli.engine.shards import Shard
from skcli.files import store
from skcli.files.store import Store
from skcli.jobs.job import Job
from skcli.jobs.run import run_job
from skcli.kernels.base import Settings
from skcli.kernels.registry import make_kernel
from skcli.kernels.subsequence.dynamic import DynamicProgramme
from skcli.runtime.thread_pool import ThreadPool
from tests.engine.jobs import EXACT, random_dna, write_fasta
from tests.engine.test_driver import Given, gram_of, random_gram
from tests.oracles import hamming

NAMES = [f"piece-{number}" for number in range(6)]


@pytest.fixture
def eager(monkeypatch):
    """Everything counts as slow."""
    monkeypatch.setattr(store, "_WORTH_SAVING_SECONDS", -1)
    monkeypatch.setattr("skcli.engine.plan._UNSAVED_SECONDS", 0)
    monkeypatch.setattr("skcli.engine.plan._UNSAVED_SHARE", 0)


def pieces(folder, computed, key="key", slow=True, before=lambda number: None):
    def compute(number):
        before(number)
        computed.append(number)
        return np.full(3, float(number))

    found = dict(Store(folder).saved(lambda: key).pieces(NAMES, compute, ThreadPool(), slow))
    assert {n: values.tolist() for n, values in found.items()} == {n: [n] * 3 for n in range(6)}


def test_only_missing_or_damaged_pieces_are_computed_again(tmp_path):
    pieces(tmp_path, [])
    (tmp_path / "key/piece-1").unlink()
    (tmp_path / "key/piece-2").write_bytes(b"")
    damaged = tmp_path / "key/piece-4"
    damaged.write_bytes(b"x" + damaged.read_bytes()[1:])
    pieces(tmp_path, again := [])
    pieces(tmp_path, other := [], key="other")
    assert again == [1, 2, 4] and len(other) == 6


def test_quick_pieces_leave_no_file_and_a_refusing_disk_is_no_error(tmp_path):
    pieces(tmp_path / "quick", [], slow=False)
    assert not os.listdir(tmp_path)
    (tmp_path / "file").touch()
    pieces(tmp_path / "file", [])


def test_a_piece_under_way_is_left_until_last_but_never_waited_for(tmp_path):
    begun, free, first, second = threading.Event(), threading.Event(), [], []
    stalling = {"before": lambda _: (begun.set(), free.wait(30))}
    other = threading.Thread(target=pieces, args=(tmp_path, first), kwargs=stalling)
    other.start()
    begun.wait(30)
    pieces(tmp_path, second)
    free.set()
    other.join()
    assert (first, second) == ([0], [1, 2, 3, 4, 5, 0])


def stepping(matrix, done, stop_at=None, recipe="fifths"):
    def block_in_steps(rows, columns, thread_pool, checkpoint):
        sums = np.zeros((len(rows), len(columns)))
        for step in checkpoint.steps(recipe, 5, [sums], triangle=rows == columns):
            if step == stop_at:
                raise KeyboardInterrupt
            done.append(step)
            sums += matrix[np.ix_(rows, columns)] * (step + 1)
        return sums / 15

    return Given().bind(matrix, in_steps=True, block_in_steps=block_in_steps)


@pytest.mark.parametrize(
    ("change", "left"), [("none", [3, 4]), ("damage", [2, 3, 4]), ("recipe", [0, 1, 2, 3, 4])]
)
def test_a_long_tile_carries_on_from_its_last_step(reads, eager, monkeypatch, change, left):
    monkeypatch.setattr("skcli.engine.checkpoints._BAND_BYTES", 2000)
    matrix, done = random_gram(60), []
    run_job(Job(Given().bind(matrix), (reads,), "whole.h5"))
    with pytest.raises(KeyboardInterrupt):
        run_job(Job(stepping(matrix, [], stop_at=3), (reads,), "K.h5"))
    _, newest = sorted(Path("K.h5.partial").glob("saved/*/sums-*"))
    if change == "damage":
        newest.write_bytes(newest.read_bytes()[::-1])
    kernel = stepping(matrix, done, recipe="other" if change == "recipe" else "fifths")
    summary = run_job(Job(kernel, (reads,), "K.h5"))
    assert done == left and (f"resumed at {left[0] / 5:.0%}" in summary) == bool(left[0])
    np.testing.assert_array_equal(skcli.load("K.h5").K, skcli.load("whole.h5").K)
    assert not Path("K.h5.partial").exists()


@pytest.mark.parametrize("cooperative", [False, True])
@pytest.mark.parametrize("seconds", [4, 20, 200, 1000])
def test_no_tile_takes_longer_than_a_kill_may_lose(tmp_path, seconds, cooperative):
    def block_seconds(rows, columns):
        return seconds * len({*rows, *columns}) / 600

    traits = {"tile_side": 10**6, "cooperative": cooperative, "block_seconds": block_seconds}
    plan = Plan(gram_of(random_gram(600), Settings(store=Store(tmp_path)), **traits))
    times = list(map(plan.seconds, plan.tiles()))
    assert max(times) <= max(3, 0.05 * sum(times))


@pytest.fixture
def selves(monkeypatch):
    """The records whose self-similarities this process computes."""
    records, compute = [], DynamicProgramme.self_similarities

    def noting(prepared, asked):
        records.extend(asked)
        return compute(prepared, asked)

    monkeypatch.setattr(DynamicProgramme, "self_similarities", noting)
    monkeypatch.setattr("skcli.engine.gram._PIECE_SYMBOLS", 1)
    return records


def assert_same_file(name, other):
    ours, theirs = (skcli.load(one) for one in (name, other))
    np.testing.assert_allclose(ours.K, theirs.K, rtol=1e-12)
    expected = theirs.file.contents.header.arrays
    for key in (key for key in expected if key.endswith("_self")):
        np.testing.assert_allclose(ours.file.contents.header.arrays[key], expected[key], 1e-12)


# The second has values beyond float64, but for its short records.
DENSE = ["kernel", "--algo", "subsequence", "--method", "dense", "--threads", 1]
RANGES = [["-p", 3], ["-p", 40, "--decay", 1e-5]]


@pytest.mark.parametrize("params", RANGES, ids=["plain", "scaled"])
def test_shards_in_one_folder_take_each_self_similarity_once(cli, reads, eager, selves, params):
    cli(*DENSE, *params, reads, "-o", "whole.h5")
    selves.clear()
    for number in (2, 3, 1):
        assert any(Path().glob("*.partial")) == (number != 2)
        cli(*DENSE, *params, reads, "--shard", f"{number}/3", "-o", f"{number}.h5")
    assert sorted(selves) == list(range(60)) and not any(Path().glob("*.partial"))
    cli("merge", "1.h5", "2.h5", "3.h5", "-o", "K.h5")
    assert_same_file("K.h5", "whole.h5")


@pytest.mark.parametrize("params", RANGES, ids=["plain", "scaled"])
def test_shards_that_share_nothing_take_only_their_own(cli, reads, eager, selves, params):
    few = write_fasta("few.fa", random_dna(3, longest=20))
    job = [*DENSE, *params, write_fasta("sorted.fa", sorted(random_dna(400), key=len))]
    cli(*job, "--against", few, "-o", "whole.h5")
    selves.clear()
    for number in (1, 2, 3, 4):
        os.mkdir(str(number))
        cli(*job, "--against", few, "--shard", f"{number}/4", "-o", f"{number}/part.h5")
    assert len(selves) < 1.3 * 403
    cli("merge", *Path().glob("*/part.h5"), "-o", "K.h5")
    assert_same_file("K.h5", "whole.h5")
    assert not any(Path().glob("*/*.partial"))


@pytest.fixture
def searched(cli, reads, monkeypatch):
    """A job with neighbours, and the pieces of its search that this process computes."""
    done, best = [], nearest._Searcher.best

    def noting(searcher, piece, progress):
        if "stop later" in done[-4:-3]:
            raise KeyboardInterrupt
        done.append(piece)
        return best(searcher, piece, progress)

    pool = write_fasta("pool.fa", random_dna(90, seed=1), "u")
    job = ["kernel", *EXACT, reads, "--unlabeled", pool, "--top-neighbors", 3]
    cli(*job, "-o", "whole.h5")
    monkeypatch.setattr(nearest, "_PIECE_PAIRS", 500_000)
    monkeypatch.setattr(nearest._Searcher, "best", noting)
    return job, done


def test_shards_search_for_each_neighbour_once(cli, searched):
    job, done = searched
    for number in (1, 2):
        cli(*job, "--shard", f"{number}/2", "-o", f"{number}.h5")
    assert len(done) > 4 and sum(piece.size for piece in done) == 60 * 90
    cli("merge", "1.h5", "2.h5", "-o", "K.h5")
    assert_same_file("K.h5", "whole.h5")


def test_an_interrupted_search_carries_on(cli, searched):
    job, done = searched
    done.append("stop later")
    cli(*job, "-o", "K.h5", status=130)
    done.pop(0)
    assert len(done) == 3
    cli(*job, "-o", "K.h5")
    assert sum(piece.size for piece in done) == 60 * 90
    assert_same_file("K.h5", "whole.h5")


def test_a_changed_unlabelled_set_is_searched_afresh(cli, searched):
    job, _ = searched
    cli(*job, "--shard", "1/2", "-o", "old.h5")
    write_fasta("pool.fa", random_dna(90, seed=2), "u")
    cli(*job, "-o", "whole.h5")
    for number in (1, 2):
        cli(*job, "--shard", f"{number}/2", "-o", f"{number}.h5")
    cli("merge", "1.h5", "2.h5", "-o", "K.h5")
    assert_same_file("K.h5", "whole.h5")


def test_shards_fit_the_landmarks_once(reads, eager, monkeypatch):
    calls, decompose = [], np.linalg.eigh
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: calls.append(1) or decompose(matrix))
    kernel = make_kernel("spectrum", {"k": 3})
    for number in (1, 2):
        run_job(Job(kernel, (reads,), f"{number}.h5", landmarks=9, shard=Shard(number, 2)))
    skcli.merge(["1.h5", "2.h5"], "K.h5")
    assert len(calls) == 1
    run_job(Job(kernel, (reads,), "whole.h5", landmarks=9))
    np.testing.assert_allclose(skcli.load("K.h5").features, skcli.load("whole.h5").features, 1e-9)


def test_shards_of_version_2_merge(cli):
    """Of spectrum -k 3 on `random_dna(6)`. The first has only some self-similarities."""
    shards = sorted((Path(__file__).parents[1] / "formats").glob("shard-2?.h5"))
    with h5py.File(shards[0]) as first:
        assert -1 in first["row_self"][:]
    cli("merge", *shards, "-o", "K.h5")
    expected = hamming.matrix(hamming.spectrum, random_dna(6), k=3)
    np.testing.assert_array_equal(skcli.load("K.h5").K, expected)
    np.testing.assert_array_equal(skcli.load("K.h5").row_self, np.diag(expected))
