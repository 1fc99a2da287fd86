"""A part of Swiss-Prot, out of the BLAST databases in Debian's metastudent-data.

They are read here, since blastdbcmd would be one more program to install.
"""

import io
import re
import struct
import tarfile
from collections.abc import Iterator

from scripts.data.derive.tables import Files

_LETTERS = b"-ABCDEFGHIKLMNPQRSTVWXYZU*OJ".ljust(256, b"X")
# A header is ASN.1 that starts with the title: a string's tag, its length and the accession.
_ACCESSION = re.compile(rb".{6}\x1a(?:[\x00-\x7f]|\x81.|\x82..)([OP]\w+)\|", re.DOTALL)
_DATABASE = re.compile(r".*/dataset_201401/\w+/goasp\.fasta\.(phr|pin|psq)")


def accessions_o_and_p(files: Files) -> Files:
    """Each distinct sequence once, under its first accession."""
    first: dict[bytes, bytes] = {}
    for accession, sequence in sorted(_proteins(files["metastudent-data.deb"])):
        first.setdefault(sequence, accession)
    entries = (b">%s\n%s\n" % (accession, sequence) for sequence, accession in first.items())
    return {"sprot-op.fasta.xz": b"".join(entries)}


def _proteins(package: bytes) -> Iterator[tuple[bytes, bytes]]:
    parts: Files = {}
    with tarfile.open(fileobj=_contents(package), mode="r:xz") as archive:
        for member in archive:
            if (found := _DATABASE.fullmatch(member.name)) and (
                file := archive.extractfile(member)
            ):
                parts[found[1]] = file.read()
            if len(parts) == 3:
                yield from _entries(parts.pop("pin"), parts.pop("phr"), parts.pop("psq"))


def _contents(package: bytes) -> io.BytesIO:
    """A package is an ar archive: each member has 60 bytes of header, and an even length."""
    at = len(b"!<arch>\n")
    while True:
        name, size = package[at : at + 16], int(package[at + 48 : at + 58])
        if name.startswith(b"data.tar"):
            return io.BytesIO(package[at + 60 : at + 60 + size])
        at += 60 + size + size % 2


def _entries(index: bytes, headers: bytes, letters: bytes) -> Iterator[tuple[bytes, bytes]]:
    """An index of version 4 has a title, a date, three counts, then the two lists of offsets."""
    at = 8
    for _ in ("title", "date"):
        at += 4 + struct.unpack_from(">I", index, at)[0]
    (count,) = struct.unpack_from(">I", index, at)
    offsets = struct.unpack_from(f">{2 * (count + 1)}I", index, at + 16)
    starts = offsets[count + 1 :]
    for entry in range(count):
        if found := _ACCESSION.match(headers, offsets[entry]):
            yield found[1], letters[starts[entry] : starts[entry + 1] - 1].translate(_LETTERS)
