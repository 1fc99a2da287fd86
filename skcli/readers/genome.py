"""Stretches of a genome in FASTA, through htslib's index."""

import contextlib
import functools
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from skcli.errors import InputError, SkcliError, UsageError, first_few, quoted, warn
from skcli.files.compression import compression_of
from skcli.files.output import StrPath, binary_output
from skcli.files.source import Source
from skcli.readers.sequences import fasta
from skcli.runtime.extras import require

OTHER_BUILD = "Are both of the same genome build, such as hg19 or hg38?"
_MITOCHONDRIA = ("chrM", "MT", "M", "chrMT")
# Requests that follow each other this closely are served from one read.
_NEAR, _READ_AHEAD = 1 << 12, 1 << 16


class Genome:
    """Positions count from 0. It is not thread-safe."""

    def __init__(self, name: str, file: Any) -> None:
        self.name, self._file = name, file
        self.lengths: dict[str, int] = dict(zip(file.references, file.lengths, strict=True))
        self._aliases: dict[str, str] = {}
        self._held = "", 0, ""

    def find(self, chrom: str) -> str | None:
        """The genome's own name for a chromosome: it may have "chr" or lack it."""
        if chrom in self.lengths:
            return chrom
        if chrom not in self._aliases:
            bare = chrom[3:] if chrom[:3].lower() == "chr" else chrom
            names = _MITOCHONDRIA if chrom in _MITOCHONDRIA else (bare, f"chr{bare}", f"Chr{bare}")
            found = next((name for name in names if name in self.lengths), None)
            if found is None:
                return None
            if not self._aliases:
                warn(f"reading {quoted(chrom)} as {quoted(found)} of {self.name}, and so on.")
            self._aliases[chrom] = found
        return self._aliases[chrom]

    def lacks(self, chrom: str) -> str:
        return f"{self.name} has no {quoted(chrom)}. It has {first_few(list(self.lengths))}."

    def beyond_end(self, chrom: str, what: str) -> str:
        return (
            f"{what} lies beyond the end of {chrom}, which has {self.lengths[chrom]:,} bases in "
            f"{self.name}. {OTHER_BUILD}"
        )

    def fetch(self, chrom: str, start: int, end: int) -> str:
        """The bases in their own case, with N for positions beyond either end."""
        held, first, text = self._held
        if chrom != held or start < first or end > first + len(text):
            near = chrom == held and first <= start <= first + len(text) + _NEAR
            first, text = start, self._read(chrom, start, end + near * _READ_AHEAD)
            self._held = chrom, first, text
        return text[start - first : end - first]

    def _read(self, chrom: str, start: int, end: int) -> str:
        first, last = max(start, 0), min(end, self.lengths[chrom])
        if first >= last:
            return "N" * (end - start)
        try:
            text = self._file.fetch(chrom, first, last)
        except (OSError, ValueError):
            text = ""
        if len(text) != last - first or not (text.isascii() and text.encode().isalpha()):
            raise InputError(
                self.name,
                f"{chrom}:{first}-{last} is not all letters. The file is damaged, or its .fai "
                "index is that of another file and should be deleted.",
            )
        return "N" * (first - start) + text + "N" * (end - last)


@contextlib.contextmanager
def htslib(purpose: str) -> Iterator[Any]:
    """pysam, without its own messages on standard error."""
    pysam = require("pysam", "genomics", purpose)
    verbosity = pysam.set_verbosity(0)
    try:
        yield pysam
    finally:
        pysam.set_verbosity(verbosity)


@contextlib.contextmanager
def open_genome(path: StrPath) -> Iterator[Genome]:
    """A missing index is made, and kept beside the genome if that folder can be written."""
    name = os.fspath(path)
    if name == "-" or (os.path.exists(name) and not os.path.isfile(name)):
        raise UsageError(f"--genome must be a FASTA file, not a folder or a pipe: {name}.")
    with Source(name) as source:
        if not fasta.recognise(source):
            advice = " Convert it with twoBitToFa." * (source.extension == ".2bit")
            raise source.error(f"is not FASTA, which --genome must be.{advice}")
    with htslib("--genome") as pysam, tempfile.TemporaryDirectory(prefix="skcli-") as scratch:
        # htslib would take a relative name such as "s3:x" for an address.
        file = _indexed(pysam, os.path.abspath(name), Path(scratch))
        if file is None:
            file = pysam.FastaFile(_plain_copy(name, Path(scratch)))
        with file:
            yield Genome(name, file)


def _indexed(pysam: Any, path: str, scratch: Path) -> Any:
    """None if htslib cannot index the file as it is."""
    with open(path, "rb") as stream:
        start = stream.read(16)
    compressed = compression_of(start) is not None
    if compressed and start[12:14] != b"BC":
        return None
    beside = [Path(path + suffix) for suffix in (".fai", ".gzi")[: 1 + compressed]]

    def opened(indexes: list[Path]) -> Any:
        return pysam.FastaFile(path, *map(str, indexes))

    changed = os.stat(path).st_mtime
    if all(index.is_file() and index.stat().st_mtime >= changed for index in beside):
        with contextlib.suppress(OSError, ValueError):
            return opened(beside)
    made = [scratch / "index.fai", scratch / "index.gzi"]
    try:
        pysam.faidx(path, "--fai-idx", str(made[0]), "--gzi-idx", str(made[1]))
    except pysam.SamtoolsError:
        return None
    if _count_records(path) != made[0].read_bytes().count(b"\n"):
        return None
    for new, index in zip(made, beside, strict=False):
        if not index.exists() and os.access(index.parent, os.W_OK):
            # Atomically, since the shards of a job start together. It only saves time.
            with contextlib.suppress(SkcliError), binary_output(index) as output:
                output.write(new.read_bytes())
    return opened(made[: len(beside)])


def _count_records(path: str) -> int:
    """Of two with one name, htslib indexes only the first, and raises no error."""
    count, last = 0, "\n"
    with Source(path) as source:
        for text in filter(None, source.text_chunks()):
            count += (last + text).count("\n>") if ">" in text else 0
            last = text[-1]
    return count


def _plain_copy(name: str, scratch: Path) -> str:
    copy, seen = scratch / "genome.fa", set[str]()
    with Source(name) as source, copy.open("w", encoding="utf-8") as output:
        for line, text in fasta.fasta_pieces(source):
            if line:
                chrom = (text.split() or [""])[0]
                if not chrom or chrom in seen:
                    raise source.error("each chromosome needs a name of its own.", line)
                output.write("\n" * bool(seen) + f">{chrom}\n")
                seen.add(chrom)
            else:
                output.write("".join(text.split()))
        output.write("\n")
    warn(
        f"{name} cannot be indexed, so each run unpacks a temporary copy. Plain or bgzipped FASTA "
        "with lines of one length is faster."
    )
    return str(copy)


def genome_sha256(path: str) -> str:
    status = os.stat(path)
    return _sha256(os.path.abspath(path), status.st_size, status.st_mtime_ns)


@functools.lru_cache(maxsize=8)
def _sha256(path: str, _size: int, _changed: int) -> str:
    with Source(path) as source:
        return source.sha256()
