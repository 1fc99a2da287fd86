"""A million variants from a VCF, against only reading it and fetching the sequences."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from scripts.bench.harness import Row, data_path, once, within
from scripts.bench.suites.genomes import write_genome

VARIANTS, GENOME_LENGTH = 1_000_000, 50_000_000
_READING = """
import sys, pysam
genome, window = pysam.FastaFile(sys.argv[2]), int(sys.argv[3])
for site in pysam.VariantFile(sys.argv[1]):
    start = site.start - window // 2
    site.id, site.ref, site.alts, genome.fetch(site.chrom, start, start + window)
"""


def write_calls(path: Path, genome: Path, count: int) -> Path:
    header, _, lines = genome.read_text().partition("\n")
    chrom, text = header[1:], lines.replace("\n", "")
    places = np.sort(np.random.default_rng(0).integers(1000, len(text) - 1000, count)).tolist()
    other = dict(zip("ACGT", "GTAC", strict=True))
    with path.open("w") as stream:
        stream.write(f"##fileformat=VCFv4.2\n##contig=<ID={chrom}>\n")
        stream.write("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
        for at in places:
            stream.write(f"{chrom}\t{at + 1}\trs{at}\t{text[at]}\t{other[text[at]]}\t.\t.\t.\n")
    return path


def million_variants() -> Iterator[Row]:
    import pysam

    def seconds(*arguments: object) -> float:
        command = [sys.executable, *map(str, arguments)]
        return once(partial(subprocess.run, command, check=True)).seconds

    model = data_path("gkm-nanog/lsgkm_defaultsettings_t2.model.txt.gz")
    with tempfile.TemporaryDirectory() as folder:
        genome = write_genome(Path(folder, "genome.fa"), GENOME_LENGTH, 0)
        calls = write_calls(Path(folder, "calls.vcf"), genome, VARIANTS)
        pysam.FastaFile(str(genome)).close()
        output = Path(folder, "effects.tsv")
        for window in (200, 51):
            flags = "--genome", genome, "--window", window, "--threads", 1, "-q", "-o", output
            ours = seconds("-m", "skcli", "variants", model, calls, *flags)
            assert output.read_bytes().count(b"\n") == VARIANTS + 1
            theirs = seconds("-c", _READING, calls, genome, window)
            work = f"variants --window {window}, {VARIANTS:,} substitutions, whole process"
            yield within(work, ours, theirs, "reading and fetching with pysam", 5)


BENCHMARKS = [million_variants]
