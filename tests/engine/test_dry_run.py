"""A dry run samples what is slow. The clock here moves only as the tests say."""

import os
import time

import numpy as np
import pytest

from skcli.engine.neighborhoods import nearest
from skcli.jobs.job import Job
from skcli.jobs.run import estimate_job
from skcli.kernels.hamming.pair_counter import PairCounter
from skcli.kernels.subsequence.dynamic import DynamicProgramme
from skcli.kernels.subsequence.kernel import Subsequence
from tests.engine.jobs import EXACT, random_dna, write_fasta
from tests.engine.test_driver import Given


class Clock:
    seconds = 0.0

    def charge(self, monkeypatch, owner, name, cost):
        """Each call of the method takes `cost` of its arguments."""
        method = getattr(owner, name)

        def charged(itself, *arguments):
            self.seconds += cost(*arguments)
            return method(itself, *arguments)

        monkeypatch.setattr(owner, name, charged)


@pytest.fixture
def clock(cli, monkeypatch):
    clock = Clock()
    for name in ("process_time", "perf_counter"):
        monkeypatch.setattr(time, name, lambda: clock.seconds)
    return clock


def job_of(count=1000):
    return Job(Subsequence(p=9), (write_fasta("in.fa", random_dna(count, shortest=40)),), "K.h5")


def test_slow_preparing_is_timed_on_samples(clock, monkeypatch):
    clock.charge(monkeypatch, Subsequence, "prepare", lambda dataset, _: 0.02 * len(dataset))
    assert estimate_job(job_of()).seconds == pytest.approx(20, rel=0.1)
    assert clock.seconds < 3


def test_slow_self_similarities_are_timed_on_a_few(clock, monkeypatch):
    clock.charge(monkeypatch, DynamicProgramme, "self_similarities", lambda some: 0.01 * len(some))
    monkeypatch.setattr(DynamicProgramme, "block_seconds", lambda _, a, b: 1e-3 * len(a) * len(b))
    assert estimate_job(job_of()).seconds == pytest.approx(10, rel=0.3)
    assert clock.seconds < 3


def test_a_pair_too_slow_to_time_is_taken_at_the_kernels_word(reads):
    def never(*_):
        pytest.fail("computed a pair")

    traits = {"unit_seconds": 100.0, "block": never, "self_similarities": never}
    estimate = estimate_job(Job(Given().bind(np.eye(60), **traits), (reads,), "K.h5"))
    assert estimate.seconds == pytest.approx(100 * 60 * 61 / 2, rel=0.05)


def test_a_long_search_for_neighbours_is_only_timed(cli, clock, monkeypatch):
    def cost(rows, columns):
        return 2e-4 * len(rows) * len(columns)

    clock.charge(monkeypatch, PairCounter, "block", lambda rows, columns, _: cost(rows, columns))
    monkeypatch.setattr(
        "skcli.kernels.hamming.lane_scan.LaneScan.block_seconds", staticmethod(cost)
    )
    monkeypatch.setattr(nearest, "_PIECE_PAIRS", 1e6)
    pool = write_fasta("pool.fa", random_dna(5000, seed=1), "u")
    job = ["kernel", *EXACT, write_fasta("in.fa", random_dna(40)), "--unlabeled", pool]
    report = cli(*job, "--top-neighbors", 2, "--threads", 1, "--dry-run").stdout
    assert 30 < float(report.split("time     about ")[1].split(" s")[0]) < 50
    assert clock.seconds < 3 and sorted(os.listdir()) == ["in.fa", "pool.fa"]


def test_many_landmarks_are_not_decomposed(cli, monkeypatch):
    sides, decompose = [], np.linalg.eigh
    monkeypatch.setattr("skcli.engine.landmarks._TIMED_SIDE", 20)
    monkeypatch.setattr(np.linalg, "eigh", lambda one: sides.append(len(one)) or decompose(one))
    job = ["kernel", *EXACT, write_fasta("in.fa", random_dna(90)), "--landmarks", 80, "--dry-run"]
    assert "90 × 80" in cli(*job).stdout and sides == [20]
