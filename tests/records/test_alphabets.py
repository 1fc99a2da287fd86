import pytest

import skcli
from skcli.files.attachment import Attachment
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble


def encoded(strings, against=None, **options):
    columns = None if against is None else as_records(against, "sequences")
    return assemble(as_records(strings, "sequences"), columns, **options).data


@pytest.mark.parametrize(
    ("strings", "name", "size"),
    [
        (["ACGTacgu"], "dna", 4),
        (["ACGTACGTNR"], "dna", 4),
        (["ACGTACGTRR"], "protein", 20),
        (["mkvlaaglllwsqpyhdeicfnrtmk"], "protein", 20),
        (["cat", "car"], "chars", 4),
        (["Good day.", "é"], "chars", 8),
        ([[5, 7, 5], [9]], "tokens", 3),
        (["5 7 5", "9"], "tokens", 3),
        ([["new york", "new", "york"]], "tokens", 3),
        ([[1, 1]], "tokens", 2),
    ],
)
def test_auto(strings, name, size):
    alphabet = encoded(strings).alphabet
    assert (alphabet.name, alphabet.size) == (name, size)


def test_fasta_is_biological_whatever_its_case():
    assert assemble(skcli.read(Attachment("x", b">a\nmkv\n"))).alphabet.name == "protein"


def test_what_is_skipped_and_what_is_unknown():
    sequences = encoded(["1 ac-g.U\u00a0*", "AN*T*é"], alphabet="dna")
    assert sequences[0].tolist() == [0, 1, 2, 3]
    assert sequences[1].tolist() == [0, -1, -1, 3, -1, -1]


def test_many_unknowns_get_a_warning(recwarn):
    encoded(["M" * 19 + "X"])
    assert not recwarn
    with pytest.warns(skcli.SkcliWarning, match="10.0% of the letters are unknown in the protein"):
        encoded(["M" * 18 + "XB"])


def test_chars_keep_case_and_words_split_on_white_space():
    assert encoded(["aA😀a"], alphabet="chars")[0].tolist() == [1, 0, 2, 1]
    assert encoded([" b\ta  b"], alphabet="words")[0].tolist() == [1, 0, 1]


def test_the_alphabet_is_learnt_from_the_reference_but_new_symbols_stay_distinct():
    sequences = encoded(["axay"], against=["abc"], alphabet="chars")
    assert sequences.alphabet.size == 3
    assert sequences[1].tolist() == [0, 3, 0, 4]
    assert encoded(["MKVLW"], against=["ACGT"]).alphabet.name == "dna"


def test_dna_against_proteins_gets_a_warning():
    with pytest.warns(skcli.SkcliWarning, match="looks like DNA, but is read as protein"):
        encoded(["ACGT" * 20], against=["MKVLW"])


def test_alphabet_size_must_cover_the_data():
    assert encoded(["ACCA"], alphabet_size=2).alphabet.size == 2
    with pytest.raises(skcli.UsageError, match="less than the 3 distinct symbols"):
        encoded(["ACG"], alphabet_size=2)


@pytest.mark.parametrize("records", ["ACGT", [], [None], [[0.5]], 3])
def test_objects_that_are_no_records(records):
    with pytest.raises(skcli.SkcliError):
        encoded(records)
