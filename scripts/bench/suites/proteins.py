"""Neighbourhoods, profiles and local alignment.

The hits and profiles are those of `make reproduce-kuksa`. If they are missing, the searches run
first, which takes some minutes.
"""

import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any

import numpy as np

import skcli
from scripts.bench.harness import (
    ROOT,
    Row,
    Skipped,
    Timed,
    assert_agree,
    data_path,
    duration,
    once,
    run_peer,
    speedup,
)
from scripts.bench.scipy_profile import profile_gram
from skcli.experiment.config import read_config
from skcli.experiment.job_state import FileHashes
from skcli.experiment.searches import Searches
from skcli.jobs.job import Job
from skcli.kernels.proteins.amino_acids import blosum62
from skcli.records.profiles import AMINO_ACIDS

SCOP = "scop-1.53/scop.1.53.1e-25.fasta.gz"


def searched(config: str, algo: str) -> Job:
    """The config's first job of this kernel that needs the search."""
    for name in ("swissprot-op", "ding-dubchak", SCOP):
        data_path(name)
    cells = read_config(str(ROOT / "configs/kuksa" / config)).cells
    cell = next(one for one in cells if one.homologs and one.job.kernel.name == algo)
    searches = Searches(cell, FileHashes())
    if not searches.done and not shutil.which("mmseqs"):
        raise Skipped("needs MMseqs2")
    cell.matrix.parent.mkdir(parents=True, exist_ok=True)
    list(searches.run(show_progress=True))
    return searches.applied(cell.job)


def neighborhoods() -> Iterator[Row]:
    """SKCLI_RELEASE names the skcli program of the release to compare with."""
    job, release = searched("ding-dubchak.yaml", "mismatch"), os.environ.get("SKCLI_RELEASE")
    files = [f"--{role}={file.name}" for role, file in job.kernel.attachments().items()]
    flags = ["kernel", "--algo", "mismatch", "-k", "5", "-m", "2", "--threads", "1", "-q", *files]

    def run(program: list[str], environment: dict[str, str]) -> Timed:
        with tempfile.TemporaryDirectory() as folder:
            line = [*program, *flags, *job.inputs, "-o", f"{folder}/K.h5"]
            took = once(lambda: subprocess.run(line, check=True, env=environment))
            return Timed(np.array(skcli.load(f"{folder}/K.h5").K), took.seconds)

    work = "Ding-Dubchak (5,2) with neighbours from 90,781 proteins, whole command"
    ours = run([sys.executable, "-m", "skcli"], dict(os.environ))
    if not release:
        yield Row(work, duration(ours.seconds), "set SKCLI_RELEASE to compare", "")
        return
    theirs = run([release], {k: v for k, v in os.environ.items() if k != "PYTHONPATH"})
    assert_agree(ours.result, theirs.result)
    yield speedup(work, ours.seconds, theirs.seconds, "release 41f9e57", 2)


def profile() -> Iterator[Row]:
    records = skcli.read(*searched("scop.yaml", "profile").inputs)
    ours = once(lambda: skcli.gram(records, algo="profile", normalize=False, threads=1))
    baseline = once(lambda: profile_gram(records.data, 5, 7.5))
    assert_agree(ours.result, baseline.result, 0)
    work = "`profile -k 5 --sigma 7.5`, SCOP 1.53"
    yield speedup(work, ours.seconds, baseline.seconds, "NumPy and SciPy", 10)


def local_alignment() -> Iterator[Row]:
    strings = skcli.read(data_path(SCOP)).data.strings[::6]
    proteins = [text.upper().replace("X", "") for text in strings]
    few, work = proteins[::12], f"`local-alignment`, {len(proteins)} proteins of SCOP 1.53"
    ours = once(lambda: skcli.gram(proteins, algo="local-alignment", normalize=False, threads=1))
    baseline = in_log_space(few)
    assert_agree(ours.result[::12, ::12], baseline.result)
    seconds = baseline.seconds * cells(proteins) / cells(few)
    name = f"scalar C in log space ({len(few)} proteins, scaled by cells)"
    yield speedup(work, ours.seconds, seconds, name, 30)

    peer = run_peer("parasail_scores", proteins)
    # The best alignment is one term of the sum.
    assert np.all(ours.result >= peer.result)
    against = f"parasail's Smith-Waterman, in 16 bits: {duration(peer.seconds)}"
    yield Row(work, duration(ours.seconds), against, f"{peer.seconds / ours.seconds:.1f}×")


def cells(proteins: list[str]) -> float:
    return (sum(map(len, proteins)) ** 2 + sum(len(one) ** 2 for one in proteins)) / 2


def in_log_space(proteins: list[str]) -> Timed:
    if (compiler := shutil.which("cc")) is None:
        raise Skipped("needs a C compiler")
    with tempfile.TemporaryDirectory() as folder:
        source, library = ROOT / "scripts/bench/log_alignment.c", Path(folder, "log_alignment.so")
        flags = ["-O3", "-fno-math-errno", "-shared", "-fPIC"]
        subprocess.run([compiler, *flags, source, "-o", library, "-lm"], check=True)
        log_kernel = ctypes.CDLL(str(library)).log_kernel
    log_kernel.restype, array = ctypes.c_double, np.ctypeslib.ndpointer()
    log_kernel.argtypes = [*[array, ctypes.c_int] * 2, array, *[ctypes.c_double] * 2]
    codes = [np.array([AMINO_ACIDS.index(letter) for letter in one], np.intc) for one in proteins]

    def matrix() -> Any:
        values, scores = np.zeros((len(codes), len(codes))), 0.5 * blosum62()
        for (i, x), (j, y) in combinations_with_replacement(enumerate(codes), 2):
            values[i, j] = values[j, i] = log_kernel(x, len(x), y, len(y), scores, 5.5, 0.5) / 0.5
        return values

    return once(matrix)


BENCHMARKS = [neighborhoods, profile, local_alignment]
