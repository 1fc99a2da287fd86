import io
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.files.attachment import Attachment
from skcli.files.source import Source
from skcli.readers.detection import all_formats
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import stream_records
from skcli.readers.sequences.fasta import fasta_pieces


def read(text, name="sample", **options):
    content = text if isinstance(text, bytes) else text.encode()
    return skcli.read(Attachment(name, content), **options)


def test_fasta_keeps_headers_empty_records_and_order():
    records = read("; note\n>b one  two \nAC\n\n#x\ngt\n>\n> a\nTT")
    assert records.ids == ["b", "2", "a"]
    assert records.headers == ["b one  two", "", "a"]
    assert records.data.strings == ["ACgt", "", "TT"]


def test_a_chromosome_on_one_line_comes_in_pieces():
    sequence = "ACGT" * 1_500_000
    with Source(Attachment("x", f">a\n{sequence}\n>b\nAC".encode())) as source:
        pieces = [text for _, text in fasta_pieces(source)]
    assert "".join(pieces) == f"a{sequence}bAC"
    assert max(map(len, pieces)) < len(sequence) / 2


def test_duplicate_ids_are_kept_with_one_warning():
    with pytest.warns(skcli.SkcliWarning, match="2 duplicate ids: 1, 0") as caught:
        assert read(">1\nA\n>0\nC\n>1\nG\n>0\nT\n").ids == ["1", "0", "1", "0"]
    assert len(caught) == 1


def test_a_title_above_fasta_is_skipped_with_a_warning():
    with pytest.warns(skcli.SkcliWarning, match='line 1: skipped "My proteins"'):
        assert read("My proteins\n>a\nMKVLA\n").ids == ["a"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("x.fa", "", "x.fa: is empty"),
        ("x.fa", "\n \n", "x.fa: has no records"),
        ("x", "\n \n", "x: has no records"),
        ("x.fa", b"\x00\x01\x02\x03binary", "is a binary file"),
        ("x.fa", "id,sequence\na,ACGT\n", 'line 1: expected a FASTA header (">id"), found "id,s'),
        ("x.fa", "ACGT\nACGT\n", "--format lines"),
        ("x", "ACGTACGT\n>a\nACGT\n", "line 1: expected a FASTA header"),
        ("x", ">a\nACGT>b\nACGT\n", "line 2, column 5"),
        ("x", ">a\nACGT\nFOLD (2) name\n", "line 3, column 6"),
        ("x", "@a\nACGT\n+\nIII\n", 'line 4: record "a" has 4 letters but 3 qualities'),
        ("x", "@a\nACGT\n+\nIIIII\n", 'line 4: record "a" has 4 letters but 5 qualities'),
        ("x", "@a\nACGT\n+\nIIII\n@b\nAC", "line 6: the file ends inside"),
        ("x", "@a\nACGT\n+b\nIIII\n", 'line 3: the "+" line names "b"'),
        ("x.tokens", "a\t1 2\n3 4 5\n", "line 2: expected an id and a tab"),
        ("x", "```text\na\t1 2\n```\n", "line 1: starts with a Markdown code fence"),
        ("x", ">a\nAC\0\n", "line 2: has a zero byte"),
        ("x.wav", b"RIFF\0\0\0\0WAVEfmt ", "skcli quantize"),
    ],
)
def test_bad_files_name_the_line_and_the_cause(name, text, message):
    with pytest.raises(skcli.InputError, match=re.escape(message)):
        read(text, name)


FASTA_COUNTS = {"protein_lib.fa": 12, "nucleotide_lib.fa": 7, "dups.fasta": 5, "f002": 3}
FASTA_COUNTS |= {"flowers.pro.gz": 3, "f003.fa": 2, "fa01": 2}
FASTQ_ERRORS = {"diff_ids": 11, "no_qual": 4, "short_qual": 12, "trunc_in_seq": 18}


def test_real_fasta_samples(data):
    folder = data / "formats/fasta"
    for path in folder.iterdir():
        records = skcli.read(path)
        assert (len(records), records.origins[0].format) == (
            FASTA_COUNTS.get(path.name, 1),
            "fasta",
        )
    assert len({skcli.read(path).data.strings[0] for path in folder.glob("aster*")}) == 1
    with pytest.raises(skcli.InputError, match="line"):
        skcli.read(data / "ding-dubchak/original/test-sequences.txt")


def test_real_fastq_samples(data):
    folder = data / "formats/fastq"
    expected = skcli.read(folder / "example.fasta")
    for name in ("example.fastq", "example.fastq.gz", "example_dos.fastq"):
        records = skcli.read(folder / name)
        assert (records.ids, records.data.strings) == (expected.ids, expected.data.strings)
    counts = {path.name.split("_")[0]: len(skcli.read(path)) for path in folder.glob("[!e]*")}
    assert counts == {"longreads": 10, "misc": 4, "tricky.fastq": 4, "wrapping": 3, "zero": 5}
    assert "" in skcli.read(folder / "zero_length.fastq").data.strings
    for name, line in FASTQ_ERRORS.items():
        with pytest.raises(skcli.InputError) as caught:
            skcli.read(folder / f"error_{name}.fastq")
        assert caught.value.line == line


@given(
    st.lists(st.text("ACGT", max_size=12), min_size=1, max_size=5),
    st.integers(1, 12),
    st.sampled_from("@+I>#"),
)
def test_wrapped_fasta_and_fastq_round_trip(sequences, width, quality):
    def wrap(text):
        return "\n".join(text[at : at + width] for at in range(0, len(text), width))

    fasta = "".join(f">r{i}\n{wrap(s)}\n" for i, s in enumerate(sequences))
    fastq = "".join(
        f"@r{i}\n{wrap(s)}\n+\n{wrap(quality * len(s))}\n" for i, s in enumerate(sequences)
    )
    assert read(fasta).data.strings == read(fastq).data.strings == sequences


@pytest.mark.parametrize("format", [None, "fasta", "fastq", "tokens", "lines", "table"])
@given(st.text('>@+ACG1 \t\n\r,;"#é\0', max_size=30) | st.binary(max_size=30))
def test_any_content_gives_records_or_a_message(format, content):
    try:
        records = read(content, format=format, kind="sequences")
    except skcli.InputError as error:
        assert str(error).startswith("sample") and "\n" not in str(error)
    else:
        assert len(records.ids) == len(records.data) > 0


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("1 2 3\n40 5\n", ["1", "2"]),
        (" 1 2 3 \n\n40 5\t\n", ["1", "2"]),
        ("1,2,3\n40,5,\n,,\n", ["1", "2"]),
        ("1\t2\t3\n40\t5\n", ["1", "2"]),
        ("a b.wav\t1 2 3\nc\t40 5\n", ["a b.wav", "c"]),
        ("My clips\n\n1 2 3\n40 5\n", ["1", "2"]),
        ("# made: 2020\na\t1 2 3\nb\t40 5\n", ["a", "b"]),
        ("7\t1 2 3\n9\t40 5\n", ["7", "9"]),
    ],
)
def test_tokens(text, ids):
    records = read(text)
    assert (records.origins[0].format, records.ids) == ("tokens", ids)
    assert [line.split() for line in records.data.strings] == [["1", "2", "3"], ["40", "5"]]


def test_a_record_without_tokens_keeps_its_id():
    records = read("a\t1 2\nsilence\t\ntrimmed\nb\t3 4\n")
    assert records.ids == ["a", "silence", "trimmed", "b"]
    assert records.data.strings == ["1 2", "", "", "3 4"]


def test_a_first_record_without_tokens_is_no_title():
    assert read("my clip.wav\t\nb\t3 4\nc\t5 6\n").ids == ["my clip.wav", "b", "c"]


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def test_numpy_files():
    assert read(saved(np.save, [[1, 2], [3, 4]])).data.strings == ["1 2", "3 4"]
    records = read(saved(np.savez_compressed, x=[1, 2, 3], y=np.array([4.0])))
    assert (records.ids, records.data.strings) == (["x", "y"], ["1 2 3", "4"])
    for content, message in [
        (saved(np.save, [0.5]), "Quantise"),
        (saved(np.save, np.array([[1], []], dtype=object)), "pickled"),
        (saved(np.save, np.arange(99))[:-5], "not a readable NumPy file"),
        (saved(np.savez, np.arange(99))[:-5], "not a readable NumPy file"),
    ]:
        with pytest.raises(skcli.InputError, match=message):
            read(content)


def test_prose_with_commas_is_lines():
    records = read("Hello, world\n\nWell, then  \n")
    assert records.data.strings == ["Hello, world", "Well, then"]


def test_files_are_read_in_order_and_numbered_throughout():
    files = [Attachment("a", b"AC\nGT\n"), Attachment("b", b">x\nTT\n"), Attachment("c", b"CC\n")]
    records = skcli.read(*files)
    assert (records.ids, records.headers) == (["1", "2", "x", "4"], ["", "", "x", ""])
    batches = list(stream_records(files, ReadOptions()))
    assert [name for batch in batches for name in batch.ids] == records.ids


def test_every_format_of_the_interface_exists():
    names = "fasta fastq tokens lines table newick brackets tu graphml jsonl smiles sdf rxn"
    assert set(names.split()) <= set(all_formats())
