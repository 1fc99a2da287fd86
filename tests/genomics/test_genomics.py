import gzip
import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import skcli
from skcli.genomics.matched_background import background
from skcli.genomics.variant_effects import variants

pysam = pytest.importorskip("pysam")
pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")
TEXT = "".join(random.Random(0).choices("ACGT", k=3000))
HEAD = "##fileformat=VCFv4.2\n##contig=<ID=1>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"


@pytest.fixture(autouse=True)
def genome(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.fa").write_text(f">chr1\n{TEXT}\n")


@pytest.fixture(scope="module")
def model():
    records = [TEXT[at : at + 30] for at in range(0, 600, 30)]
    return skcli.train(records, labels=[0, 1] * 10, algo="spectrum", k=4)


def write_calls(*sites):
    Path("c.vcf").write_text(HEAD + "".join(f"1\t{p}\t.\t{r}\t{a}\t.\t.\t.\n" for p, r, a in sites))


@pytest.mark.parametrize("name", ["g.fa", "bgzip.fa.gz", "gzip.fa.gz"])
def test_intervals(name):
    pysam.tabix_compress("g.fa", "bgzip.fa.gz")
    Path("gzip.fa.gz").write_bytes(gzip.compress(Path("g.fa").read_bytes()))
    Path("p.bed").write_text("track x\n1\t0\t9\t.\t0\t.\t1\t1\t1\t1\nchr1\t20\t30\tb\t0\t-\n")
    found = skcli.read("p.bed", genome=name)
    assert found.ids == ["1:0-9", "b"]
    minus = TEXT[20:30][::-1].translate(str.maketrans("ACGT", "TGCA"))
    assert list(found.data.strings) == [TEXT[:9], minus]
    assert skcli.read("p.bed", genome=name, width=6).data.strings[0] == "NN" + TEXT[:4]


def test_faulty_intervals_and_the_genome_as_output(cli):
    Path("p.bed").write_text("chr1\t0\t9\nchr1\t5\t3001\nchr9\t1\t5\n")
    with pytest.raises(skcli.InputError, match=r"line 2.*build"):
        skcli.read("p.bed", genome="g.fa")
    assert len(skcli.read("p.bed", genome="g.fa", skip_bad=True)) == 1
    words = "kernel --algo spectrum -k 2 p.bed --genome g.fa -o g.fa --force"
    assert "never replaced" in cli(*words.split(), status=2).stderr


def test_alleles_equal_whole_sequences_scored_apart(model):
    sites = [(101, TEXT[100], "ACGT"[TEXT[100] == "A"]), (201, TEXT[200:204], TEXT[200])]
    sites += [(1, TEXT[0], TEXT[0] + "GG"), (3000, TEXT[-1], "ACGT"[TEXT[-1] == "A"])]
    write_calls(*sites, (9, TEXT[8], "<DEL>,*,N"))
    found = variants(model, "c.vcf", genome="g.fa", window=21)

    def total(text):
        return model.predict([text[at : at + 4] for at in range(len(text) - 3)]).scores.sum()

    changed = [TEXT[: p - 1] + a + TEXT[p - 1 + len(r) :] for p, r, a in sites]
    expected = [total(text) - total(TEXT) for text in changed]
    np.testing.assert_allclose(found.delta_svm, expected + [np.nan] * 3, atol=1e-9)
    scores = model.predict([TEXT[90:111], changed[0][90:111]]).scores[:, 0]
    np.testing.assert_allclose([found.ref_score[0], found.alt_score[0]], scores)
    # For a symbolic allele pysam would write an END that the header lacks.
    write_calls(*sites)
    with (
        pysam.VariantFile("c.vcf") as text,
        pysam.VariantFile("c.bcf", "wb", header=text.header) as bcf,
    ):
        for site in text:
            bcf.write(site)
    binary = variants(model, "c.bcf", genome="g.fa", window=21)
    np.testing.assert_allclose(binary.delta, found.delta[: len(sites)], atol=1e-12)


@pytest.mark.parametrize("skip_bad", [False, True])
def test_another_build_is_refused(model, skip_bad):
    write_calls(*((at, TEXT[at], "A") for at in range(1, 99)))
    with pytest.raises(skcli.InputError, match="build"):
        variants(model, "c.vcf", genome="g.fa", skip_bad=skip_bad)


@pytest.mark.parametrize("name", ["t0", "t1", "t2", "t3", "t4", "t5", "t0d4"])
def test_delta_svm_is_the_original_script_s(data, name):
    folder = data / "lsgkm-golden"
    found = variants(folder / f"{name}.model.txt", folder / "ref.fa", alt=folder / "alt.fa")
    expected = np.loadtxt(folder / f"{name}.deltasvm.txt", usecols=1)
    np.testing.assert_allclose(found.delta_svm, expected, atol=5e-5)


def test_background_matches_and_overlaps_nothing():
    peaks = [(at, at + 50) for at in range(0, 3000, 400)]
    Path("p.bed").write_text("".join(f"chr1\t{a}\t{b}\n" for a, b in peaks))
    found = background("p.bed", genome="g.fa")
    spans = list(zip(found.start, found.end, strict=True))
    assert all(one[1] <= other[0] for one, other in pairwise(sorted(peaks + spans)))
    for (a, b), (c, d) in zip(peaks, spans, strict=True):
        assert d - c == 50
        assert abs(sum(TEXT[a:b].count(x) - TEXT[c:d].count(x) for x in "GC")) <= 1
    assert background("p.bed", genome="g.fa").sequences == found.sequences


@pytest.mark.parametrize("compressed", [False, True])
def test_two_chromosomes_of_one_name_are_refused(tmp_path, compressed):
    genome, peaks = tmp_path / "g.fa", tmp_path / "p.bed"
    genome.write_text(">chr1\nACGTACGTAGCT\n>chr1 again\nTTTTTTTTTTTT\n")
    peaks.write_text("chr1\t0\t10\n")
    if compressed:
        pysam.tabix_compress(str(genome), str(genome := tmp_path / "g.fa.gz"))
    with pytest.raises(skcli.SkcliError, match="line 3: each chromosome needs a name"):
        skcli.read(peaks, genome=genome)
