import csv
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.files.attachment import Attachment


def read(text, name="sample.csv", **options):
    return skcli.read(Attachment(name, text.encode()), **options)


def columns(records):
    return records.ids, records.data.strings, records.labels


@pytest.mark.parametrize("name", ["sample.csv", "sample"])
@pytest.mark.parametrize(
    "text",
    [
        "id,sequence,label\na,ACGT,x\nb,GG,y\n",
        "ID;Sequence;LABEL\na;ACGT;x\nb;GG;y\n",
        "Label\tId\tSeq\nx\ta\tACGT\ny\tb\tGG\n",
        '"id","sequence","label"\n"a","ACGT","x"\n"b","GG","y"\n',
        '"id"\t"sequence"\t"label"\n"a"\t"ACGT"\t"x"\n"b"\t"GG"\t"y"\n',
        "id, sequence, label \na, ACGT, x\nb, GG, y\n",
        "My samples\n\nid,sequence,label\na,ACGT,x\nb,GG,y\n",
        "My samples, 2024\nid,sequence,label\na,ACGT,x\nb,GG,y\n",
        "My samples,,\n,,\nid,sequence,label\na,ACGT,x\n,,\nb,GG,y\n,,\n",
        "# made: 2020\n# by: us,,\n#id,sequence,label\na,ACGT,x\nb,GG,y\n",
        "sep=;\nid;sequence;label\na;ACGT;x\nb;GG;y\n",
        ",id,sequence,label\n0,a,ACGT,x\n1,b,GG,y\n",
        ",sequence,label\na,ACGT,x\nb,GG,y\n",
        '"sequence"\t"label"\n"a"\t"ACGT"\t"x"\n"b"\t"GG"\t"y"\n',
        '"id" "sequence" "label"\n"1" "a" "ACGT" "x"\n"2" "b" "GG" "y"\n',
        "id  sequence label\na   ACGT     x\nb   GG       y\n",
        "| id | sequence | label |\n|---|:---|---|\n| a | ACGT | x |\n| b | GG | y |\n",
        "id,sequence,label,\na,ACGT,x,\nb,GG,y,\n",
        'id,sequence,label,note\na,ACGT,x,"one, two\nthree"\nb,GG,y\n',
    ],
)
def test_tables_as_people_save_them(name, text):
    assert columns(read(text, name)) == (["a", "b"], ["ACGT", "GG"], ["x", "y"])


def test_columns_by_name_or_number():
    text = "who,left,right,kind\na,AC,GT,x\nb,CC,TT,y\n"
    expected = (["a", "b"], ["GT", "TT"], ["x", "y"])
    assert columns(read(text, column="Right", id_column="who", label_column=4)) == expected
    assert (
        columns(read("a,AC,GT,x\nb,CC,TT,y\n", column=3, id_column=1, label_column=4)) == expected
    )


def test_without_a_header_repeats_are_labels_and_distinct_values_are_ids():
    labelled = read("HUM\tWho is it ?\nHUM\tWho was ?\nLOC\tWhere , then ?\n", "q.tsv")
    assert (labelled.ids, labelled.labels) == (["1", "2", "3"], ["HUM", "HUM", "LOC"])
    assert columns(read("first\tACG\nsecond\tGGTT\n", "q")) == (
        ["first", "second"],
        ["ACG", "GGTT"],
        None,
    )


def test_csv_without_a_header_or_an_extension():
    assert columns(read("a,1 2 3\nb,4 5 6\n", "piped")) == (["a", "b"], ["1 2 3", "4 5 6"], None)


def test_quotes_in_unquoted_tsv_are_text():
    texts = ['"Yes" he said', '"Open', 'closed"', '"whole"']
    text = "id\ttext\n" + "".join(f"r{i}\t{line}\n" for i, line in enumerate(texts))
    assert read(text, "news.tsv").data.strings == texts


def test_texts_with_equally_many_words_are_not_a_table():
    for texts in (["name that tune", "play it again"], ['"a" "b"', '"c" "d"']):
        assert read("\n".join(texts), "titles.txt").data.strings == texts


def test_one_column_and_empty_cells():
    assert read("Sequence\nACGT\nGG\n").data.strings == ["ACGT", "GG"]
    assert read("id,sequence\na,\nb,GG\n").data.strings == ["", "GG"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,text\na,one, two\nb,x\nc,y\n", {}, "line 2: has 3 cells"),
        ('id,text\na,x\nb,"open\nc,y\n', {}, "line 3: a quoted cell is not closed"),
        ("id\tseq\n1\ta\tAC\n2\tb\tGT\n", {}, "R's row names"),
        ("id,left,right\na,AC,GT\n", {}, "which column holds the records"),
        ("id,sequence\na,AC\n", {"column": "sequnce"}, 'Did you mean "sequence"'),
        ("id,sequence\n", {}, "has no records"),
    ],
)
def test_bad_tables(text, options, message):
    with pytest.raises(skcli.InputError, match=re.escape(message)):
        read(text, **options)


@given(
    st.lists(st.text('ab ,;"\té', max_size=8).map(str.strip), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_reads_back(texts, delimiter, quoting):
    stream = io.StringIO()
    rows = [("id", "text"), *((f"r{i}", text) for i, text in enumerate(texts))]
    csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows(rows)
    assert read(stream.getvalue()).data.strings == texts


def test_real_tables(data):
    news = skcli.read(data / "reuters4/train.tsv")
    assert (len(news), news.labels.count("earn")) == (380, 152)
    assert round(news.data.sizes().mean(), 1) == 821.6
    questions = skcli.read(data / "trec-qc/train.text.tsv")
    assert (len(questions), questions.labels.count("ABBR")) == (5452, 86)
