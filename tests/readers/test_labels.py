import re

import pytest

import skcli
from skcli.files.attachment import Attachment
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_rows_and_columns

FASTA = Attachment("pos.fa", b">a fold=1\nAC\n>b fold=2\nGT\n>c fold=1\nTT\n")


def labels(text, records=FASTA, **options):
    return skcli.read(records, labels=Attachment("labels", text.encode()), **options).labels


@pytest.mark.parametrize(
    "text",
    [
        "1\n2\n1\n",
        "1\r\n\r\n2\r\n1",
        "Label\n1\n2\n1\n",
        "fold\n1\n2\n1\n",
        "c\t1\na\t1\nb\t2\n",
        "c 1\na 1\nb 2\n",
        "1,c\n1,a\n2,b\n",
        "My labels\nID;Class;note\nc;1;x\na;1;x\nb;2;x\n",
        "protein,fold\nc,1\na,1\nb,2\n",
        "id,label\nc,1\na,1\nb,2\na,1\n",
        "id label\nc 1\na 1\nb 2\n",
        '"id" "fold"\n"1" "c" 1\n"2" "a" 1\n"3" "b" 2\n',
        '"label"\n"c"\t1\n"a"\t1\n"b"\t2\n',
        '"","x"\n"1",1\n"2",2\n"3",1\n',
        ",0\n0,1\n1,2\n2,1\n",
        "note,label\nx,1\nx,2\nx,1\n",
    ],
)
def test_label_files(text):
    assert labels(text) == ["1", "2", "1"]


def test_a_first_label_that_differs_from_the_rest_is_no_header():
    assert labels("target\ndecoy\ndecoy\n") == ["target", "decoy", "decoy"]
    assert labels("none\n1\n2\n", raw_labels=True) == ["none", "1", "2"]
    assert labels("a,none\nb,1\nc,2\n", raw_labels=True) == ["none", "1", "2"]


def test_labels_that_start_with_a_column_name_stay_whole():
    assert labels("class A\nclass B\nclass A\n") == ["class A", "class B", "class A"]


def test_label_column_and_file_names_as_ids():
    clips = Attachment("clips", b"a\t1 2\nb\t2 3\n")
    table = "file\tdigit\tspeaker\nb.wav\t1\tx\na.wav\t0\ty\n"
    assert labels(table, clips, label_column="speaker") == ["y", "x"]
    with pytest.warns(skcli.SkcliWarning, match='labels from column "digit"'):
        assert labels(table, clips) == ["0", "1"]


def test_ids_without_a_record_get_a_warning():
    with pytest.warns(skcli.SkcliWarning, match="no record for 1 id: z"):
        assert labels("id,label\na,1\nb,2\nc,1\nz,9\n") == ["1", "2", "1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\n", "has 2 labels for 3 records: none for c"),
        ("1\n2\n3\n4\n", "the extra ones start on line 4"),
        ("id,label\na,1\nx,2\ny,1\n", "has no label for 2 records: b, c"),
        ("x,1\ny,2\nz,1\n", "has no label for 3 records: a, b, c"),
        ("protein,fold\nx,1\ny,2\nz,1\n", "has no label for 3 records: a, b, c"),
        ("id,label\na,1\nb,2\nc,1\na,2\n", 'line 5: "a" has another label on line 2'),
        (",protein,label\n0,x,1\n1,y,2\n2,z,1\n", "has no label for 3 records: a, b, c"),
        ("id\nb\na\nc\n", "has no column of labels"),
        ("", "has no labels"),
    ],
)
def test_labels_that_do_not_match(text, message):
    with pytest.raises(skcli.InputError, match=re.escape(message)):
        labels(text)


def test_labels_from_headers_and_file_names():
    assert skcli.read(FASTA, label_pattern=r"fold=(\d)").labels == ["1", "2", "1"]
    negatives = Attachment("some/neg.fa", b">d\nAA\n")
    assert skcli.read(FASTA, negatives, label_by_file=True).labels == ["pos"] * 3 + ["neg"]
    with pytest.raises(skcli.InputError, match="matches nothing in 1 header: b"):
        skcli.read(FASTA, label_pattern="fold=(1)")
    for options in [{"label_pattern": "fold"}, {"label_pattern": "("}, {"label_column": "x"}]:
        with pytest.raises(skcli.UsageError):
            skcli.read(FASTA, **options)


def test_columns_share_a_table_of_labels_but_not_a_list():
    test = Attachment("test.fa", b">d\nAA\n")
    table = ReadOptions(labels=Attachment("labels", b"a,1\nb,2\nc,1\nd,3\n"))
    rows, columns = read_rows_and_columns([test], [FASTA], table)
    assert (rows.labels, columns.labels) == (["3"], ["1", "2", "1"])
    listed = ReadOptions(labels=Attachment("labels", b"3\n"))
    assert read_rows_and_columns([test], [FASTA], listed)[1].labels is None
    own = Attachment("own", b"x\ny\nz\n")
    assert read_rows_and_columns([test], [FASTA], listed, own)[1].labels == ["x", "y", "z"]


def test_real_labels(data):
    music = skcli.read(
        data / "music-genre/music.genre.txt.gz", labels=data / "music-genre/music.genre.lab"
    )
    assert music.labels == [str(1 + i // 100) for i in range(1000)]
    folder = data / "ding-dubchak"
    proteins = skcli.read(folder / "test.fasta", labels=folder / "labels.tsv", label_column="fold")
    assert proteins.labels == [header.split("fold=")[1] for header in proteins.headers]
