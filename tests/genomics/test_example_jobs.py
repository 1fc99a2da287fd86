"""The options around intervals, on the manual's synthetic genome."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import skcli

pytest.importorskip("pysam")

EXAMPLES = Path(__file__).parents[2] / "examples" / "genomics"
BACKGROUND = ["background", "peaks.narrowPeak", "--genome", "genome.fa", "--width", 40]


@pytest.fixture(autouse=True)
def example(cli):
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)


def intervals(name):
    rows = [line.split("\t") for line in Path(name).read_text().splitlines()]
    return [(row[0], int(row[1]), int(row[2])) for row in rows]


def test_a_background_of_twice_the_peaks_stays_out_of_what_is_excluded(cli):
    Path("avoid.bed").write_text("chr1\t0\t5000\n")
    options = [*BACKGROUND, "--ratio", 2, "--exclude", "avoid.bed"]
    cli(*options, "-o", "negatives.bed")
    drawn = intervals("negatives.bed")
    assert len(drawn) == 2 * len(intervals("peaks.narrowPeak"))
    assert not [one for one in drawn if one[0] == "chr1" and one[1] < 5000]

    cli(*options, "-o", "negatives.fasta")
    genome = skcli.read("genome.fa")
    text = dict(zip(genome.ids, genome.data.strings, strict=True))
    expected = [text[chrom][start:end].upper() for chrom, start, end in drawn]
    assert [one.upper() for one in skcli.read("negatives.fasta").data.strings] == expected


def test_a_config_reads_intervals_and_notices_a_changed_genome(cli):
    Path("config.yaml").write_text(
        "output: out\nevaluate: false\nplots: false\nkernels: {algo: spectrum, k: 3}\n"
        "datasets: {peaks: {input: peaks.narrowPeak, genome: genome.fa, width: 40}}\n"
    )

    def is_current():
        cli("run", "config.yaml")
        peaks = skcli.read("peaks.narrowPeak", genome="genome.fa", width=40)
        (matrix,) = Path("out").glob("*.h5")
        return np.array_equal(skcli.load(matrix).K, skcli.gram(peaks, algo="spectrum", k=3))

    assert is_current()
    Path("genome.fa").write_text(Path("genome.fa").read_text().replace("GA", "GC"))
    assert is_current()
