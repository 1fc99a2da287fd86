"""Alignments, flat files and NEXUS; and the formats that are only named."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

import h5py
import numpy as np
import pytest

import skcli
from skcli.records.alphabets import residues

pytest.importorskip("Bio")

ROWS = {"alpha": "MKV-LAGHTEWQRS", "beta": "MRVQLA--TEWKRS", "gamma": "-KVQIAGHSEWQR-"}
PROTEINS = [row.replace("-", "") for row in ROWS.values()]


def block(start, stop, width=12):
    return "".join(f"{name:{width}}{row[start:stop]}\n" for name, row in ROWS.items())


def flat(template):
    pairs = zip(ROWS, PROTEINS, strict=True)
    return "".join(template.format(id=a, n=len(b), text=f"{b[:10]} {b[10:]}") for a, b in pairs)


NEXUS = "#NEXUS\n[a [nested] note; here]\nBEGIN DATA;\nDIMENSIONS NTAX=3 NCHAR=14;\n"
FILES = {
    "clustal": f"CLUSTAL O(1.2.4) multiple sequence alignment\n\n\n{block(0, 8)}  * :\n\n"
    + block(8, 14).replace("\n", "\t12\n"),
    "stockholm": f"# STOCKHOLM 1.0\n#=GS beta DE fold=b\n{block(0, 8).replace('-', '.')}"
    f"#=GC SS_cons HHH\n\n{block(8, 14)}//\n",
    "phylip": f"3 14\n{block(0, 14)}",
    "phylip interleaved": f" 3 14\n{block(0, 8)}\n" + "".join(f"{r[8:]}\n" for r in ROWS.values()),
    "phylip sequential": "3 14\n" + "".join(f"{a}\n{b[:9]}\n{b[9:]}\n" for a, b in ROWS.items()),
    "phylip dots": f"3 14\n{block(0, 14).replace('MRVQLA', '.R.Q..')}",
    "nexus": f"{NEXUS}FORMAT DATATYPE=PROTEIN GAP=-;\nMATRIX\n{block(0, 14)};\nEND;\n",
    "nexus interleaved": f"{NEXUS}FORMAT DATATYPE=PROTEIN MATCHCHAR=. INTERLEAVE;\nMATRIX\n"
    f"{block(0, 8).replace('MRVQLA', '.R.Q..')}\n{block(8, 14)};\nEND;\n",
    "a3m": "#A3M#\n>ss_pred\nCCHHHH\n>alpha\nMKVlaGHTEWQRS\n>beta\nMRVQLA--TEWKRS\n\0"
    ">gamma\nKVQIAGHSEWQR\n\0",
    "genbank": flat(
        "LOCUS       {id:23} {n} aa            linear   SYN 01-JAN-2020\nDEFINITION  made\n"
        "            up.\nACCESSION   {id}\nFEATURES             Location/Qualifiers\n"
        "     CDS             join(((\nORIGIN\n        1 {text}\n//\n"
    ),
    "embl": flat(
        "ID   {id}; SV 1; linear; DNA; STD; SYN; {n} BP.\nXX\nAC   {id};\nDE   made up\n"
        "SQ   Sequence {n} BP;\n     {text}         {n}\n//\n"
    ),
    "uniprot": flat(
        "ID   X_HUMAN    Reviewed;   {n} AA.\nAC   {id}; Q1;\nDE   RecName: Full=Made up;\n"
        "SQ   SEQUENCE   {n} AA;  1 MW;  0 CRC64;\n     {text}\n//\n"
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="input", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return skcli.read(tmp_path / name, **options)

    return read


def letters(records):
    return [residues(text).decode().upper() for text in records.data.strings]


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_records(read, name):
    for text in (FILES[name], "\n" + FILES[name].replace("\n", " \r\n").replace("\0", "")):
        records = read(text)
        assert records.origins[0].format == name.split()[0]
        assert [one.removesuffix(".1") for one in records.ids] == list(ROWS)
        assert letters(records) == PROTEINS


@pytest.mark.parametrize("name", [name for name in FILES if name[:3] not in ("nex", "a3m")])
def test_concatenated_files_are_read_whole(read, name):
    assert letters(read(FILES[name] * 2)) == PROTEINS * 2


@pytest.mark.parametrize("name", [name for name in FILES if name != "a3m"])
def test_a_cut_file_is_refused_unless_it_is_a_whole_shorter_one(read, name):
    text = FILES[name]
    first_block = text.find("  * :")
    for size in range(max(1, first_block + 8), len(text) - 4):
        try:
            found = letters(read(text[:size], format=name.split()[0]))
        except skcli.InputError as error:
            assert error.line or "has no" in error.cause
        else:
            assert text[:size].rstrip().endswith("//") and found == PROTEINS[: len(found)]


def test_phylip_names_of_ten_letters_may_touch_their_sequences(read):
    records = read("2 8\nH. sapiensACGT ACGT\nMus       ACGA AC-T\n")
    assert (records.ids, letters(records)) == (["H. sapiens", "Mus"], ["ACGTACGT", "ACGAACT"])


def test_wrapped_phylip_is_not_taken_for_interleaved(read):
    rows = ["ACGTACGTACGTAAAACCCCGGGGTTTT", "TTGTACGTACGTAAAACCCCGGGGTTAA", "G" * 28]
    text = "".join(
        f"Taxon{name}{row[:8]}\n{row[8:]}\n"
        for name, row in zip(("Alpha", "Gamma", "Delta"), rows, strict=True)
    )
    assert letters(read(f"3 28\n{text}")) == rows


def test_characters_that_are_no_residues_need_their_alphabet(read):
    text = "2 4\nfirst  0101\nsecond 0111\n"
    with pytest.raises(skcli.InputError, match=r"line 2.*--alphabet chars"):
        read(text)
    assert read(text, alphabet="chars").data.strings == ["0101", "0111"]


def test_descriptions_can_give_labels(read):
    assert read(FILES["genbank"], label_pattern="made (up)").labels == ["up"] * 3
    assert read(FILES["stockholm"]).headers[1] == "beta fold=b"


@pytest.mark.parametrize("name", ["genbank", "embl", "uniprot"])
@pytest.mark.parametrize(("old", "new"), [("MRVQLA", "MRV"), ("RS\n//\n", "RS\n"), ("12\n//", "")])
def test_one_bad_entry_is_refused_or_skipped(read, name, old, new):
    text = FILES[name].replace(old, new, 1)
    if text != FILES[name]:
        with pytest.raises(skcli.InputError, match=r"line \d"):
            read(text)
        records = read(text, skip_bad=True)
        assert len(records) == 2 and len(records.origins[0].skipped) == 1
        assert set(letters(records)) < set(PROTEINS)


def same_trees(records, *trees):
    K = skcli.gram(records, against=list(trees), algo="subtree")
    return K.shape == (len(trees),) * 2 and np.allclose(np.diag(K), 1)


def test_nexus_trees_take_the_names_of_their_taxa(read):
    taxa = "#NEXUS\nbegin taxa; dimensions ntax=3; taxlabels x y z; end;\n"
    trees = (
        "begin trees;\ntranslate 1 'Homo; sapiens', 2 b, 3 c;\n"
        "tree * one [&lnP=-1] = [&R] ((1[&r=1]:0.1,2)3,3);\ntree 'no 2' = (1,(3,2));\nend;\n"
    )
    records = read(taxa + trees + "begin trees; tree last = (3,(1,2)); end;")
    assert records.ids == ["one", "no_2", "last"]
    assert same_trees(records, "(('Homo; sapiens',b),c);", "('Homo; sapiens',(c,b));", "(z,(x,y));")
    with pytest.raises(skcli.InputError, match=r'line 3: this block has no "end;"'):
        read(taxa + trees.removesuffix("end;\n"))
    broken = taxa + trees.replace(",2)3", ",2")
    with pytest.raises(skcli.InputError, match="line 5: unbalanced"):
        read(broken)
    assert same_trees(read(broken, skip_bad=True), "('Homo; sapiens',(c,b));")


def test_the_kernel_picks_the_block_of_a_nexus_file(cli):
    Path("both.nex").write_text(FILES["nexus"] + "begin trees; tree t = (alpha,beta); end;")
    for algo, count in ((["spectrum", "-k", "2"], 3), (["subtree"], 1)):
        cli("kernel", "--algo", *algo, "both.nex", "-o", "K.h5")
        assert skcli.load("K.h5").shape == (count, count)
    assert (
        "takes graphs" in cli("kernel", "--algo", "path", "both.nex", "-o", "K.h5", status=1).stderr
    )


def tar_archive():
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.fasta"))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "word"),
    [
        ("chr2\t5\t90\nchrX\t7\t80\n", "--genome"),
        ("track name=x\n1\t5\t90\tp\t0\t+\t1.5\t-1\t2\t30\n", "narrowPeak"),
        ("My run\n" + FILES["clustal"], "text above"),
        ("##gff-version 3\n", "GFF"),
        ('1\tsrc\texon\t5\t90\t.\t+\t.\tgene_id "g";\n', "GTF"),
        ("##fileformat=VCFv4.2\n#CHROM\tPOS\n", "VCF"),
        ("@HD\tVN:1.6\nr\t0\tchr1\t5\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "SAM"),
        ("r\t0\tchr1\t5\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "SAM"),
        (b"BAM\1\0\0\0\0", "BAM"),
        ("MODEL 1\nATOM      1  N   MET A   1      11.104  -6.134   6.504  1.00\n", "PDB"),
        ("data_1ABC\n#\n_entry.id 1ABC\n", "mmCIF"),
        ("PileUp\n\n  MSF: 14  Type: P  Check: 1234  ..\n", "MSF"),
        (">P1;alpha\nsome protein\nMKVLAG*\n", "PIR"),
        ("HMMER3/f [3.3]\nNAME  x\n", "HMM"),
        ("# hmmsearch :: search profile(s)\n", "HMMER"),
        ("BLASTP 2.12.0+\n\nQuery= a\n>b\nMKVLAGHTEW\n", "BLAST"),
        ("a\tb\t98.5\t70\t1\t0\t1\t70\t3\t72\t1e-30\t140\n", "--neighbors"),
        (b"PAR1\x15\0\0\0\0", "Parquet"),
        ("\n<!DOCTYPE html>\n<title>404</title>\n", "web page"),
        ("version https://git-lfs.example/spec/v1\n", "git lfs pull"),
        ('<?xml version="1.0"?>\n<phyloxml xmlns="x">\n', "phyloXML"),
        ('{"text": "some words"}\n', "JSON"),
        ("1 0:1 1:1 2:0.5\n", "LIBSVM"),
        ("id\ta\tb\na\t4\t1\nb\t1\t4\n", "matrix of numbers"),
        pytest.param(tar_archive(), "tar archive", id="tar"),
    ],
)
def test_other_formats_are_named(read, content, word):
    with pytest.raises(skcli.InputError, match=word):
        read(content)


@pytest.mark.parametrize(
    ("content", "format"),
    [
        ("HEADERS are words\nATOM is one too\n", "lines"),
        ("CLUSTALS\nMUSCLEK\n", "lines"),
        ("graph theory is fun\nso is [this]\n", "lines"),
        ("0 1 2\n1 2 3\n2 3 4\n", "tokens"),
        ("3 14\n1 5\n", "tokens"),
        ("a\t1\t2\nb\t3\t4\n", "tokens"),
        ("chr1\t5\t17\tGATTACAGATTACAGG\nchr2\t5\t17\tGATTACAGATCACAGG\n", "table"),
        (">P1;alpha\nMKVLAG\n>P1;beta\nMKVLAG\n", "fasta"),
    ],
)
def test_what_only_resembles_them_is_still_read(read, content, format):
    assert read(content).origins[0].format == format


def test_results_and_audio_given_as_input_are_explained(cli):
    Path("a.fa").write_text(">a\nGATTACA\n>b\nGATCACA\n")
    spectrum = ("--algo", "spectrum", "-k", "2", "a.fa")
    cli("kernel", *spectrum, "--no-normalize", "-o", "K.h5")
    cli("features", *spectrum, "-o", "X.npz")
    for name in ("K.npy", "K.tsv", "K.csv"):
        cli("export", "K.h5", "-o", name)
    with h5py.File("other.h5", "w", userblock_size=1024) as file:
        file["x"] = 1
    Path("clips/rock").mkdir(parents=True)
    Path("clips/rock/a.WAV").touch()
    expected = dict.fromkeys(["K.npy", "K.tsv", "K.csv", "X.npz"], "that it was made from")
    expected |= {"K.h5": "is a matrix that skcli wrote", "other.h5": "is an HDF5 file"}
    for name, words in (expected | {"clips": "skcli quantize clips"}).items():
        assert words in cli("kernel", *spectrum, "--against", name, "-o", "B.h5", status=1).stderr


def test_fasta_loads_no_other_reader(tmp_path):
    (tmp_path / "a.fa").write_text(">a\nACGT\n")
    code = "import skcli, sys; skcli.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "a.fa"], text=True)
    rare = ("Bio", "networkx", "skcli.readers.nexus", "skcli.readers.unread_formats")
    assert not {*rare, "skcli.readers.sequences.biopython"} & set(loaded.split())


def test_a_user_block_hides_no_hdf5_file(cli):
    Path("a.fa").write_text(">a\nGATTACA\n>b\nGATCACA\n")
    cli("kernel", "--algo", "spectrum", "-k", "2", "a.fa", "-o", "K.h5")
    Path("block.h5").write_bytes(bytes(512) + Path("K.h5").read_bytes())
    tables = [cli("export", name, "--to", "tsv", "-o", "-").stdout for name in ("K.h5", "block.h5")]
    assert tables[0] == tables[1]
    h5py.File("other.h5", "w", userblock_size=2048).close()
    assert "skcli did not write it" in cli("info", "other.h5", status=1).stderr


def test_labels_in_order_are_not_guessed_past_a_skipped_tree_on_a_shared_line(read, tmp_path):
    (tmp_path / "labels").write_text("x\ny\nz\n")
    options = {"skip_bad": True, "labels": str(tmp_path / "labels")}
    assert read("(a,b);\n(a,(b);\n(c,d);\n", **options).labels == ["x", "z"]
    with pytest.raises(skcli.InputError):
        read("(a,b);(a,(b);(c,d);\n", **options)
