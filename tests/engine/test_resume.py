import errno
import fcntl
import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from skcli.engine.gram import Gram
from skcli.results.reading.loading import load
from skcli.results.writing import tile_writer
from tests.engine.jobs import EXACT, SAMPLED, Run, random_dna, write_fasta

SMALL = ["--memory", "4k", "--threads", 1, "-o", "K.h5"]
PARTIAL = Path("K.h5.partial")


@pytest.fixture
def many(cli):
    """A job of some hundred tiles."""
    return ["kernel", *EXACT, write_fasta("many.fa", random_dna(150, longest=20))]


@pytest.fixture
def whole(cli, many):
    cli(*many, "-o", "whole.h5")
    return load("whole.h5").K


@pytest.fixture
def interrupt(cli, monkeypatch):
    """Runs a command until it has finished some tiles."""

    def run(*arguments, after=4):
        values, budget = Gram.values, iter(range(after))

        def counted(*parts):
            if next(budget, None) is None:
                raise KeyboardInterrupt
            return values(*parts)

        with monkeypatch.context() as patch:
            patch.setattr(Gram, "values", counted)
            cli(*arguments, status=130)

    return run


def assert_finished(expected):
    np.testing.assert_array_equal(load("K.h5").K, expected)
    assert not PARTIAL.exists()


@pytest.mark.parametrize("kernel", [EXACT, SAMPLED], ids=["exact", "sampled"])
def test_twenty_kills_at_random_moments_end_in_the_same_matrix(cli, kernel):
    job = ["kernel", *kernel, write_fasta("many.fa", random_dna(330, longest=16))]
    cli(*job, "-o", "plain.h5")
    chance = random.Random(0)
    for _ in range(20):
        machine = ["--threads", chance.choice([1, 2, 3]), "--memory", chance.choice(["4k", "20k"])]
        node = chance.choice([None, None, "another-node"])
        run = Run(*job, *machine, "-o", "K.h5", stall_at=8, machine=node).reach(
            chance.randint(1, 6)
        )
        time.sleep(chance.random() * 0.002)
        assert run.send(signal.SIGKILL).status() == -signal.SIGKILL
        assert not Path("K.h5").exists()
    assert "resumed at" in cli(*job, "-o", "K.h5").stderr
    assert_finished(load("plain.h5").K)


def test_a_kill_before_any_step_on_the_file_system_does_no_harm(cli, many, whole, interrupt):
    interrupt(*many, *SMALL)
    PARTIAL.rename("saved")
    for step in range(1, 100):
        shutil.copytree("saved", PARTIAL)
        status = Run(*many, "-o", "K.h5", "--threads", 1, die_at_step=step).status()
        if status == 0:
            break
        assert status == -signal.SIGKILL
        published = Path("K.h5").exists() and np.array_equal(load("K.h5").K, whole)
        assert "resumed at" in cli(*many, "-o", "K.h5").stderr or published
        assert_finished(whole)
        os.remove("K.h5")
    assert 8 < step < 99


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15)])
def test_a_signal_is_answered_in_the_middle_of_a_tile(cli, many, whole, computed, number, status):
    run = Run(*many, *SMALL, stall_at=6).reach(6)
    started = time.monotonic()
    assert run.send(number).status() == status
    assert time.monotonic() - started < 5
    assert "Traceback" not in run.log.read_text()
    assert [folder.suffix for folder in PARTIAL.iterdir()] == [".stopped"]
    computed.clear()
    cli(*many, *SMALL)
    assert_finished(whole)
    resumed = len(computed)
    cli(*many, *SMALL)
    assert len(computed) - resumed == resumed + 5


@pytest.mark.parametrize("threads", [1, 3])
def test_cheap_tiles_wait_to_be_written_in_long_rows(cli, many, whole, monkeypatch, threads):
    widths, write_rows = [], tile_writer.write_rows

    def noting(descriptor, at, step, block):
        widths.append(block.shape[1] // 8)
        write_rows(descriptor, at, step, block)

    monkeypatch.setattr(tile_writer, "write_rows", noting)
    monkeypatch.setattr("skcli.results.writing.sinks._CHEAP_ENTRY_SECONDS", 1e3)
    monkeypatch.setattr("skcli.engine.plan.Plan.too_large", lambda _, tile, *__: tile.size > 300)
    cli(*many, "--threads", threads, "-o", "K.h5")
    assert set(widths) == {150}
    assert_finished(whole)
    cli(*many, "--threads", threads, "--memory", "200k", "-o", "K.h5")
    assert min(widths) < 150
    assert_finished(whole)
    for shard in (1, 2):
        cli(*many, "--threads", threads, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    cli("merge", "1.h5", "2.h5", "-o", "K.h5")
    assert_finished(whole)


def test_a_full_disk_keeps_the_finished_tiles_and_the_old_output(cli, job, plain, monkeypatch):
    cli(*job, "--degree", 2, "-o", "K.h5")
    before, write_rows, room = Path("K.h5").read_bytes(), tile_writer.write_rows, iter(range(5))

    def filling(descriptor, at, step, block):
        if next(room, None) is None:
            write_rows(descriptor, at, step, block[:1])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        write_rows(descriptor, at, step, block)

    with monkeypatch.context() as patch:
        patch.setattr(tile_writer, "write_rows", filling)
        message = cli(*job, *SMALL, status=1).stderr
    assert "K.h5: cannot write it: No space left" in message and "carries on" in message
    assert Path("K.h5").read_bytes() == before
    assert "resumed at" in cli(*job, "-o", "K.h5").stderr
    assert_finished(plain)


@pytest.mark.parametrize("limit", [100_000, 186_000], ids=["in the values", "in the ids"])
def test_a_write_that_the_system_refuses_is_resumed(cli, many, whole, monkeypatch, limit):
    values, limits = Gram.values, resource.getrlimit(resource.RLIMIT_FSIZE)

    def shrinking(*arguments):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limits[1]))
        return values(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Gram, "values", shrinking)
        try:
            message = cli(*many, *SMALL, status=1).stderr
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "File too large" in message and not Path("K.h5").exists()
    assert "resumed at" in cli(*many, *SMALL).stderr
    assert_finished(whole)


@pytest.mark.parametrize("name", ["values", "journal"])
@pytest.mark.parametrize("harm", ["flip", "truncate", "repeat", "remove"])
def test_damage_to_the_partial_state_is_computed_again(cli, many, whole, interrupt, name, harm):
    interrupt(*many, *SMALL, after=30)
    (file,) = PARTIAL.glob(f"*/{name}")
    content = bytearray(file.read_bytes())
    for at in random.Random(1).sample(range(len(content) // 3), 12) * (harm == "flip"):
        content[at] ^= 0x10
    file.write_bytes(
        {"truncate": content[: len(content) // 9], "repeat": content * 2}.get(harm, content)
    )
    if harm == "remove":
        file.unlink()
    # Other tiles than the lost ones take their place, and are in turn inherited.
    interrupt(*many, "--memory", "64k", "--threads", 1, "-o", "K.h5", after=2)
    cli(*many, "-o", "K.h5")
    assert_finished(whole)


@pytest.mark.parametrize(
    "change",
    [
        ["-k", 5],
        ["--degree", 2],
        ["--no-normalize"],
        ["--dtype", "float32"],
        ["--alphabet-size", 9],
        [],
    ],
    ids=str,
)
def test_other_parameters_or_inputs_start_afresh(cli, many, interrupt, change):
    interrupt(*many, *SMALL)
    if not change:
        Path("many.fa").write_text(Path("many.fa").read_text().replace("ACG", "ACT", 1))
    message = cli(*many, *change, *SMALL).stderr
    assert "other inputs, parameters" in message and "resumed" not in message
    cli(*many, *change, "-o", "fresh.h5")
    assert_finished(load("fresh.h5").K)


def test_another_seed_of_a_sampled_kernel_starts_afresh(cli, reads, interrupt):
    interrupt("kernel", *SAMPLED, reads, *SMALL)
    assert "Starting afresh" in cli("kernel", *SAMPLED, reads, *SMALL, "--seed", 6).stderr


def test_another_exact_method_and_new_labels_carry_on(cli, many, whole, interrupt):
    interrupt(*many, *SMALL)
    changes = ["--method", "sort", "--label-pattern", "class=(.)"]
    assert "resumed at" in cli(*many, *changes, "-o", "K.h5").stderr
    assert_finished(whole)
    assert load("K.h5").row_labels[:2] == ["a", "b"]


@pytest.mark.parametrize(
    ("options", "field"),
    [
        (["--top-k", 4], "indices"),
        (["--landmarks", 20], "features"),
        (["--against", "many.fa", "--dtype", "float32"], "K"),
    ],
    ids=["top-k", "landmarks", "against"],
)
def test_every_kind_of_result_resumes(cli, many, interrupt, options, field):
    cli(*many, *options, "-o", "plain.h5")
    interrupt(*many, *options, *SMALL, after=7)
    assert "resumed at" in cli(*many, *options, "-o", "K.h5").stderr
    ours, theirs = (getattr(load(name), field) for name in ("K.h5", "plain.h5"))
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12)


def test_a_shard_resumes_but_not_from_another_shard(cli, many, whole, interrupt):
    interrupt(*many, "--shard", "1/2", *SMALL)
    assert "resumed" not in cli(*many, "--shard", "2/2", *SMALL).stderr
    os.rename("K.h5", "second.h5")
    interrupt(*many, "--shard", "1/2", *SMALL, after=15)
    assert "resumed at" in cli(*many, "--shard", "1/2", "-o", "K.h5").stderr
    os.rename("K.h5", "first.h5")
    cli("merge", "first.h5", "second.h5", "-o", "K.h5")
    assert_finished(whole)


def test_a_damaged_ranking_is_computed_again(cli, many, interrupt):
    cli(*many, "--top-k", 3, "-o", "plain.h5")
    interrupt(*many, "--top-k", 3, *SMALL)
    (journal,) = PARTIAL.glob("*/journal")
    journal.write_bytes(journal.read_bytes()[:-8])
    assert "resumed" not in cli(*many, "--top-k", 3, "-o", "K.h5").stderr
    np.testing.assert_array_equal(load("K.h5").indices, load("plain.h5").indices)


def test_a_second_run_on_this_machine_is_refused(cli, many, whole):
    first = Run(*many, *SMALL, stall_at=3).reach(3)
    assert f"process {first.process.pid}) is writing K.h5" in cli(*many, *SMALL, status=1).stderr
    assert first.go_on().status() == 0
    assert_finished(whole)


@pytest.mark.parametrize("change", [[], ["--degree", 2]], ids=["same job", "other job"])
def test_a_run_that_wakes_on_another_machine_cannot_touch_the_output(cli, many, whole, change):
    first = Run(*many, *SMALL, stall_at=9, machine="another-node").reach(9)
    assert ("resumed at" in cli(*many, *change, *SMALL).stderr) == (not change)
    published = Path("K.h5").read_bytes()
    assert first.go_on().status() == 1
    assert "another run has taken over K.h5" in first.log.read_text()
    assert Path("K.h5").read_bytes() == published
    assert_finished(whole * whole if change else whole)


def test_runs_that_start_together_leave_one_whole_matrix(cli, many, whole):
    runs = [Run(*many, *SMALL, machine=name) for name in (None, None, "one", "two")]
    statuses = [run.status() for run in runs]
    assert set(statuses) <= {0, 1}
    assert not any("Traceback" in run.log.read_text() for run in runs)
    if 0 not in statuses:
        cli(*many, *SMALL)
    np.testing.assert_array_equal(load("K.h5").K, whole)


def test_locks_play_no_part(cli, many, whole, interrupt):
    interrupt(*many, *SMALL)
    (values,) = PARTIAL.glob("*/values")
    # Whoever asked for a lock on this file, as HDF5 does by default, would now be refused.
    with values.open() as stream:
        fcntl.flock(stream, fcntl.LOCK_EX)
        assert "resumed at" in cli(*many, *SMALL).stderr
        assert os.path.samestat(os.fstat(stream.fileno()), os.stat("K.h5"))
        assert_finished(whole)


def test_a_file_of_the_users_named_like_the_partial_folder_is_kept(cli, many, whole):
    PARTIAL.write_text("notes")
    assert "--force" in cli(*many, *SMALL, status=1).stderr
    assert PARTIAL.read_text() == "notes"
    cli(*many, "-o", "K.h5", "--force")
    assert_finished(whole)


def test_a_run_that_the_first_release_began_is_carried_on(cli):
    shutil.copytree(Path(__file__).parents[1] / "formats/partial-v1", ".", dirs_exist_ok=True)
    job = ["kernel", "--algo", "approx-mismatch", "-k", 4, "-m", 1, "records.fasta"]
    assert "resumed at" in cli(*job, "-o", "K.h5").stderr
    cli(*job, "-o", "whole.h5")
    np.testing.assert_array_equal(load("K.h5").K, load("whole.h5").K)
