import os
import sys
from pathlib import Path

import pytest

# Logs its arguments. Each query hits the proteins that start with its first three letters.
STAND_IN = """
import os, sys, time
with open(os.environ["MMSEQS_LOG"], "a") as log:
    print(os.getpid(), *sys.argv[1:], file=log)
if sys.argv[1] == "search" and "MMSEQS_FAULT" in os.environ:
    print("[=====]\\nError: " + os.environ["MMSEQS_FAULT"], flush=True)
    time.sleep(60 * (os.environ["MMSEQS_FAULT"] == "slow"))
    sys.exit(3)
if sys.argv[1] == "convertalis":
    def read(name):
        words = open(name).read().replace(">", "").split()
        return list(zip(words[::2], words[1::2]))
    with open(sys.argv[5], "w") as table:
        for target, y in read("database.fasta"):
            for query, x in read("queries.fasta"):
                n = min(len(x), len(y))
                cells = [query, target, 50, n, 0, 0, 1, n, 1, n, f"1E-{n}", n]
                if x[:3] == y[:3]:
                    print(*cells, *[x[:n], y[:n]] * ("qaln" in sys.argv[7]), sep="\\t", file=table)
"""


@pytest.fixture
def stand_in(cli, tmp_path, monkeypatch):
    """A program in place of MMseqs2, which takes seconds to start. Gives the searches' flags."""
    for folder in ("bin", "temporary"):
        Path(folder).mkdir()
    script = tmp_path / "bin/stand_in.py"
    script.write_text(STAND_IN)
    Path("bin/mmseqs").write_text(f'#!/bin/sh\nexec "{sys.executable}" -IS "{script}" "$@"\n')
    Path("bin/mmseqs").chmod(0o755)
    Path("log").touch()
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MMSEQS_LOG", str(tmp_path / "log"))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    monkeypatch.setattr("tempfile.tempdir", None)
    Path("q.fa").write_text(
        ">z/1 fold=a\nMKVLEWQR\n>y fold=b\nwqr-hhpym\n>x fold=a\nMKVLEWQR\n>w fold=b\nWQRHHEYM\n"
    )
    Path("db.fa").write_text(">sp|P1|A_YEAST\nMKVIEW\n>b\nMKVLDWQKHH\n>c\nWQRHFPYM\n>d\nEEEPL\n")
    return lambda: [line for line in Path("log").read_text().splitlines() if " search " in line]
