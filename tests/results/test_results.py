"""The files of `skcli kernel`: their layout, and what happens when they are damaged."""

import hashlib
import json
import random
import shutil
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.files import probe, probe_child
from skcli.files.formats import VALUES
from skcli.files.recognition import stored_format
from skcli.files.seal import LeadingSeal
from skcli.results.digests import checksums_of
from skcli.results.merge import merge
from skcli.results.reading import checked
from skcli.results.reading.describe import describe
from skcli.results.reading.loading import load
from skcli_ext.matrix.block_io import read_rows, write_rows
from tests.oracles import hamming

FORMATS = Path(__file__).parents[1] / "formats"
KEPT = ["gram-1.h5", "shard-1a.h5", "nystrom-1.h5", "top-k-1.h5"]
# What the kept files were made from, with --algo spectrum -k 3.
RECORDS = {"x": "GATTACAGAT", "y": "GATCACATAT", "é": "GATTACATAT", "short": "GA"}
SPECTRUM = ["kernel", "--algo", "spectrum", "-k", 3]


@pytest.fixture
def fasta(cli):
    lines = (f">{name} kind={len(text)}\n{text}\n" for name, text in RECORDS.items())
    Path("four.fa").write_text("".join(lines))
    return "four.fa"


@pytest.fixture(params=KEPT)
def copy(request, tmp_path):
    return Path(shutil.copy(FORMATS / request.param, tmp_path))


@pytest.fixture
def in_process(monkeypatch):
    """For files that h5py has rewritten. Those are sound HDF5, and a child takes time to start."""
    monkeypatch.setattr(probe_child, "_allow", lambda _: None)
    monkeypatch.setattr(checked, "probe", lambda name, what: probe_child.read(name, name, what))


def cosines():
    matrix = hamming.matrix(hamming.spectrum, list(RECORDS.values()), k=3)
    norms = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    return np.divide(matrix, norms, out=0 * matrix, where=norms > 0)


def test_the_layout_as_h5py_sees_it(cli, fasta):
    cli(*SPECTRUM, fasta, "--label-pattern", r"kind=(\d+)", "-o", "K.h5")
    with h5py.File("K.h5") as file:
        np.testing.assert_allclose(file["K"], cosines(), rtol=1e-15)
        assert file["K"].chunks is None and file["K"].dtype == "float64"
        for side in ("row", "col"):
            assert list(file[f"{side}_ids"].asstr()) == list(RECORDS)
            assert h5py.check_string_dtype(file[f"{side}_ids"].dtype).encoding == "utf-8"
            assert file[f"{side}_headers"].asstr()[2] == "é kind=10"
            assert list(file[f"{side}_labels"].asstr()) == ["10", "10", "10", "2"]
            assert file[f"{side}_self"][()].tolist() == [10, 8, 8, 0]
        attributes = dict(file.attrs)
    expected = {"format": "skcli-gram", "format_version": 1, "algo": "spectrum", "exact": True}
    expected |= {"normalized": True, "alphabet": "dna", "alphabet_size": 4, "seed": 0}
    assert attributes.items() >= (expected | {"skcli_version": skcli.__version__}).items()
    assert json.loads(attributes["params"]).items() >= {("k", 3), ("reverse_complement", False)}
    (origin,) = json.loads(attributes["inputs"])
    sha256 = hashlib.sha256(Path(fasta).read_bytes()).hexdigest()
    assert (origin["name"], origin["sha256"], origin["records"]) == (fasta, sha256, 4)
    assert attributes["command"].startswith("skcli kernel --algo spectrum -k 3 four.fa")
    assert attributes["method"] != "auto" and attributes["seconds"] > 0 and attributes["created"]
    assert "estimated_error" not in attributes


@pytest.mark.parametrize("count", [1, 2, 15, 16, 23, 200])
def test_small_and_large_values_find_their_place(cli, count):
    Path("in.txt").write_text("GATTACA\n" * count)
    cli(*SPECTRUM, "in.txt", "--dtype", "float32", "--no-normalize", "-o", "K.h5")
    with h5py.File("K.h5") as file, open("K.h5") as stream:
        np.testing.assert_array_equal(file["K"], np.full((count, count), 5, np.float32))
        assert "row_labels" not in file and "row_headers" not in file
        assert LeadingSeal.find(stream.fileno()).is_intact(stream.fileno())


def test_r_reads_the_file(cli, fasta):
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    cli(*SPECTRUM, fasta, "--no-normalize", "-o", "K.h5")
    script = """if (!requireNamespace("hdf5r", quietly = TRUE)) quit(status = 9)
    f <- hdf5r::H5File$new("K.h5", "r")
    cat(f[["K"]][1, ], f[["row_ids"]][2], hdf5r::h5attr(f, "algo"))"""
    done = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    if done.returncode == 9:
        pytest.skip("needs R's hdf5r")
    assert done.stdout == "10 3 6 0 y spectrum", done.stderr


def test_files_of_every_released_version_open_whole(tmp_path):
    merge([FORMATS / "shard-1b.h5", FORMATS / "shard-1a.h5"], tmp_path / "K.h5")
    for stored in (load(FORMATS / "gram-1.h5"), load(tmp_path / "K.h5")):
        np.testing.assert_allclose(stored.K, cosines(), rtol=1e-15)
        assert stored.row_ids == list(RECORDS) and stored.params["k"] == 3 and stored.square
    fitted = load(FORMATS / "nystrom-1.h5")
    np.testing.assert_allclose(fitted.features @ fitted.features.T, cosines(), atol=1e-12)
    np.testing.assert_allclose(fitted.transform(RECORDS.values()), fitted.features, atol=1e-12)
    graph = load(FORMATS / "top-k-1.h5")
    assert graph.indices.tolist() == [[2, 1], [2, 0], [0, 1], [-1, -1]]
    assert graph.graph[0, 2] == cosines()[0, 2]
    for name in KEPT:
        facts = json.loads(json.dumps(describe(FORMATS / name)))
        assert facts["shape"] == [4, 4] and facts["checksums"] == "verified"


def test_rows_are_read_in_slices_and_not_from_a_newer_file(cli, fasta):
    cli(*SPECTRUM, fasta, "-o", "K.h5")
    stored = load("K.h5")
    for start, stop in [(1, 3), (2, 99), (3, 1), (-1, 4)]:
        np.testing.assert_allclose(stored.rows(start, stop), cosines()[start:stop], rtol=1e-15)
    cli(*SPECTRUM, fasta, "--degree", 2, "-o", "K.h5")
    with pytest.raises(skcli.InputError, match="has changed since"):
        stored.rows(0, 1)


@given(st.integers(1, 9), st.integers(1, 9), st.sampled_from(["f4", "f8"]), st.data())
def test_any_changed_bit_or_swap_changes_a_checksum(height, width, dtype, data):
    values = np.random.default_rng(width).random((height, width)).astype(dtype)
    rows = checksums_of(values, 5, 0, columns := np.zeros(width, np.uint64))
    np.testing.assert_array_equal(columns, checksums_of(values.T.copy(), 0, 5))
    cut = data.draw(st.integers(0, width))
    parts = checksums_of(values[:, :cut], 5, 0) + checksums_of(values[:, cut:], 5, cut)
    np.testing.assert_array_equal(parts, rows)
    assert width == 1 or (checksums_of(values[:, ::-1].copy(), 5, 0) != rows).all()
    bit = data.draw(st.integers(0, 8 * values.nbytes - 1))
    values.view(np.uint8).ravel()[bit // 8] ^= 1 << bit % 8
    assert np.count_nonzero(checksums_of(values, 5, 0) != rows) == 1


def test_a_changed_value_is_found(copy):
    with h5py.File(copy, "r+") as file:
        values = file[VALUES[file.attrs["format"]]]
        values[(0,) * values.ndim] += 1e-15
    with pytest.raises(skcli.InputError, match=r"is damaged or altered: .*row \d .*checksum"):
        describe(copy)


def test_truncation_and_damage_never_reach_hdf5_in_this_process(copy, monkeypatch):
    def refuse(name, what):
        raise skcli.InputError(name, "went to the child.")

    monkeypatch.setattr(checked, "probe", refuse)
    content, chance = copy.read_bytes(), random.Random(0)
    for at in [0, 7, 8, *chance.sample(range(len(content)), 150), len(content) - 1]:
        flipped = content[:at] + bytes([content[at] ^ 1 << at % 8]) + content[at + 1 :]
        for harmed in (flipped, content[:at]):
            copy.write_bytes(harmed)
            with pytest.raises(skcli.InputError, match=r"child|truncated|checksum|HDF5 file"):
                describe(copy)


@pytest.mark.parametrize("harm", ["an endless heap", "an id", "the end", "the superblock"])
def test_damage_that_hdf5_must_look_at(cli, harm):
    content = bytearray((FORMATS / "gram-1.h5").read_bytes())
    heap = content.index(b"GCOL")
    if harm == "an endless heap":
        # Some releases of the library never get past an object of size zero.
        content[heap + 16 : heap + 64] = bytes(48)
    elif harm == "an id":
        content[content.index(b"short")] = ord("S")
    elif harm == "the end":
        del content[-100:]
    else:
        content[30] ^= 0xFF
    Path("K.h5").write_bytes(content)
    assert "K.h5: is " in (message := cli("info", "K.h5", status=1).stderr) and "damaged" in message
    assert stored_format("K.h5") == "skcli-gram"


def test_users_may_add_attributes_and_datasets(cli, copy):
    before = describe(copy)
    with h5py.File(copy, "r+") as file:
        file.attrs.update(note="for the thesis", folds=[1, 2, 3])
        file[VALUES[file.attrs["format"]]].attrs["unit"] = "cosine"
        file["mine/split"] = np.arange(4)
        file["link"] = h5py.SoftLink("/nowhere")
    assert describe(copy) | {"bytes": 0} == before | {"bytes": 0}


def test_one_child_reads_file_after_file_and_is_replaced_if_it_dies(tmp_path, monkeypatch):
    def format_in(folder, kept):
        (tmp_path / folder).mkdir()
        monkeypatch.chdir(tmp_path / folder)
        with h5py.File(shutil.copy(FORMATS / kept, "K.h5"), "r+") as file:
            file.attrs["note"] = "breaks the seal"
        return describe("K.h5")["format"]

    assert format_in("a", "gram-1.h5") == "skcli-gram"
    (child,) = probe._IDLE
    assert format_in("b", "top-k-1.h5") == "skcli-top-k"
    assert [child] == probe._IDLE
    child._process.kill()
    assert format_in("c", "nystrom-1.h5") == "skcli-nystrom"


def test_a_compressed_copy_is_read_and_checked(tmp_path, in_process):
    with h5py.File(FORMATS / "gram-1.h5") as old, h5py.File(tmp_path / "K.h5", "w") as new:
        new.attrs.update(old.attrs)
        new.create_dataset("K", data=old["K"], compression="gzip")
        for name in set(old) - {"K"}:
            old.copy(name, new)
    np.testing.assert_allclose(load(tmp_path / "K.h5").K, cosines(), rtol=1e-15)


def replaced(name, value):
    def edit(file):
        del file[name]
        file[name] = value

    return edit


@pytest.mark.parametrize(
    ("name", "edit", "cause"),
    [
        ("gram", lambda file: file.attrs.modify("algo", "gkm"), "attribute algo does not match"),
        ("gram", lambda file: file.attrs.modify("format_version", 2), "Upgrade skcli"),
        ("gram", lambda file: file.pop("col_ids"), "/col_ids is missing"),
        ("gram", lambda file: file.pop("K"), "damaged"),
        ("gram", lambda file: file.pop("checksums/rows"), "/checksums/rows is missing"),
        ("gram", replaced("row_self", [1.0] * 4), "/row_self does not match"),
        ("gram", replaced("K", np.eye(3)), "the shape (3, 3)"),
        ("gram", replaced("K", np.eye(4, dtype=int)), "holds int64"),
        ("gram", replaced("K", h5py.ExternalLink("other.h5", "/K")), "not stored in the file"),
        ("top-k", replaced("indices", np.zeros((4, 2), int)), "/indices does not match"),
        ("nystrom", replaced("projection", np.eye(4)), "/projection does not match"),
    ],
)
def test_edits_are_named(tmp_path, in_process, name, edit, cause):
    path = shutil.copy(FORMATS / f"{name}-1.h5", tmp_path)
    with h5py.File(path, "r+") as file:
        edit(file)
    with pytest.raises(skcli.InputError) as caught:
        describe(path)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("name", "edit", "cause"),
    [
        ("gram-1", replaced("K", np.full((4, 4), np.nan)), "not finite"),
        ("gram-1", replaced("row_ids", ["a"]), "/row_self"),
        ("gram-1", replaced("row_ids", [["a"] * 2] * 4), "/row_ids"),
        ("gram-1", lambda file: file.attrs.modify("params", "[1"), "JSON"),
        ("gram-1", lambda file: file.attrs.modify("params", '"text"'), "JSON"),
        ("gram-1", lambda file: file.attrs.pop("seed"), "attribute seed"),
        ("top-k-1", replaced("indices", np.full((4, 2), 4)), "columns that do not exist"),
        ("shard-1a", replaced("regions", [[0, 9, 0, 9]]), "regions"),
        ("shard-1a", lambda file: file.attrs.modify("shard", 3), "shard number"),
        ("nystrom-1", replaced("projection", np.eye(3)), "/projection"),
        ("nystrom-1", replaced("landmarks/strings", ["ACGT"]), "landmarks"),
        ("nystrom-1", lambda file: file.attrs.modify("algo", "path"), "landmarks"),
    ],
)
def test_a_file_without_checksums_must_still_make_sense(tmp_path, in_process, name, edit, cause):
    path = shutil.copy(FORMATS / f"{name}.h5", tmp_path)
    with h5py.File(path, "r+") as file:
        del file["checksums"]
    with pytest.warns(skcli.SkcliWarning, match="no /checksums"):
        assert describe(path)["checksums"] == "none"
    with h5py.File(path, "r+") as file:
        edit(file)
    with pytest.raises(skcli.InputError, match=cause):
        describe(path)


def test_a_model_is_no_matrix_and_a_cut_one_is_called_so(cli):
    model = (FORMATS / "model-1.h5").read_bytes()
    Path("model.h5").write_bytes(model)
    assert "not a result of" in cli("merge", "model.h5", "-o", "K.h5", status=1).stderr
    Path("model.h5").write_bytes(model[:-5])
    assert "truncated or altered" in cli("info", "model.h5", status=1).stderr


@given(st.integers(0, 5), st.integers(0, 9), st.integers(0, 3), st.integers(0, 20))
def test_rows_are_written_at_their_steps_and_read_back(height, width, gap, at):
    block = np.arange(1, height * width + 1, dtype=np.uint8).reshape(height, width)
    with tempfile.TemporaryFile() as file:
        write_rows(file.fileno(), at, width + gap, block)
        expected = bytes(at) + bytes(gap).join(row.tobytes() for row in block)
        assert file.read() == (expected if block.size else b"")
        read_rows(file.fileno(), at, width + gap, back := np.zeros_like(block))
        np.testing.assert_array_equal(back, block)
        with pytest.raises(EOFError):
            read_rows(file.fileno(), len(expected), 1, np.zeros((1, 1), np.uint8))


def test_files_of_other_programs(cli, fasta):
    with h5py.File("theirs.h5", "w") as file:
        file["K"] = np.eye(2)
    assert "skcli did not write it" in cli("export", "theirs.h5", "--to", "csv", status=1).stderr
    assert "--force" in cli(*SPECTRUM, fasta, "-o", "theirs.h5", status=1).stderr
    for name, cause in [(fasta, "not an HDF5"), (".", "not a regular"), ("no", "cannot read")]:
        with pytest.raises(skcli.InputError, match=cause):
            load(name)
