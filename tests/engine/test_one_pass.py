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


def test_an_interrupted_run_leaves_nothing(cli, strips, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(TileSink, "put_rows", interrupt)
    cli("kernel", "--algo", "subtree", "trees.nwk", "-o", "K.h5", status=130)
    assert sorted(path.name for path in Path().iterdir()) == ["some.nwk", "trees.nwk"]
