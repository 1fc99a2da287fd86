import contextlib
import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.errors import InputError
from skcli.files.attachment import Attachment
from skcli.readers.weight_files import MAX_LINES, read_motifs, read_weights

SAVED = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows": lambda text: text.replace("\n", " \r\n\r\n").encode("cp1252"),
    "old Mac": lambda text: text.strip().replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def file(text, save=str.encode):
    return Attachment("my weights.txt", save(text))


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize(
    "text",
    [
        "1\n0.5\n0\n2e-1\n",
        "Pondération des longueurs\n1\n0,5\n0\n,2\n",
        "# by length\nweight\n1\n.5\n0\n2E-1\n",
        'length,weight\n1,1\n2,"0.5"\n,\n3,0\n4,0.2\n',
        "1;1\n2;0,5\n3;0\n4;0,2\n",
        "1\t1\n2\t0.5\n3 0\n4\t0.2\t\n",
    ],
)
def test_weights_as_people_save_them(text, save):
    assert read_weights(file(text, save)).tolist() == [1, 0.5, 0, 0.2]


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize(
    "text",
    [
        "café\t2\na, b\nA*A\t0.5\n",
        "Motif\tWeight\ncafé\t2\na, b\t\n\t\nA*A\t0,5\n",
        'motif,weight\ncafé,2\n"a, b",\n,\nA*A,0.5\n',
        "café;2\na, b;1\nA*A;0,5\n",
        '"motif","weight"\n"café","2"\n"a, b","1"\n"A*A","0.5"\n',
        '"café"\t"2"\n"a, b"\t"1"\n"A*A"\t"0.5"\n',
        "# a note, with a comma\n# another\ncafé\t2\na, b\nA*A\t0.5\n",
        '# a note\ncafé,2\n"a, b",1\nA*A,0.5\n',
        "Exported from my notebook\ncafé\t2\na, b\t1\nA*A\t0.5\n",
        "sep=;\nword;score\ncafé;2\na, b;1\nA*A;0,5\n",
        "My motifs\nmotif;weight\ncafé;2\na, b;1\nA*A;0,5\n",
    ],
)
def test_dictionaries_as_people_save_them(text, save):
    motifs = [(motif.spelling, motif.weight) for motif in read_motifs(file(text, save))]
    assert motifs == [("café", 2), ("a, b", 1), ("A*A", 0.5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no weight above zero"),
        ("0\n0\n", "holds no weight above zero"),
        ("1\n\nhalf\n", 'line 3: expected one number, found "half"'),
        ("nan\n1\n", "line 1: expected one number"),
        ("1\n-2\n", "line 2: a weight must be from 0"),
        ("1e999\n", "line 1: a weight must be from 0"),
        ("1 2 3\n", "line 1: expected one number"),
        ("1\t4\n3\t5\n", "line 1: expected one number"),
        ("1,5\n2,25\n", "line 1: .* may be one weight, or a number and its weight"),
        pytest.param("1\n" * (MAX_LINES + 50), "more than the limit", id="too long"),
    ],
)
def test_faulty_weights(text, message):
    with pytest.raises(InputError, match=f"my weights.txt.*{message}"):
        read_weights(file(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "holds no motif"),
        ("GAT\t1\nTA\tmuch\n", "line 2: expected one number"),
        ("GAT,1\nTA,much\nCC,2\n", "line 2: expected one number"),
        ("GAT\t-1\n", "line 1: a weight must be from 0"),
        ("GAT\n\t2\n", "line 2: expected a motif"),
        ("GAT\t1\t2\n", "line 1: expected a motif"),
        ("GAT\nTA\ngau\n", 'line 3: the motif "gau" is on line 1 too'),
        ("G[AT]T\n", "line 1: a dna motif has only letters and"),
        ("GAT 2\n", "a tab comes before its weight"),
    ],
)
def test_faulty_dictionaries(text, message):
    with pytest.raises(InputError, match=f"my weights.txt.*{message}"):
        skcli.gram(["GATTACA"], algo="substring", dictionary=file(text))


@pytest.mark.parametrize(
    ("text", "spellings"),
    [
        ("new york\nname\n#tag\n1,5\nend\n", ["new york", "name", "#tag", "1,5", "end"]),
        ("#tag\ntext\n", ["#tag", "text"]),
        ('My own motifs\n"GAT"\n"A*A"\n', ["GAT", "A*A"]),
    ],
)
def test_motifs_are_not_taken_for_titles(text, spellings):
    assert [motif.spelling for motif in read_motifs(file(text))] == spellings


@given(st.text('01.,;e-\t\n "*a\\'), st.sampled_from(["length_weights", "dictionary"]))
def test_any_text_gives_a_matrix_or_a_clear_error(text, name):
    with contextlib.suppress(InputError):
        matrix = skcli.gram(["a*0", "aa"], algo="substring", threads=1, **{name: file(text)})
        assert ((matrix >= 0) & (matrix <= 1)).all()
