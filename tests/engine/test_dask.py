"""Against real scheduler and worker processes, which listen on the loopback address only."""

import contextlib
import json
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from skcli.engine import connection, remote
from skcli.results.reading.loading import load
from skcli.results.writing.sinks import TileSink
from tests.engine.jobs import EXACT, SAMPLED, random_dna, write_fasta

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Notes in the worker's own folder each time that it receives a job and that it prepares one.
WATCH = """
import skcli.engine.remote as remote
def noting(name, function):
    def noted(*arguments):
        with open("events", "a") as events:
            print(name, file=events)
        return function(*arguments)
    return noted
# Dask imports a preloaded file more than once.
if remote._unpack.__name__ != "noted":
    remote._unpack = noting("prepared", remote._unpack)
    remote.WorkerJob.__init__ = noting("received", remote.WorkerJob.__init__)
"""


class Cluster:
    def __init__(self, folder):
        self.folder, self.workers, self.file = folder, [], folder / "scheduler.json"
        options = ["--port", "0", "--scheduler-file", self.file]
        self.scheduler = self._start("scheduler", *options, folder=folder)
        self.address = until(self._read_address)
        self.client = distributed.Client(self.address, set_as_default=False)

    def _read_address(self):
        with contextlib.suppress(OSError, ValueError):
            return json.loads(self.file.read_text())["address"]

    def _start(self, *words, folder):
        command = [sys.executable, "-m", "dask", *map(str, words), *LOOPBACK]
        return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)

    def add_workers(self, count):
        wanted = len(self.client.nthreads()) + count
        for _ in range(count):
            folder = self.folder / f"worker{len(self.workers)}"
            folder.mkdir()
            (folder / "watch.py").write_text(WATCH)
            options = [
                "--no-nanny",
                "--nthreads",
                1,
                "--preload",
                "watch.py",
                "--local-directory",
                ".",
            ]
            self.workers.append(self._start("worker", self.address, *options, folder=folder))
        until(lambda: len(self.client.nthreads()) == wanted)

    def events(self):
        """What each worker has noted since the last call."""
        files = sorted(self.folder.glob("worker*/events"))
        noted = [file.read_text().split() for file in files]
        for file in files:
            file.unlink()
        return noted

    def close(self):
        with contextlib.suppress(OSError):
            self.client.close(timeout=1)
        for process in [*self.workers, self.scheduler]:
            process.kill()
            process.wait()


def until(answer):
    deadline = time.monotonic() + 120
    while not (found := answer()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with contextlib.closing(Cluster(tmp_path_factory.mktemp("dask"))) as cluster:
        yield cluster


@pytest.fixture
def cluster(shared):
    """With two workers, whatever the last test did to them."""
    shared.add_workers(2 - len(shared.client.nthreads()))
    shared.events()
    return shared


@pytest.fixture
def after_tiles(monkeypatch):
    """Arranges for something to happen once some tiles are stored."""

    def arrange(count, action):
        put, stored = TileSink.put, []

        def putting(sink, tile, values):
            put(sink, tile, values)
            stored.append(tile)
            if len(stored) == count:
                action()

        monkeypatch.setattr(TileSink, "put", putting)
        return stored

    return arrange


def test_records_go_to_each_worker_once(cli, job, plain, cluster, computed):
    computed.clear()
    cli(*job, "--scheduler", cluster.address, "--memory", "4k", "-o", "K.h5")
    np.testing.assert_array_equal(load("K.h5").K, plain)
    assert not computed
    assert cluster.events() == [["received", "prepared"]] * 2
    until(lambda: not any(cluster.client.has_what().values()))
    until(
        lambda: (
            not any(
                cluster.client.run(
                    eval, f"len(__import__('sys').modules['{remote.__name__}']._JOBS)", {}
                ).values()
            )
        )
    )


@pytest.mark.parametrize(
    ("options", "field"),
    [(["--top-k", 3], "indices"), (["--landmarks", 4], "features"), (["--no-normalize"], "K")],
    ids=str,
)
def test_every_kind_of_result_through_a_scheduler_file(cli, reads, cluster, options, field):
    job = ["kernel", *EXACT, reads, *options]
    cli(*job, "-o", "plain.h5")
    cli(*job, "--scheduler", cluster.file, "--memory", "60k", "-o", "K.h5")
    ours, theirs = (getattr(load(name), field) for name in ("K.h5", "plain.h5"))
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12)


def test_every_kernel_runs_on_the_cluster(cli, cluster, example_job):
    cli(*example_job, "-o", "plain.h5")
    cli(*example_job, "--scheduler", cluster.address, "-o", "K.h5")
    np.testing.assert_allclose(load("K.h5").K, load("plain.h5").K, rtol=1e-12)


def test_a_killed_worker_costs_only_its_tiles(cli, job, plain, cluster, after_tiles):
    victim = next(worker for worker in cluster.workers if worker.poll() is None)
    stored = after_tiles(2, victim.kill)
    cli(*job, "--scheduler", cluster.address, "--memory", "4k", "-o", "K.h5")
    assert victim.wait() == -9 and len(stored) == len(set(stored)) > 6
    np.testing.assert_array_equal(load("K.h5").K, plain)


def test_a_worker_retires_while_it_holds_the_job(cli, job, plain, cluster, after_tiles):
    retired = []

    def retire():
        until(lambda: all(cluster.client.has_what().values()))
        retired.extend(cluster.client.retire_workers(list(cluster.client.nthreads())[:1]))

    after_tiles(2, retire)
    cli(*job, "--scheduler", cluster.address, "--memory", "4k", "-o", "K.h5")
    assert len(retired) == 1
    np.testing.assert_array_equal(load("K.h5").K, plain)


def test_a_scheduler_file_is_waited_for(cli, reads, cluster):
    content, late = cluster.file.read_text(), Path("late.json").resolve()
    writes = [(0.3, content[:9]), (0.8, content)]
    for delay, text in writes:
        threading.Timer(delay, late.write_text, [text]).start()
    cli("kernel", *EXACT, reads, "--scheduler", late, "-o", "K.h5")
    assert load("K.h5").K.shape == (60, 60)


def test_an_adaptive_cluster_starts_from_no_workers(cli, reads):
    job = ["kernel", *EXACT, reads]
    cli(*job, "-o", "plain.h5")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **loopback) as adaptive:
        adaptive.adapt(minimum=0, maximum=1, interval="200ms", wait_count=100)
        cli(*job, "--scheduler", adaptive.scheduler_address, "--wait-for-workers", 90, "-o", "K.h5")
    np.testing.assert_array_equal(load("K.h5").K, load("plain.h5").K)


@pytest.mark.parametrize("where", ["scheduler", "worker"])
def test_another_version_is_refused(cli, reads, cluster, where):
    run = cluster.client.run_on_scheduler if where == "scheduler" else cluster.client.run
    run(exec, "import skcli; skcli.__version__ += '.old'", {})
    try:
        job = ["kernel", *EXACT, reads, "--scheduler", cluster.address, "-o", "K.h5"]
        message = cli(*job, status=1).stderr
    finally:
        run(exec, "import skcli; skcli.__version__ = skcli.__version__[:-4]", {})
    assert f"version mismatch: the {where}" in message and ".old" in message
    assert not list(Path().glob("K.h5*"))


def test_a_worker_without_skcli_is_refused(cli, reads, cluster):
    cluster.client.run(
        exec, "import sys; sys.hidden, sys.modules['skcli'] = sys.modules['skcli'], None", {}
    )
    try:
        job = ["kernel", *EXACT, reads, "--scheduler", cluster.address, "-o", "K.h5"]
        assert "cannot import skcli" in cli(*job, status=1).stderr
    finally:
        cluster.client.run(exec, "import sys; sys.modules['skcli'] = sys.hidden", {})


def test_no_workers_then_a_lost_scheduler_then_a_local_finish(cli, tmp_path, after_tiles):
    job = ["kernel", *SAMPLED, write_fasta("many.fa", random_dna(100, longest=20))]
    cli(*job, "-o", "plain.h5")
    (tmp_path / "dask").mkdir()
    with contextlib.closing(Cluster(tmp_path / "dask")) as cluster:
        on_dask = [*job, "--scheduler", cluster.address, "--memory", "4k", "-o", "K.h5"]
        assert "no workers" in cli(*on_dask, "--wait-for-workers", 0.1, status=1).stderr
        assert not list(Path().glob("K.h5*"))
        cluster.add_workers(1)
        after_tiles(3, cluster.scheduler.kill)
        message = cli(*on_dask, status=1).stderr
    assert "lost the Dask scheduler" in message and "Traceback" not in message
    assert "resumed at" in cli(*job, "-o", "K.h5").stderr
    np.testing.assert_array_equal(load("K.h5").K, load("plain.h5").K)


def test_a_local_cluster(cli, reads):
    cli("kernel", *EXACT, reads, "-o", "plain.h5")
    cli("kernel", *EXACT, reads, "--scheduler", "local", "--threads", 1, "-o", "K.h5")
    np.testing.assert_array_equal(load("K.h5").K, load("plain.h5").K)


def test_an_unreachable_scheduler(cli, reads, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.3)
    # Bound but not listening, so the port is closed and stays ours.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        message = cli(
            "kernel", *EXACT, reads, "--scheduler", address, "-o", "K.h5", status=1
        ).stderr
    assert f"cannot reach a Dask scheduler at {address}" in message
    assert not list(Path().glob("K.h5*"))


@pytest.mark.parametrize(
    ("scheduler", "status", "cause"),
    [
        ("absent.json", 1, "absent.json: cannot read it"),
        ("reads.fa", 1, "not a Dask scheduler file"),
        ("tcp://127.0.0.1:port", 2, "cannot be used"),
        ("pigeon://127.0.0.1:1", 2, "cannot be used"),
    ],
)
def test_what_is_no_scheduler(cli, reads, scheduler, status, cause):
    job = [
        "kernel",
        *EXACT,
        reads,
        "--scheduler",
        scheduler,
        "--wait-for-workers",
        0.2,
        "-o",
        "K.h5",
    ]
    assert cause in cli(*job, status=status).stderr
