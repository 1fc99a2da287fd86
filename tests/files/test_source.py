import bz2
import gzip
import hashlib
import lzma
import os
import struct
import threading
import zlib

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


def bgzf_block(data):
    packed = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(packed) + 25)
    return header + packed + struct.pack("<II", zlib.crc32(data), len(data))


def packed(tmp_path, suffix, data):
    with xopen(tmp_path / f"part.{suffix}", "wb", threads=0) as stream:
        stream.write(data)
    return (tmp_path / f"part.{suffix}").read_bytes()


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_every_stream_is_read_or_the_file_is_refused(tmp_path, suffix):
    first, second = packed(tmp_path, suffix, b"AC\n" * 9), packed(tmp_path, suffix, b"GT\n" * 9)
    whole = lines_of(b"AC\n" * 9 + b"GT\n" * 9)
    gap = b"\x50\x2a\x4d\x18\x02\0\0\0ab" if suffix == "zst" else bytes(8)
    assert lines_of(first + second) == lines_of(first + gap + second + gap) == whole
    if suffix == "zst":
        assert lines_of(gap + first + gap + second) == whole
    for at in range(1, len(second)):
        with pytest.raises(skcli.InputError, match=r"truncated|damaged"):
            lines_of(first + second[:at])
    for at in (0, 1, len(second) // 2 + 4):
        with pytest.raises(skcli.InputError, match=r"truncated|damaged"):
            lines_of(first + second[:at] + bytes([second[at] ^ 0x55]) + second[at + 1 : -1])


def test_bgzf_needs_its_end_marker():
    blocks, end, plain = bgzf_block(b"AC\n") + bgzf_block(b"GT\n"), bgzf_block(b""), b"AC\nGT\n"
    assert lines_of(blocks + end) == lines_of(plain)
    assert lines_of(blocks + end + gzip.compress(plain)) == lines_of(plain * 2)
    for cut in (blocks, blocks + end + blocks, gzip.compress(plain) + blocks):
        with pytest.raises(skcli.InputError, match="end marker that bgzip writes is missing"):
            lines_of(cut)


def test_only_a_single_zero_byte_may_end_an_alignment():
    assert lines_of(b">a\nAC\n\0" * 9) == lines_of(b">a\nAC\n" * 9)
    for damaged in (b">a\nAC\n\0\0", b">a\nAC\0", b">a\nAC\n\0GT\n", b"AC\n\0"):
        with pytest.raises(skcli.InputError, match="zero byte"):
            lines_of(damaged)
