"""Matrices of very cheap entries go to their file row after row, without tiles."""

import random
from pathlib import Path

import numpy as np
import pytest

import skcli
from skcli.engine import driver
from skcli.jobs import run as job
from skcli.results.writing.sinks import TileSink


@pytest.fixture
def strips(cli, monkeypatch):
    """Writes trees.nwk and some.nwk, and collects the strips that runs hand over."""
    chance = random.Random(0)
    trees = ["(a,({},{}),{});".format(*chance.choices(range(30), k=3)) for _ in range(150)]
    Path("trees.nwk").write_text("\n".join(trees))
    Path("some.nwk").write_text("\n".join(trees[:40]))
    monkeypatch.setattr(driver, "_STREAMED_ENTRIES", 1000)
    seen, put = [], TileSink.put_rows
    monkeypatch.setattr(TileSink, "put_rows", lambda *given: seen.append(given[1]) or put(*given))
    return seen


@pytest.mark.parametrize(
    "flags",
    ["", "--no-normalize", "--degree 2 --dtype float32", "--against some.nwk", "--threads 3"],
)
def test_rows_and_tiles_give_the_same_file(cli, strips, monkeypatch, flags):
    command = ["kernel", "--algo", "subtree", "trees.nwk", *flags.split(), "-o"]
    cli(*command, "rows.h5")
    assert len(strips) > 1
    strips.clear()
    monkeypatch.setattr(job, "_ONE_PASS_ENTRIES", 0)
    cli(*command, "tiles.h5")
    assert not strips
    np.testing.assert_array_equal(skcli.load("rows.h5").K, skcli.load("tiles.h5").K)


@pytest.mark.parametrize("flags", ["", "--threads 3", "--method suffix-tree"])
def test_an_interrupted_run_carries_on_from_its_rows(cli, strips, monkeypatch, flags):
    command = ["kernel", "--algo", "subtree", "trees.nwk", "--threads", 1, "-o"]
    cli(*command, "whole.h5")
    interrupted(cli, strips, monkeypatch, *command, "K.h5")
    (values,) = Path("K.h5.partial").glob("*/values")
    with values.open("r+b") as stream:
        stream.seek(12_000)
        stream.write(b"damage")
    assert "resumed at 36%" in cli(*command, "K.h5", *flags.split()).stderr
    assert sum(len(strip.rows) for strip in strips) == 150 - 54
    np.testing.assert_array_equal(skcli.load("K.h5").K, skcli.load("whole.h5").K)


def test_a_run_of_tiles_ignores_the_rows(cli, strips, monkeypatch):
    command = ["kernel", "--algo", "subtree", "trees.nwk", "--threads", 1, "-o"]
    cli(*command, "whole.h5")
    interrupted(cli, strips, monkeypatch, *command, "K.h5")
    monkeypatch.setattr(job, "_ONE_PASS_ENTRIES", 0)
    assert "resumed" not in cli(*command, "K.h5").stderr
    np.testing.assert_array_equal(skcli.load("K.h5").K, skcli.load("whole.h5").K)


def interrupted(cli, strips, monkeypatch, *command):
    """After ten strips of six rows."""
    put = TileSink.put_rows

    def counted(*given):
        if len(strips) == 10:
            raise KeyboardInterrupt
        put(*given)

    strips.clear()
    with monkeypatch.context() as patch:
        patch.setattr(TileSink, "put_rows", counted)
        cli(*command, status=130)
    strips.clear()
