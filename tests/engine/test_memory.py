"""--memory holds, or the job is refused with an amount that does."""

import gc
import os
import re
import weakref

import numpy as np
import pytest

import skcli
from scripts.bench.footprint import footprint
from scripts.bench.inputs import random_reads, write_fasta
from skcli.engine.plan import Plan
from skcli.errors import UsageError
from skcli.kernels.base import Settings
from skcli.kernels.substring.kernel import Substring
from skcli.runtime import budget
from skcli.runtime.budget import Budget
from tests.engine.test_driver import gram_of, random_gram

MIB = 1 << 20


@pytest.mark.skipif(not os.path.exists("/proc/self/status"), reason="needs Linux's /proc")
@pytest.mark.skipif("LD_PRELOAD" in os.environ, reason="a sanitizer has its own use of memory")
def test_the_amount_that_a_refusal_names_is_enough_and_holds(tmp_path):
    records = write_fasta(tmp_path / "long.fa", ["ACGT", *random_reads(1, length=2_500_000)])
    job = ["kernel", "--algo", "substring", records, "-o", tmp_path / "K.h5", "--memory"]
    with pytest.raises(RuntimeError, match='2,500,000 symbols in "read1", needs') as refusal:
        footprint(*job, "100M")
    assert os.listdir(tmp_path) == ["long.fa"]
    enough = int(re.findall(r"Use --memory (\d+)M", str(refusal.value))[0])
    assert enough / 2 < footprint(*job, f"{enough}M").peak_bytes / MIB < 1.1 * enough


@pytest.mark.parametrize("flags", [[], ["--dry-run"], ["--landmarks", 3]], ids=str)
def test_a_kernel_is_refused_before_it_is_prepared(cli, reads, monkeypatch, flags):
    monkeypatch.setattr(Substring, "least_bytes", lambda *_: 30 << 30)
    monkeypatch.setattr(Substring, "prepare", lambda *_: pytest.fail("prepared the kernel"))
    job = ["kernel", "--algo", "substring", reads, "--memory", "1G", "-o", "K.h5", *flags]
    assert "but --memory is 1 GiB. Use --memory 32G." in cli(*job, status=2).stderr
    assert os.listdir() == [reads]


def test_a_peak_that_nothing_foresaw_is_refused_too(monkeypatch):
    monkeypatch.setattr(budget, "resident_bytes", lambda: 40 * MIB)
    monkeypatch.setattr(budget, "peak_bytes", lambda: 900 * MIB)
    limit = Budget(300 * MIB)
    limit.require(100 * MIB, "what came before the job")
    monkeypatch.setattr(budget, "peak_bytes", lambda: 950 * MIB)
    with pytest.raises(UsageError, match="reading needs 950 MiB"):
        limit.require(0, "reading")


@pytest.mark.parametrize(("memory", "lanes"), [(400, 1), (700, 2), (4000, 8)])
def test_fewer_threads_run_where_each_would_take_too_much(memory, lanes):
    def block_bytes(rows, columns):
        return 250 * MIB * (7 in rows or 7 in columns) + MIB * len(rows) * len(columns)

    settings = Settings(threads=8, memory=memory * MIB, budget=Budget(memory * MIB))
    plan = Plan(
        gram_of(random_gram(40), settings, block_bytes=block_bytes, costs=np.eye(40)[7] + 1)
    )
    assert plan.lanes == lanes
    assert lanes * max(map(plan.tile_bytes, plan.tiles())) <= memory * MIB


def test_too_many_paths_are_refused_with_an_amount(cli, monkeypatch):
    monkeypatch.setattr("skcli.paths.counter._STRING_BYTES", 100 * MIB)
    graphs = os.path.join(os.path.dirname(__file__), "../../examples/two-graphs.jsonl")
    job = ["kernel", "--algo", "path", graphs, "-o", "K.h5", "--memory"]
    (enough,) = re.findall(r"use --memory (\d+[MG])\.", cli(*job, "200M", status=1).stderr)
    cli(*job, enough)


def test_no_batch_of_rows_outlives_its_tile(monkeypatch):
    batches, prepare = [], Substring.prepare

    def in_a_cycle(kernel, dataset, settings):
        batches.append(weakref.ref(dataset))
        prepared = prepare(kernel, dataset, settings)
        prepared.cycle = prepared, dataset
        return prepared

    monkeypatch.setattr(Substring, "prepare", in_a_cycle)
    reads = random_reads(200)
    gc.disable()
    try:
        skcli.gram(reads, reads[:2], algo="substring", memory="300k", threads=1)
        assert len(batches) > 5 and sum(batch() is not None for batch in batches) <= 1
    finally:
        gc.enable()
