"""The sites of a VCF or BCF file. Genotypes, filters and annotations are not read."""

import os
from collections.abc import Iterator

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.genome import htslib

#: Its line (in BCF, its number), CHROM, POS, ID, REF and ALT, with commas between alleles.
Site = tuple[int, str, int, str, str, str]


def is_bcf(source: Source) -> bool:
    return source.magic.startswith(b"BCF\x02")


def read_sites(source: Source) -> Iterator[Site]:
    if not source.magic and not source.is_folder:
        raise source.error("is empty.")
    return _binary_sites(source) if is_bcf(source) else _text_sites(source)


def _text_sites(source: Source) -> Iterator[Site]:
    # htslib names no line for a fault, and cannot go on after one.
    if source.head.lstrip().startswith(">"):
        raise source.error("is FASTA, not VCF. For paired sequences, use --alt without --genome.")
    for number, line in source.lines():
        if not line or line[0] == "#" or line.isspace():
            continue
        cells = line.split("\t", 5)
        if len(cells) < 5:
            cells = line.split(None, 5)
        if len(cells) >= 5 and cells[1].isdecimal() and len(cells[1]) < 19:
            yield number, cells[0], int(cells[1]), cells[2], cells[3], cells[4]
        else:
            cause = f"expected VCF's CHROM, POS, ID, REF and ALT, found {quoted(line)}."
            source.reject(source.error(cause, number))


def _binary_sites(source: Source) -> Iterator[Site]:
    if source.path is None:
        raise source.error("BCF cannot come from a pipe. Send VCF, as bcftools view does.")
    with htslib("BCF") as pysam:
        try:
            with pysam.VariantFile(os.path.abspath(source.path)) as file:
                for number, one in enumerate(file, 1):
                    alts = ",".join(one.alts or ".")
                    yield number, one.chrom, one.pos, one.id or ".", one.ref, alts
        except (OSError, ValueError) as error:
            raise source.error(f"the BCF is damaged ({error}).") from error
