import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import skcli
from skcli.files.attachment import Attachment
from skcli.homology.mmseqs import Hit
from skcli.homology.profiles import pssm_text
from tests.kernels.proteins.cases import mutated, protein, row

SEARCH = "homologs", "q.fa", "--unlabeled", "db.fa"


@pytest.mark.skipif(not shutil.which("mmseqs"), reason="needs MMseqs2")
def test_the_real_program_finds_a_planted_domain(cli):
    rng = np.random.default_rng(0)
    domain = protein(80, rng)
    Path("q.fa").write_text(f">q\n{domain}\n>other\n{protein(80, rng)}\n>empty\n")
    proteins = [protein(30, rng) + domain + protein(40, rng), mutated(domain, 0.3, rng)]
    proteins += [protein(150, rng) for _ in range(20)]
    Path("db.fa").write_text("".join(f">sp|P{i}|X\n{one}\n" for i, one in enumerate(proteins)))
    flags = "--threads", 1, "--evalue", 1e-5, "--profiles", "all"
    assert "no hits for 2 records" in cli(*SEARCH, *flags, "-o", "hits.tsv").stderr
    rows = [line.split("\t") for line in Path("hits.tsv").read_text().splitlines()]
    assert [cells[:2] for cells in rows] == [["q", "sp|P0|X"], ["q", "sp|P1|X"]]
    assert len(rows[0]) == 12 and rows[0][6:10] == ["1", "80", "31", "110"]
    profiles = skcli.read("all").data
    assert profiles.sizes().tolist() == [80, 80, 0]
    own = profiles.percentages[np.arange(80), [row(**{one: 1}).index(1) for one in domain]]
    assert own.min() >= 50 and 10 < np.count_nonzero(own < 100) < 40


def test_hits_and_profiles_keep_the_records_order_and_names(cli, stand_in):
    table = cli(*SEARCH, "--threads", 3, "--memory", "2G", "--sensitivity", 4).stdout
    pairs = [" ".join(line.split("\t")[:2]) for line in table.splitlines()]
    assert pairs == ["z/1 b", "z/1 sp|P1|A_YEAST", "y c", "x b", "x sp|P1|A_YEAST", "w c"]
    for flag in ("--threads 3", "--split-memory-limit 2097152K", "-s 4.0", "--num-iterations 2"):
        assert flag in stand_in()[0]
    assert not cli(*SEARCH, "--profiles", "all").stdout
    records = skcli.read("all", label_pattern=r"fold=(\w)")
    assert records.ids == ["z/1", "y", "x", "w"] and records.labels == list("abab")
    assert records.data.percentages[8 + 4].tolist() == row(H=50, F=50)
    assert not os.listdir("temporary")


def test_relatives_share_their_weight():
    def hit(start, query, target):
        return Hit(0, ["", "", "", "", str(start)], query, target)

    text = pssm_text("AAAX", [hit(1, "AAA", "CCC")] * 3 + [hit(2, "A--A", "DWW-")])
    found = skcli.read(Attachment("p.pssm", text.encode())).data.percentages
    # The query weighs (1/2 + 1/3 + 1/2) / 3, as do the three copies together, and the last 1/3.
    assert found.tolist() == [row(A=50, C=50), row(A=36, C=36, D=27), row(A=50, C=50), row()]


def test_only_its_own_profiles_are_replaced(cli, stand_in):
    cli(*SEARCH, "--profiles", "all")
    Path("all/notes.txt").write_text("mine")
    Path("q.fa").write_text(">new\nMKVLEWQR\n")
    cli(*SEARCH, "--profiles", "all")
    assert sorted(os.listdir("all")) == [".skcli-profiles", "new.pssm", "notes.txt"]
    Path("all/mine.pssm").touch()
    assert "mine.pssm. Use --force" in cli(*SEARCH, "--profiles", "all", status=1).stderr


def test_the_programs_error_is_passed_on_and_nothing_is_left(cli, stand_in, monkeypatch):
    monkeypatch.setenv("MMSEQS_FAULT", "Prefilter died")
    before = set(os.listdir())
    said = cli(*SEARCH, "-o", "hits.tsv", "--profiles", "all", status=1).stderr
    assert "mmseqs search ended with status 3. It said:\n  Error: Prefilter died" in said
    assert set(os.listdir()) == before and not os.listdir("temporary")
    monkeypatch.setenv("PATH", "")
    assert "apt install mmseqs2" in cli(*SEARCH, status=1).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_search_ends_the_program_and_leaves_nothing(stand_in, monkeypatch, number):
    monkeypatch.setenv("MMSEQS_FAULT", "slow")
    # A shell starts background jobs deaf to Ctrl-C.
    start = "import signal; signal.signal(2, signal.default_int_handler); import skcli.__main__"
    with subprocess.Popen([sys.executable, "-c", start, *SEARCH]) as process:
        while not stand_in() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
    assert process.returncode in (130, -signal.SIGTERM) and not os.listdir("temporary")
    with pytest.raises(ProcessLookupError):
        os.kill(int(stand_in()[0].split()[0]), 0)


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("q.fa", ">a\nGATTACA\n", "q.fa: looks like dna"),
        ("db.fa", ">a\nGATTACA\n", "db.fa: looks like dna"),
        ("q.fa", ">a\nMKVL\n>a\nMKVE\n", "q.fa: several records share an id: a"),
        ("db.fa", ">a\nMKVL\n>a\nMKVE\n", "db.fa: several records share an id: a"),
    ],
)
def test_unfit_inputs_are_refused_before_the_search(cli, stand_in, file, text, cause):
    Path(file).write_text(text)
    assert cause in cli(*SEARCH, status=1).stderr and not stand_in()
