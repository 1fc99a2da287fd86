"""Runs MMseqs2 (Steinegger and Söding 2017) in a folder, on sequences that are named by number."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from skcli.errors import SkcliError
from skcli.homology.options import SearchOptions
from skcli.runtime.progress import Progress

QUERIES, DATABASE = "queries.fasta", "database.fasta"

_TABLE = "hits.m8"
# Those of BLAST's -outfmt 6, then the alignment.
_COLUMNS = "query,target,pident,alnlen,mismatch,gapopen,qstart,qend,tstart,tend,evalue,bits"
_ALIGNMENT = ",qaln,taln"
# Its default, beyond which it cuts sequences.
_LENGTH_LIMIT = 65535
_BAR_WIDTH = 65
_PREFILTER = re.compile(rb"Starting prefiltering scores calculation \(step \d+ of (\d+)\)")
_SHOWN_LINES = 6


class Hit(NamedTuple):
    target: int
    #: Columns 3 to 12 of a BLAST table.
    cells: list[str]
    #: With "-" for gaps. Empty unless alignments were asked for.
    aligned_query: str
    aligned_target: str

    @property
    def query_start(self) -> int:
        """Counted from 0."""
        return int(self.cells[4]) - 1

    @property
    def rank(self) -> tuple[float, float, int]:
        return float(self.cells[8]), -float(self.cells[9]), self.target


def find_program() -> str:
    if (program := shutil.which("mmseqs")) is None:
        raise SkcliError(
            "the search needs MMseqs2, and there is no mmseqs on the PATH. Install it with "
            "sudo apt install mmseqs2, brew install mmseqs2 or "
            "conda install -c conda-forge -c bioconda mmseqs2."
        )
    return os.path.abspath(program)


@dataclass(frozen=True)
class MMseqs:
    """`folder` holds QUERIES and DATABASE, and gets all that the program writes."""

    program: str
    folder: Path
    threads: int
    memory: int

    def search(self, options: SearchOptions, longest: int, alignments: bool) -> None:
        threads = ["--threads", str(self.threads)]
        settings = {
            "--num-iterations": options.iterations,
            "-e": options.evalue,
            "--e-profile": options.inclusion_evalue,
            "-s": options.sensitivity,
            "--max-seqs": options.max_hits,
            "--max-seq-len": max(_LENGTH_LIMIT, longest + 1),
            "--split-memory-limit": f"{self.memory >> 10}K",
            "-a": 1,
        }
        flags = [str(word) for pair in settings.items() for word in pair]
        columns = ["--format-output", _COLUMNS + _ALIGNMENT * alignments]
        with Progress("searching", options.iterations) as progress:
            self._run(["createdb", QUERIES, "queries", "--dbtype", "1"])
            self._run(["createdb", DATABASE, "database", "--dbtype", "1"])
            search = ["search", "queries", "database", "found", "work", *flags, *threads]
            self._run(search, progress.advance)
            self._run(["convertalis", "queries", "database", "found", _TABLE, *columns, *threads])

    @contextlib.contextmanager
    def hits(self) -> Iterator[Callable[[int], list[Hit]]]:
        """Looks up a query's hits, the best first. The table is never held whole."""
        with (self.folder / _TABLE).open("rb") as table:
            runs: dict[int, list[list[int]]] = {}
            position, last = 0, -1
            for line in table:
                query = int(line[: line.index(b"\t")])
                if query != last:
                    runs.setdefault(query, []).append([position, 0])
                runs[query][-1][1] += len(line)
                position, last = position + len(line), query

            def of(query: int) -> list[Hit]:
                best: dict[int, Hit] = {}
                for hit in sorted(read(query), key=lambda hit: hit.rank):
                    best.setdefault(hit.target, hit)
                return list(best.values())

            def read(query: int) -> Iterator[Hit]:
                for start, size in runs.get(query, ()):
                    table.seek(start)
                    for line in table.read(size).decode().splitlines():
                        cells = [*line.split("\t"), "", ""]
                        yield Hit(int(cells[1]), cells[2:12], cells[12], cells[13])

            yield of

    def _run(self, arguments: list[str], advance: Callable[[float], None] | None = None) -> None:
        # Names are relative, since its scripts stumble over some characters in paths. It gets a
        # process group of its own, so that its children can be ended with it.
        with subprocess.Popen(
            [self.program, *arguments],
            cwd=self.folder,
            env={**os.environ, "TTY": "0", "MMSEQS_NUM_THREADS": str(self.threads)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        ) as process:
            assert process.stdout is not None
            try:
                last_lines = _follow(process.stdout.fileno(), advance or (lambda _: None))
                status = process.wait()
            except BaseException:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                raise
        if status:
            ending = f"signal {-status}" if status < 0 else f"status {status}"
            said = "".join(f"\n  {line}" for line in last_lines)
            raise SkcliError(f"mmseqs {arguments[0]} ended with {ending}. It said:{said}")


def _follow(descriptor: int, advance: Callable[[float], None]) -> list[str]:
    """Reads the program's log, and returns its last lines.

    Most of a round is its prefilter, which draws one bar of "=" for each part of the database.
    """
    last_lines: deque[str] = deque(maxlen=_SHOWN_LINES)
    line, tick = b"", 0.0
    while chunk := os.read(descriptor, 1 << 16):
        for piece in chunk.splitlines(keepends=True):
            line += piece
            if line.startswith(b"["):
                advance(tick * piece.count(b"="))
            if not line.endswith(b"\n"):
                continue
            if parts := _PREFILTER.match(line):
                tick = 1 / (_BAR_WIDTH * int(parts[1]))
            if line.startswith(b"["):
                tick = 0.0
            elif line.strip():
                last_lines.append(line.decode(errors="replace").strip())
            line = b""
    return [*last_lines, *filter(None, [line.decode(errors="replace").strip()])]
