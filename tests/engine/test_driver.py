"""What `skcli kernel` guarantees, whatever the kernel."""

import os
import shutil
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.engine.batches import Batched
from skcli.engine.computation import Computation
from skcli.engine.gram import Gram
from skcli.engine.options import Finish
from skcli.engine.plan import Plan
from skcli.jobs.job import Job
from skcli.jobs.run import estimate_job, run_job
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.hamming.mismatch import Mismatch
from skcli.kernels.registry import KERNELS, make_kernel
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from skcli.results.reading.loading import load
from skcli.runtime import progress
from tests.engine.jobs import EXACT, random_dna, write_fasta
from tests.engine.matrices import whole_matrix
from tests.oracles import hamming
from tests.samples import sample_params, sample_records


@dataclass(frozen=True, kw_only=True)
class Given(Kernel):
    """Returns a given matrix, and nonsense where the driver must not read."""

    name, takes, example = "given", "sequences", ""

    def bind(self, matrix, **traits):
        object.__setattr__(self, "_bound", (matrix, traits))
        return self

    def prepare(self, dataset, settings):
        return _Table(*self._bound)


class _Table(Prepared):
    method = "table"

    def __init__(self, matrix, traits):
        self._matrix, self.costs = matrix, np.ones(len(matrix))
        vars(self).update(traits)

    def self_similarities(self, records):
        return np.diag(self._matrix)[records]

    def block(self, rows, columns, thread_pool):
        assert rows == columns or not set(rows) & set(columns)
        block = np.ascontiguousarray(self._matrix[np.ix_(rows, columns)])
        if rows == columns:
            block[np.tril_indices(len(rows))] = np.nan
        return block


def gram_of(matrix, settings=None, finish=None, columns=None, **traits):
    records = as_records(random_dna(len(matrix)), "sequences")
    dataset = assemble(records[columns:], records[:columns]) if columns else assemble(records)
    return Gram(Given().bind(matrix, **traits), dataset, settings or Settings(), finish or Finish())


def random_gram(count, seed=0):
    features = np.random.default_rng(seed).integers(-3, 9, (count, 5)).astype(float)
    features[count // 2] = 0
    features[-1] = features[0]
    return features @ features.T


@given(
    count=st.integers(1, 150),
    side=st.integers(9, 200),
    threads=st.integers(1, 3),
    cooperative=st.booleans(),
    finish=st.builds(Finish, st.booleans(), st.integers(1, 3), st.sampled_from(["f8", "f4"])),
    against=st.booleans(),
)
def test_tiles_and_threads_change_no_bit(count, side, threads, cooperative, finish, against):
    matrix, columns = random_gram(count), count // 3 * against
    norms = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    base = np.divide(matrix, norms, out=0 * matrix, where=norms > 0) if finish.normalize else matrix
    expected = [base, base * base, base * base * base][finish.degree - 1].astype(finish.dtype)
    traits = {"tile_side": side, "cooperative": cooperative}
    found = whole_matrix(gram_of(matrix, Settings(threads=threads), finish, columns, **traits))
    assert found.dtype == finish.dtype
    part = slice(columns, None), slice(columns or None)
    np.testing.assert_allclose(found, expected[part], rtol=12 * np.finfo(finish.dtype).eps)
    one_tile = whole_matrix(gram_of(matrix, Settings(threads=1), finish, tile_side=count))
    np.testing.assert_array_equal(found, one_tile[part])


def test_a_team_finishes_one_large_tile_alike_at_every_vector_level(vector_level, monkeypatch):
    matrix = random_gram(900) / 7
    shared = gram_of(matrix, Settings(threads=2), tile_side=10**6, cooperative=True)
    assert len(list(Plan(shared).tiles())) == 1
    norms = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    expected = np.divide(matrix, norms, out=0 * matrix, where=norms > 0).clip(-1, 1)
    found = whole_matrix(shared)
    np.testing.assert_allclose(found, expected, rtol=1e-15)
    assert found[0, -1] == 1
    monkeypatch.setenv("SKCLI_SIMD", "scalar")
    np.testing.assert_array_equal(found, whole_matrix(gram_of(matrix, Settings(threads=1))))


def test_an_estimate_beyond_the_cosines_range_is_clamped_and_infinity_is_refused():
    matrix = np.array([[1.0, 3, -3], [3, 4, 1], [-3, 1, 1]])
    assert whole_matrix(gram_of(matrix)).tolist() == [[1, 1, -1], [1, 1, 0.5], [-1, 0.5, 1]]
    for bad in (np.inf, np.nan):
        matrix[0, 1] = bad
        for normalize in (True, False):
            with pytest.raises(skcli.SkcliError, match="overflow"):
                whole_matrix(gram_of(matrix, finish=Finish(normalize)))


def test_values_beyond_float64_are_normalised():
    matrix, exponents = random_gram(9), np.arange(9) * 400
    scaled = gram_of(matrix, scale_exponents=exponents)
    np.testing.assert_array_equal(whole_matrix(scaled), whole_matrix(gram_of(matrix)))
    logarithm = np.log(matrix[8, 8]) + 2 * 3200 * np.log(2)
    assert scaled.log_self_similarities(range(9))[8] == pytest.approx(logarithm)
    with pytest.raises(skcli.SkcliError, match="Drop --no-normalize"):
        gram_of(matrix, finish=Finish(normalize=False), scale_exponents=exponents)


def test_tiles_fit_the_memory_and_are_many_enough_for_the_threads():
    plan = Plan(gram_of(random_gram(400), Settings(threads=2, memory=200_000)))
    assert 2 * max(map(plan.tile_bytes, plan.tiles())) <= 200_000
    plan = Plan(gram_of(random_gram(400), Settings(threads=4), unit_seconds=1e-6))
    assert max(map(plan.tiler.work, plan.tiles())) <= plan.work / 8


def test_tiles_with_a_dear_set_up_are_cut_only_to_bound_the_loss():
    def tiles(seconds):
        def block_seconds(rows, columns):
            return seconds * len({*rows, *columns}) / 100

        traits = {"tile_side": 10**6, "cooperative": True, "block_seconds": block_seconds}
        return list(Plan(gram_of(random_gram(100), **traits)).tiles())

    assert len(tiles(200)) == 1 < len(tiles(1000))


def test_two_threads_compute_at_once():
    gram, both = gram_of(random_gram(99), Settings(threads=2), tile_side=25), threading.Barrier(2)
    block, first = gram.prepared.block, iter(range(2))

    def meeting(*arguments):
        if next(first, None) is not None:
            both.wait(60)
        return block(*arguments)

    gram.prepared.block = meeting
    np.testing.assert_array_equal(whole_matrix(gram), whole_matrix(gram_of(random_gram(99))))


def test_the_file_agrees_with_the_oracle_however_it_is_cut(cli, reads):
    sequences = [*random_dna(59), "AC"]
    expected = hamming.matrix(hamming.spectrum, sequences[40:], k=3)
    write_fasta("few.fa", sequences[40:] * 2)
    for machine in [["--threads", 1], ["--threads", 3, "--memory", "1k"]]:
        options = ["--algo", "spectrum", "-k", 3, "--no-normalize", *machine]
        message = cli("kernel", *options, "few.fa", "-o", "K.h5").stderr
        np.testing.assert_array_equal(load("K.h5").K, np.tile(expected, (2, 2)))
        assert message.count("warning") == 1 and "2 records have no features" in message
        assert "r19, r39" in message


def test_every_kernel_keeps_the_guarantees(cli, example_job, monkeypatch):
    cli(*example_job, "--threads", 1, "-o", "plain.h5")
    plain = load("plain.h5")
    assert np.array_equal(plain.K, plain.K.T) and plain.K.max() == 1
    assert np.array_equal(np.diag(plain.K), plain.row_self > 0)

    def assert_same(name):
        np.testing.assert_allclose(load(name).K, plain.K, rtol=1e-12, atol=0)

    for number in (1, 2):
        cli(*example_job, "--shard", f"{number}/2", "--threads", number, "-o", f"s{number}.h5")
    cli("merge", "s2.h5", "s1.h5", "-o", "merged.h5")
    assert_same("merged.h5")
    cli(*example_job, "--against", example_job[-1], "-o", "against.h5")
    assert_same("against.h5")
    cli(*example_job, "--landmarks", plain.shape[0], "-o", "features.h5")
    features = load("features.h5").features
    np.testing.assert_allclose(features @ features.T, plain.K, rtol=0, atol=1e-7)
    cli("project", "features.h5", example_job[-1], "-o", "again.h5")
    np.testing.assert_allclose(load("again.h5").features, features, rtol=0, atol=1e-7)

    values, budget = Gram.values, iter(range(1))

    def interrupted(*arguments):
        if next(budget, None) is None:
            raise KeyboardInterrupt
        return values(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Gram, "values", interrupted)
        patch.setattr("skcli.jobs.run._ONE_PASS_ENTRIES", 0)
        patch.setattr(Plan, "too_large", lambda plan, tile, *_: tile.size > plain.K.size // 9)
        cli(*example_job, "--threads", 1, "-o", "K.h5", status=130)
    assert "resumed at" in cli(*example_job, "-o", "K.h5").stderr
    assert_same("K.h5")


@pytest.mark.parametrize("algo", [*KERNELS, "sampled"])
def test_rows_prepared_in_batches_give_the_same_values(algo):
    kind = KERNELS.get(algo, KERNELS["approx-mismatch"])
    kernel = make_kernel(
        kind.name, sample_params(kind) | ({} if algo in KERNELS else {"samples": 2})
    )
    records = as_records(sample_records(kind), kind.takes)
    dataset = assemble(records[list(range(6)) * 4], records[:2])
    method, finish = "auto" if algo in KERNELS else "sample", Finish(normalize=False)
    expected = whole_matrix(Gram(kernel, dataset, Settings(method), finish))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("skcli.engine.batches._PREPARED_BYTES", 1 << 30)
        batched = Computation(kernel, dataset, Settings(method), finish).plan().gram
        assert isinstance(batched.prepared, Batched) and len(list(Plan(batched).tiles())) > 1
        np.testing.assert_allclose(whole_matrix(batched), expected, rtol=1e-12, atol=0)


def test_a_refused_or_failed_job_leaves_nothing(cli, reads, monkeypatch):
    Path("bad.fa").write_text("no header\n>x\n\0")
    Path("theirs.h5").write_text("a thesis")
    before = sorted(os.listdir())
    job = ["kernel", *EXACT]
    for status, cause, words in [
        (1, "bad.fa", ["bad.fa", "--format", "fasta", "-o", "K.h5"]),
        (1, "Drop --no-normalize", [reads, "--no-normalize", "--degree", 999, "-o", "K.h5"]),
        (1, "--force", [reads, "-o", "theirs.h5"]),
        (1, "no folder", [reads, "-o", "absent/K.h5"]),
        (2, "is an input", [reads, "-o", reads, "--force"]),
        (2, "regular file", [reads, "-o", "-"]),
        (2, "-o", [reads]),
        (2, "only one of", [reads, "--top-k", 1, "--landmarks", 1, "-o", "K.h5"]),
        (2, "--top-k", [reads, "--top-k", 0, "-o", "K.h5"]),
        (2, "--landmarks", [reads, "--landmarks", -1, "-o", "K.h5"]),
    ]:
        assert cause in cli(*job, *words, status=status).stderr
        assert sorted(os.listdir()) == before
    matrix = random_gram(60)
    matrix[58, 59] = np.inf
    with pytest.raises(skcli.SkcliError, match="overflow"):
        run_job(Job(Given().bind(matrix, tile_side=9), (reads,), "K.h5"))
    assert sorted(os.listdir()) == before


def test_only_our_own_output_is_replaced_without_force(cli, reads):
    job = ["kernel", *EXACT, reads, "-o", "K.h5"]
    cli(*job)
    Path("K.h5").write_bytes(Path("K.h5").read_bytes()[:9000])
    cli(*job, "--degree", 2)
    assert load("K.h5").degree == 2
    Path("K.h5").write_text("notes")
    cli(*job, status=1)
    cli(*job, "--force")
    assert load("K.h5").degree == 1


def test_a_job_too_large_for_the_disk_is_refused_before_any_work(cli, reads, monkeypatch):
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=30 * 1024))
    assert "does not fit" in cli("kernel", *EXACT, reads, "--dry-run").stdout
    monkeypatch.setattr(Gram, "__init__", lambda *_, **__: pytest.fail("prepared the kernel"))
    message = cli("kernel", *EXACT, reads, "-o", "K.h5", status=1).stderr
    for part in ["K.h5 needs", "only 30 KiB is free", "--dtype float32", "--landmarks", "--shard"]:
        assert part in message
    assert os.listdir() == [reads]


@pytest.mark.parametrize("options", [[], ["--shard", "2/3"], ["--top-k", 2], ["--landmarks", 5]])
def test_a_dry_run_writes_nothing_and_bounds_the_disk(cli, reads, options):
    report = cli("kernel", *EXACT, reads, *options, "--dry-run", "-o", "not/yet/K.h5").stdout
    assert os.listdir() == [reads]
    lines = dict(line.split(maxsplit=1) for line in report.splitlines())
    assert "method scan" in lines["plan"] and {"time", "memory", "tiles"} < set(lines)
    cli("kernel", *EXACT, reads, *options, "-o", "K.h5")
    assert 1 <= float(lines["disk"].split(" KiB")[0]) * 1024 / os.path.getsize("K.h5") < 2


def test_the_estimate_follows_the_clock_and_not_the_kernels_guess(cli, reads, monkeypatch):
    clock = [0.0]

    def block(rows, columns, thread_pool):
        clock[0] += 0.5 * len(rows) * len(columns) / (1 + (rows == columns))
        return np.zeros((len(rows), len(columns)))

    monkeypatch.setattr("time.process_time", lambda: clock[0])
    kernel = Given().bind(np.eye(60), block=block, unit_seconds=1e-3, tile_side=16)
    estimate = estimate_job(Job(kernel, (reads,), "K.h5"))
    assert estimate.seconds == pytest.approx(900, rel=0.05) and clock[0] < 90
    assert "15.0 min" in estimate.report()


def test_a_log_gets_plain_lines_and_quiet_gets_none(cli, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 0.01)
    prepare = Mismatch.prepare
    monkeypatch.setattr(Mismatch, "prepare", lambda *given: time.sleep(0.5) or prepare(*given))
    job = ["kernel", *EXACT, write_fasta("full.fa", random_dna(60)), "-o", "K.h5"]
    result = cli(*job)
    assert "preparing: running" in result.stderr and "\r" not in result.stderr and not result.stdout
    assert cli(*job, "--quiet").output == ""
