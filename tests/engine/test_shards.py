import os
import random
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcli.engine.shards import Shard
from skcli.engine.tiling import Tile, Tiler
from skcli.records.dataset import Dataset
from skcli.records.texts import Texts
from skcli.results.merge import merge
from skcli.results.reading.describe import describe
from skcli.results.reading.loading import load
from tests.engine.jobs import EXACT, random_dna, write_fasta


def sized(sizes, columns=None):
    texts = Texts(["x" * size for size in sizes])
    return Dataset(texts, [""] * len(sizes), columns or len(sizes), columns is None)


def shares(dataset, count, whole_rows=False):
    whole, tiler = Tile.whole(dataset), Tiler(dataset, whole_rows)
    return [Shard(number, count).regions(whole, tiler) for number in range(1, count + 1)]


def make_shards(cli, job, count, prefix="s"):
    for number in range(1, count + 1):
        cli(*job, "--shard", f"{number}/{count}", "-o", f"{prefix}{number}.h5")
    return [f"{prefix}{number}.h5" for number in range(1, count + 1)]


@given(st.lists(st.integers(0, 300), min_size=2, max_size=40), st.integers(1, 30), st.data())
def test_shards_cover_every_entry_once(sizes, count, data):
    columns = data.draw(st.none() | st.integers(1, len(sizes) - 1))
    dataset = sized(sizes, columns)
    whole_rows = columns is not None and data.draw(st.booleans())
    covered = np.zeros((len(sizes), len(sizes)), int)
    for region in (one for regions in shares(dataset, count, whole_rows) for one in regions):
        covered[np.ix_(region.rows, region.columns)] += 1
        if dataset.square and not region.diagonal:
            covered[np.ix_(region.columns, region.rows)] += 1
        assert not whole_rows or region.columns == dataset.columns
    assert (covered[np.ix_(dataset.rows, dataset.columns)] == 1).all()
    assert covered.sum() == Tile.whole(dataset).size


@pytest.mark.parametrize("columns", [None, 500, 2999])
@pytest.mark.parametrize("count", [2, 8, 31])
def test_shares_are_equal_even_if_the_records_are_sorted_by_length(count, columns):
    sizes = np.sort(np.random.default_rng(0).lognormal(5, 0.7, 3000).astype(int))
    costs = [
        sum(
            sizes[one.rows].sum() * sizes[one.columns].sum() / (1 + one.diagonal) for one in regions
        )
        for regions in shares(sized(sizes, columns), count)
    ]
    assert max(costs) < 1.2 * np.mean(costs)


def test_shards_of_unlike_nodes_merge_in_any_order(cli, job, plain, monkeypatch):
    nodes = [["--threads", 1], ["--threads", 3, "--memory", "8k"], ["--memory", "30k"], [], []]
    if "scan" in job:
        nodes[3] = ["--method", "sort"]
    for number, node in enumerate(nodes, 1):
        monkeypatch.setenv("SKCLI_SIMD", "scalar" if number % 2 else "")
        os.rename(job[-1], copy := f"node{number}.fa")
        cli(*job[:-1], copy, *node, "--shard", f"{number}/5", "-o", f"s{number}.h5")
        os.rename(copy, job[-1])
    for seed in range(3):
        cli("merge", *random.Random(seed).sample(sorted(Path().glob("s?.h5")), 5), "-o", "K.h5")
        np.testing.assert_array_equal(load("K.h5").K, plain)
    with h5py.File("K.h5") as merged, h5py.File("plain.h5") as single:
        assert set(merged) == set(single)
        assert set(merged.attrs) == {*single.attrs, "shard_command"}
        np.testing.assert_array_equal(merged["row_self"], single["row_self"])
    facts = describe("s2.h5")
    assert (facts["format"], facts["shard"], facts["shards"]) == ("skcli-shard", 2, 5)


@pytest.mark.parametrize(
    ("options", "fields"),
    [
        (["--against", "other.fa", "--dtype", "float32"], ["K"]),
        (["--top-k", 3], ["indices", "values"]),
        (["--top-k", 3, "--against", "other.fa"], ["indices", "values"]),
        (["--landmarks", 60], ["features"]),
    ],
    ids=str,
)
def test_every_kind_of_result_is_sharded(cli, reads, options, fields):
    write_fasta("other.fa", random_dna(60, seed=1))
    job = ["kernel", *EXACT, reads, *options]
    cli(*job, "-o", "plain.h5")
    merge(make_shards(cli, job, 3)[::-1], "K.h5")
    assert describe("s1.h5")["part_of"] == describe("K.h5")["format"]
    for field in fields:
        ours, theirs = (getattr(load(name), field) for name in ("K.h5", "plain.h5"))
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12)


def test_more_shards_than_entries(cli):
    job = ["kernel", *EXACT, write_fasta("two.fa", ["ACGTACGT", "ACGTTCGT"])]
    cli(*job, "-o", "plain.h5")
    merge(make_shards(cli, job, 5), "K.h5")
    np.testing.assert_array_equal(load("K.h5").K, load("plain.h5").K)


def test_merge_names_all_that_is_wrong(cli, reads):
    job = ["kernel", *EXACT, reads]
    make_shards(cli, job, 6)
    cli(*job, "-k", 5, "--shard", "3/6", "-o", "other-k.h5")
    cli(*job, "--shard", "3/7", "-o", "other-count.h5")
    cli(*job, "--label-by-file", "--shard", "3/6", "-o", "other-labels.h5")
    cli(
        *job[:-1],
        write_fasta("new.fa", random_dna(60, 1)),
        "--shard",
        "3/6",
        "-o",
        "other-input.h5",
    )
    cli(*job, "-o", "whole.h5")
    Path("copy.h5").write_bytes(Path("s2.h5").read_bytes())
    Path("s4.h5").write_bytes(Path("s4.h5").read_bytes()[:5000])
    given = ["s1.h5", "s2.h5", "copy.h5", "s4.h5", "s5.h5", "whole.h5", "absent.h5", reads]
    message = cli("merge", *Path().glob("other-*"), *given, "-o", "K.h5", status=1).stderr
    for fault in [
        "shards 3/6, 4/6, 6/6 are missing",
        "shard 2/6 is repeated: s2.h5, copy.h5",
        "s4.h5: is truncated",
        "other-k.h5: is from another job than s1.h5: not the same kernel or parameters",
        "other-count.h5: is from another job than s1.h5: not the same number of shards",
        "other-labels.h5: is from another job than s1.h5: not the same labels",
        "other-input.h5: is from another job than s1.h5: not the same input",
        "whole.h5: is a matrix, but a shard is needed",
        "absent.h5: cannot read it",
        "reads.fa: is not an HDF5 file",
    ]:
        assert fault in message
    assert not list(Path().glob("K.h5*"))


def test_merge_names_every_shard_with_altered_values(cli, reads):
    names = make_shards(cli, ["kernel", *EXACT, reads], 3)
    for name in names[1:]:
        with h5py.File(name, "r+") as file:
            file["values"][7] += 1e-9
    message = cli("merge", *names, "-o", "K.h5", status=1).stderr
    assert ["s1.h5" in message, "s2.h5: is damaged" in message, "s3.h5: is damaged" in message] == [
        False,
        True,
        True,
    ]
    assert not list(Path().glob("K.h5*"))
    assert "is an input" in cli("merge", *names, "-o", "s1.h5", status=2).stderr
    assert "skcli merge" in cli("export", "s1.h5", "--to", "tsv", status=1).stderr


@pytest.mark.parametrize(
    "text", ["0/4", "5/4", "1/0", "3", "a/b", "-1/2", "1/2/3", "1/1000000", ""]
)
def test_impossible_shards_are_wrong_usage(cli, reads, text):
    assert "--shard" in cli("kernel", *EXACT, reads, "--shard", text, "-o", "K.h5", status=2).stderr
