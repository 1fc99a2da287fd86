import bz2
import gzip
import hashlib
import lzma
import os
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xopen import xopen

import skcli
from skcli.files import source as source_module
from skcli.files.attachment import Attachment
from skcli.files.source import Source

TEXT = ">a café\nACGT\nAC\n>b\nGGT\n"


def lines_of(content):
    with Source(Attachment("sample", content)) as source:
        return [line for _, line in source.lines()]


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        ("\ufeff" + TEXT).encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.rstrip().encode(),
        TEXT.replace("é", "e\u0301").encode(),
        TEXT.encode() + b"\x1a",
        TEXT.replace(">b", "\ufeff>b").encode(),
        gzip.compress(TEXT.encode("utf-16")),
        gzip.compress(TEXT[:9].encode()) + gzip.compress(TEXT[9:].encode()),
        bz2.compress(TEXT.encode()),
        lzma.compress(TEXT.encode()),
    ],
    ids=lambda _: "variant",
)
def test_the_way_a_file_was_saved_changes_nothing(content):
    assert lines_of(content) == TEXT.splitlines()


def test_other_text_is_windows_1252_with_a_warning():
    with pytest.warns(skcli.SkcliWarning, match="sample, line 2: not UTF-8"):
        assert lines_of("a\n€ é\n".encode("cp1252")) == ["a", "€ é"]


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_compression_is_told_by_content_and_truncation_is_refused(tmp_path, suffix):
    path = tmp_path / f"sample.{suffix}"
    with xopen(path, "wb", threads=0) as stream:
        stream.write(TEXT.encode() * 50)
    content = path.read_bytes()
    assert lines_of(content) == TEXT.splitlines() * 50
    with pytest.raises(skcli.InputError, match=r"truncated|damaged"):
        lines_of(content[:-9])


@given(st.lists(st.text("aé€😀 \t", max_size=9), max_size=9), st.sampled_from(["\n", "\r", "\r\n"]))
def test_lines_do_not_depend_on_where_chunks_end(lines, end):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source_module, "CHUNK_BYTES", 11)
        text = "".join(line + end for line in lines)
        assert lines_of(text.replace("é", "e\u0301").encode()) == lines


def test_a_named_pipe_is_read_and_hashed(tmp_path):
    pipe, content = tmp_path / "pipe", gzip.compress(TEXT.encode())
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[content], daemon=True).start()
    records = skcli.read(pipe)
    assert records.ids == ["a", "b"]
    assert records.origins[0].sha256 == hashlib.sha256(content).hexdigest()


def test_a_zero_byte_far_into_a_file_is_refused_with_its_line():
    with pytest.raises(skcli.InputError, match="line 30001: has a zero byte"):
        lines_of(b"ACGT\n" * 30000 + b"AC\0\0")


def test_utf16_cut_in_a_character_is_refused():
    with pytest.raises(skcli.InputError, match="truncated"):
        lines_of(TEXT.encode("utf-16")[:-1])


def test_a_decompression_bomb_is_refused():
    bomb = gzip.compress(b"A" * 2**24, 9) * 100
    with pytest.raises(skcli.InputError, match="expands to more than 200 times"):
        skcli.read(Attachment("bomb.gz", gzip.compress(b">a\n") + bomb))
