"""Most of the records decide; one that does not fit is mended, or named."""

import csv
import io
import random
import re
import warnings

import numpy as np
import pytest

import skcli
from skcli.files.attachment import Attachment
from skcli.records.dataset import assemble

PEPTIDES = ["MKVLAAGIW", "SQPYHDEICF", "NRTMKWWA", "GGHLVKDEYS", "AYCDMKLPQ", "TTVFRENHG"]
DNA = ["GATTACAGAT", "CCGATAGCTA", "TTAGGCATCG", "ACGTTGCAAC", "GGGATCCCTA", "CATCATGGTA"]


def read(text, name="sample.csv", **options):
    return skcli.read(Attachment(name, text.encode()), **options)


def table(rows, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue()


def with_cell(cell, clean=PEPTIDES):
    cells = [*clean[:2], cell, *clean[3:]]
    return table([("id", "sequence"), *((f"r{i}", one) for i, one in enumerate(cells))])


def matrix(records):
    return skcli.gram(records, algo="mismatch", k=3, m=1, threads=1)


@pytest.mark.parametrize(
    "cell", ["nrtmkwwa", "NRTM KWWA", "NRTM\nKWWA", "N R T M K W W A", "NRTmKWWA"]
)
def test_case_and_white_space_are_mended(cell):
    assert (matrix(read(with_cell(cell))) == matrix(PEPTIDES)).all()
    assert (matrix([*PEPTIDES[:2], cell, *PEPTIDES[3:]]) == matrix(PEPTIDES)).all()


@pytest.mark.parametrize("clean", [PEPTIDES, DNA])
@pytest.mark.parametrize(
    "cell",
    [
        "#N/A",
        "NA",
        "nan",
        "None",
        "-",
        "0",
        "NRTM(ox)KW",
        "not sequenced",
        "Pending",
        "AC1GT",
        "MKVLAW neg",
    ],
)
def test_other_cells_are_named(cell, clean):
    with pytest.raises(skcli.InputError, match=f'line 4: r2: "{re.escape(cell)}" is not a'):
        read(with_cell(cell, clean))
    with pytest.raises(skcli.InputError, match=f'record 3: "{re.escape(cell)}" is not a'):
        matrix([*clean[:2], cell, *clean[3:]])
    assert read(with_cell(cell, clean), alphabet="chars").data.strings[2] == cell


def test_one_long_record_does_not_decide():
    fasta = "".join(f">r{i}\n{one}\n" for i, one in enumerate([*PEPTIDES, "ACGT" * 500]))
    assert assemble(read(fasta, "x.fa")).alphabet.name == "protein"
    fasta = "".join(f">r{i}\n{one}\n" for i, one in enumerate([*DNA, "MKVLEQ" * 50]))
    with pytest.raises(skcli.InputError, match=r"line 13: r6: .* reads as protein"):
        read(fasta, "x.fa")


def test_few_sequences_among_many_gaps():
    records = read("sequence\n#N/A\nMKVLAAGIW\n" + "#N/A\n" * 2000, skip_bad=True)
    assert records.data.strings == ["MKVLAAGIW"]


def test_a_word_among_tokens():
    with pytest.raises(skcli.InputError, match='line 4: c: "#N/A" is not a list of whole numbers'):
        read("id,tokens\na,1 2 3\nb,2 3 4\nc,#N/A\nd,4 4\n")


@pytest.mark.parametrize(
    "texts",
    [
        ["the cat sat", "a tag", "on the mat"],
        ["cat", "tag", "dog", "bird", "act"],
        ["STOCKS FALL ON NEWS", "BANK CUTS RATES", "OIL UP"],
        ["CCO", "CCN", "CC(=O)O", "c1ccccc1"],
        ["London", "Paris", "Rome"],
    ],
)
def test_text_stays_text(texts):
    records = read("\n".join(texts), "x.txt", format="lines")
    assert records.data.strings == texts
    assert assemble(records).alphabet.name == "chars"


def test_a_split_vote_is_said_aloud():
    with pytest.warns(skcli.SkcliWarning, match="many records look like DNA or protein"):
        matrix([*PEPTIDES[:3], *(f"{one}(ox)" for one in PEPTIDES[3:])])


def test_dipeptides_may_be_na():
    assert assemble(read("sequence\nNA\nMK\nLE\n")).data.sizes().tolist() == [2, 2, 2]


@pytest.mark.parametrize("name", ["x.txt", "x.csv"])
@pytest.mark.parametrize(
    "heading", ["CDR3", "epitope", "junction_aa", "My binders", "antigen", "EPITOPE"]
)
def test_a_heading_above_bare_sequences(heading, name):
    with pytest.warns(skcli.SkcliWarning, match=f'"{heading}" as a heading'):
        assert read("\n".join([heading, *PEPTIDES]), name).data.strings == PEPTIDES


def test_a_first_record_is_no_heading():
    assert len(read("\n".join(["PEPTIDE", *PEPTIDES]), "x.txt")) == 7
    with pytest.raises(skcli.InputError, match="line 1"):
        read("\n".join(["MKVLAAM(ox)GIW", *PEPTIDES]), "x.txt")


def test_a_repeated_header():
    half = "id,sequence,label\n{}1,ACGT,x\n"
    with pytest.warns(skcli.SkcliWarning, match="line 3: skipped a repeat of the header"):
        records = read(half.format("a") + "\ufeff" + half.format("b"))
    assert (records.ids, records.labels) == (["a1", "b1"], ["x", "x"])
    with pytest.raises(skcli.InputError, match="line 3: repeats the header, with the columns in"):
        read(half.format("a") + "label,sequence,id\nx,ACGT,b1\n")


@pytest.mark.parametrize("clean", [PEPTIDES, DNA])
@pytest.mark.parametrize("labels", ["0 1 0 1 0 1", "pos neg pos neg pos neg", ".1 .2 .3 .4 .5 .6"])
def test_a_label_after_a_space(clean, labels):
    records = read("\n".join(map(" ".join, zip(clean, labels.split(), strict=True))), "x.txt")
    assert (records.data.strings, records.labels) == (clean, labels.split())


def test_blocks_of_ten_are_no_columns():
    lines = [f"{one} {other}" for one, other in zip(DNA, DNA[::-1], strict=True)]
    assert read("\n".join(lines), "x.txt").data.strings == lines


@pytest.mark.parametrize("notice", ["Sequence unavailable", "None", "No UTR is annotated here"])
def test_a_notice_in_fasta_is_an_empty_record(notice):
    with pytest.warns(skcli.SkcliWarning, match=f'"{notice}" is no sequence'):
        records = read(f">a\nMKVLAAGIW\n>b\n{notice}\n>c\nSQPYHDEICF\n", "x.fa")
    assert records.data.strings == ["MKVLAAGIW", "", "SQPYHDEICF"]


def test_other_words_in_fasta_are_an_error():
    with pytest.raises(skcli.InputError, match=r"line 3: .* reads as words"):
        read(">a\nMKVLAAGIW\nputative outer protein\n", "x.fa")


def test_two_columns_of_sequences():
    constant = table([("beta", "peptide"), *((one, "GILGFVFTL") for one in PEPTIDES)])
    with pytest.raises(skcli.InputError, match="Give --column: beta, peptide"):
        read(constant)
    assert read(constant, column="beta").data.strings == PEPTIDES
    with pytest.warns(skcli.SkcliWarning, match='"beta" holds sequences too'):
        read(table([("beta", "peptide"), *zip(PEPTIDES, PEPTIDES[::-1], strict=True)]))


@pytest.mark.parametrize("name", ["Compound ChEMBL ID", "gene_id", "PubChem CID", "geneId"])
def test_columns_named_like_ids(name):
    assert read(f"valid,{name},sequence\ny,a,ACGT\nn,b,GGTT\n").ids == ["a", "b"]


SPOILT = [
    *("", "#N/A", "NA", "nan", "NULL", "?", "0", "1.5", "n.d.", "see notes", "missing", "é", '"'),
    *(
        "a,b",
        "a;b",
        "a\tb",
        "x\ny",
        "sequence",
        "label",
        "id",
        "target",
        "=A1",
        "MKV(ox)L",
        "1 2 3",
    ),
    *("N" * 400, "MKVLEQ" * 80, "lorem ipsum dolor " * 30, "deleted", "# note"),
]


@pytest.mark.parametrize("seed", range(8))
def test_spoiling_one_cell_never_silently_changes_the_other_records(seed):
    rng, compared = random.Random(seed), 0
    for _ in range(60):
        letters = rng.choice(["ACGT", "ACDEFGHIKLMNPQRSTVWY"])
        count = rng.randint(5, 12)
        clean = ["".join(rng.choices(letters, k=rng.randint(9, 30))) for _ in range(count)]
        labels = rng.choice([("0", "1"), ("pos", "neg")])
        rows = [[f"r{i}", one, labels[i % 2]] for i, one in enumerate(clean)]
        row, column = rng.randrange(count), rng.choice([0, 1, 1, 1, 2])
        old = rows[row][column]
        rows[row][column] = rng.choice([*SPOILT, old.lower(), f"{old[:3]} {old[3:]}", f"{old}?"])
        text = table([["id", "sequence", "label"]] * rng.randint(0, 1) + rows, rng.choice(",;\t"))
        with warnings.catch_warnings(action="ignore"):
            try:
                records = read(text, skip_bad=rng.random() < 0.5)
                found = matrix(records)
            except skcli.InputError:
                continue
        assert len(records) + len(records.origins[0].skipped) == count, text
        others = [i for i in range(count) if i != row]
        at = others if len(records) == count else list(range(count - 1))
        assert (found[np.ix_(at, at)] == matrix(clean)[np.ix_(others, others)]).all(), text
        compared += 1
    assert compared > 30


@pytest.mark.parametrize(
    ("texts", "alphabet"),
    [
        ([one.lower() for one in PEPTIDES], "protein"),
        (
            [
                "children",
                "weather",
                "landscape",
                "splendid",
                "marketing",
                "festival",
                "somewhere",
                "building",
            ],
            "chars",
        ),
    ],
)
def test_short_peptides_in_lower_case_are_told_from_words(texts, alphabet):
    assert assemble(read("\n".join(texts), "sample.txt")).alphabet.name == alphabet
