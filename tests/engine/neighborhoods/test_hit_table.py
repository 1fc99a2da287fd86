import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.files.attachment import Attachment
from tests.oracles import kmer as oracle

RECORDS = {"q1": "MKVLEWQR", "sp|P12345|Q2_HUMAN": "WQRHHPYM", "q3": "PYMKVDDE"}
UNLABELED = {"q1": "MKVLEWQR", "tr|A0A001|A_YEAST": "KVLEPYM", "NP_1.2": "HHPYDDE", "c": "DDEWQ"}
POOLS = [["MKVLEWQR", "KVLEPYM", "DDEWQ"], ["WQRHHPYM", "HHPYDDE", "MKVLEWQR"], ["PYMKVDDE"]]
SCORES = "\t98.5\t8\t0\t0\t1\t8\t1\t8\t1e-05\t20.4\n"
# With a hit of a record on itself, a second alignment to one subject, and a hit on itself by a
# record that the unlabelled file lacks.
PAIRS = [
    ("q1", "q1"),
    ("q1", "tr|A0A001|A_YEAST"),
    ("q1", "c"),
    ("q1", "tr|A0A001|A_YEAST"),
    ("sp|P12345|Q2_HUMAN", "NP_1.2"),
    ("sp|P12345|Q2_HUMAN", "q1"),
    ("q3", "q3"),
]
BLAST_6 = "".join(f"{query}\t{subject}{SCORES}" for query, subject in PAIRS)
BLAST_7 = (
    "# BLASTP 2.15.0+\n# Query: q1 a protein\n# Database: db\n"
    "# Fields: query acc.ver, subject acc.ver, % identity\n# 4 hits found\n"
    f"{BLAST_6}# BLAST processed 3 queries\n"
)
ACCESSIONS = BLAST_6.replace("sp|P12345|Q2_HUMAN", "P12345").replace("tr|A0A001|A_YEAST", "A0A001")
TABLES = {
    "blast-6": BLAST_6.encode(),
    "blast-7": BLAST_7.encode(),
    "blast-10": BLAST_6.replace("\t", ",").encode(),
    "psi-blast": f"{BLAST_6}\nSearch has CONVERGED!\n{BLAST_6}".encode(),
    "parsed-ids": BLAST_6.replace("NP_1.2", "ref|NP_1.2|").replace("\tc\t", "\tlcl|c\t").encode(),
    "mmseqs": ACCESSIONS.encode(),
    "mmseqs-header": f"query\ttarget\tfident\n{ACCESSIONS}".encode(),
    "gzip": gzip.compress(BLAST_6.encode()),
    "spaces": BLAST_6.replace("\t", "  ").encode(),
    "utf-16": BLAST_6.replace("\n", "\r\n").encode("utf-16"),
    "spreadsheet": (
        "\ufeffHits, première passe;\n;\nQuery ID;Subject ID\n"
        + "".join(f'"{query}";"{subject}"\n;\n' for query, subject in PAIRS)
    ).encode(),
}


def fasta(records):
    text = "".join(f">{name} some protein\n{sequence}\n" for name, sequence in records)
    return Attachment("db.fa", text.encode())


def gram(table, records=None, against=None, unlabeled=None):
    return skcli.gram(
        skcli.read(fasta(RECORDS.items())) if records is None else records,
        against,
        algo="gapped",
        g=3,
        k=2,
        normalize=False,
        unlabeled=fasta(unlabeled or UNLABELED.items()),
        neighbors=Attachment("hits.tsv", table.encode() if isinstance(table, str) else table),
    )


def expected(pools):
    def kernel(x, y):
        return oracle.dot(oracle.gapped(x, 3, 2, "X"), oracle.gapped(y, 3, 2, "X"))

    return oracle.matrix(oracle.pooled(kernel), pools)


@pytest.mark.parametrize("name", TABLES)
def test_tables_as_they_are_written(name):
    with pytest.warns(skcli.SkcliWarning) as caught:
        np.testing.assert_array_equal(gram(TABLES[name]), expected(POOLS))
    assert [str(one.message) for one in caught] == ["no neighbours for 1 record: q3."]


@pytest.mark.parametrize(
    ("name", "written"),
    [("pdb|1A05|A", "1A05_A"), ("pdb|1A05|A", "1A05"), ("gi|504|ref|XP_2.2|", "XP_2.2")],
)
def test_ids_as_the_tools_shorten_them(name, written):
    ours = gram(f"q1\t{written}\n", unlabeled=[(name, "DDEWQ")])
    np.testing.assert_array_equal(ours, gram("q1\tc\n"))


def test_against_is_a_block_of_the_joint_matrix():
    records = skcli.read(fasta(RECORDS.items()))
    np.testing.assert_array_equal(gram(BLAST_6, records[:1], records[1:]), expected(POOLS)[:1, 1:])


@pytest.mark.parametrize("table", ["", "# BLASTP 2.15.0+\n# 0 hits found\n"])
def test_a_search_without_hits(table):
    with pytest.warns(skcli.SkcliWarning, match="no neighbours for 3 records"):
        np.testing.assert_array_equal(gram(table), expected([[x] for x in RECORDS.values()]))


def test_rows_of_other_records_are_reported():
    with pytest.warns(skcli.SkcliWarning, match="rows of 1 id that no record has: q9"):
        np.testing.assert_array_equal(gram(f"q9\tzz\n{BLAST_6}"), expected(POOLS))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("q1\tc\nq1\tzz\nq3\tyy\n", "hits.tsv, line 2: db.fa lacks 2 neighbours .*: zz, yy"),
        ("c\tq1\n", r"no id in its first column \(c\) is that of a record \(q1, "),
        ("q1\tc\nq3\nq3\tc\n", "line 2: expected a record's id and a neighbour's"),
        ("q1\n", "line 1: expected a record's id"),
        (">q1\nMKV\n", "is FASTA, not a table"),
        ("BLASTP 2.15.0+\n\nQuery= q1\n", "Use -outfmt 6"),
        (b"\0\1\2\3", "binary"),
    ],
)
def test_bad_tables(table, message):
    with pytest.raises(skcli.InputError, match=message):
        gram(table)


def test_duplicate_ids_matter_only_if_the_sequences_differ():
    np.testing.assert_array_equal(gram(BLAST_6, unlabeled=[*UNLABELED.items()] * 2), gram(BLAST_6))
    with pytest.raises(skcli.InputError, match=r'"c" is ambiguous: db.fa has 2 records'):
        gram(BLAST_6, unlabeled=[*UNLABELED.items(), ("c", "MMMM")])


@given(st.lists(st.sampled_from(["q1", "c", "|", "gi", "\t", ",", " ", '"', "\n", "#", "é"])))
def test_any_text_gives_a_matrix_or_a_clear_error(pieces):
    try:
        assert np.isfinite(gram("".join(pieces))).all()
    except skcli.InputError as error:
        assert error.source == "hits.tsv"
