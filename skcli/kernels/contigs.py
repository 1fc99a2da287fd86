"""Keeps a kernel's features within the contigs that `--per-file` has joined."""

from skcli.errors import UsageError
from skcli.kernels.base import Kernel
from skcli.records.alphabets import LETTERS
from skcli.records.contigs import count_breaks, with_breaks
from skcli.records.records import Records


def contigs_apart(kernel: Kernel, records: Records, alphabet: str = "auto") -> Records:
    """The records with as wide a break between contigs as the kernel needs, or its refusal."""
    if not count_breaks(records):
        return records
    if alphabet not in ("auto", *LETTERS):
        raise UsageError(f"--per-file joins only DNA or protein sequences, not {alphabet}.")
    return with_breaks(records, kernel.contig_spacer())
