import tracemalloc

import h5py
import numpy as np
import pytest

from skcli import InputError
from skcli.files import recognition
from skcli.files.attachment import Attachment
from skcli.files.container import read_container, write_container


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "thing.h5"
    write_container(path, "skcli-thing", 2, {"k": 3}, {"a/b": np.arange(3), "names": ["é", ""]})
    return path


def test_round_trip_and_plain_hdf5(path):
    container = read_container(path, "skcli-thing", 2)
    assert (container.attributes, container.contents["names"]) == ({"k": 3}, ["é", ""])
    assert container.group("a")["b"].tolist() == [0, 1, 2]
    with h5py.File(path) as file:
        assert file["a/b"][2] == 2


def test_other_formats_and_newer_versions_are_named(path):
    with pytest.raises(InputError, match="is a skcli-thing file, but a skcli-model file"):
        read_container(path, "skcli-model", 1)
    with pytest.raises(InputError, match="has format version 2"):
        read_container(path, "skcli-thing", 1)


def test_any_cut_or_changed_byte_is_refused(path):
    image = path.read_bytes()
    for at in range(0, len(image), 97):
        changed = image[:at] + bytes([image[at] ^ 1]) + image[at + 1 :]
        for content in (image[:at], changed):
            with pytest.raises(InputError):
                read_container(Attachment("thing", content), "skcli-thing", 2)


def test_a_container_is_recognised_without_being_loaded_or_probed(path, monkeypatch):
    write_container(path, "skcli-thing", 2, {}, {"large": np.zeros(1 << 21)})
    monkeypatch.delattr(recognition, "probe")
    tracemalloc.start()
    try:
        assert recognition.stored_format(path) == "skcli-thing"
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 4
    finally:
        tracemalloc.stop()


def test_a_damaged_container_is_ours_but_a_log_that_ends_in_one_is_not(path):
    image = path.read_bytes()
    path.write_bytes(image[:8] + bytes(100) + image[108:])
    assert recognition.is_skcli_hdf5(path)
    path.write_bytes(b"a log\n" + image)
    assert not recognition.is_skcli_hdf5(path)
