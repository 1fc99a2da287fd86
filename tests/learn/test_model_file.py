import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skcli
from skcli.errors import InputError, SkcliError
from skcli.files.container import read_container, write_container
from tests.oracles import substring as oracle

KEPT = Path(__file__).parents[1] / "formats" / "model-1.h5"
# What that file was trained on, with --tfidf and the length weights 0, 1, 0.5.
TRAINING = ["the cat sat", "a dog ran", "the rat sat", "one fog bank", "été à Paris", "à Lyon"]


def test_the_first_format_still_opens_whole():
    model = skcli.load_model(KEPT)
    fitted, new = model.fitted, ["that cat", "a log", "là"]
    assert fitted.reference.data.strings == TRAINING
    assert fitted.kernel.length_weights.content == b"0\n1\n0.5\n"
    assert fitted.provenance["training_records"] == 6
    block = oracle.normalised(new, TRAINING, tfidf=True, length_weights=[0, 1, 0.5])
    prediction = model.predict(new)
    assert_allclose(prediction.scores, fitted.svm.scores(np.array(block)), atol=1e-12)
    assert prediction.labels[:2] == ["at", "og"]


def test_predicting_needs_no_scikit_learn():
    program = (
        "import sys; sys.modules['sklearn'] = None; from skcli.cli.main import main; "
        f"sys.argv[1:] = ['predict', {str(KEPT)!r}, '-', '--explain']; main()"
    )
    done = subprocess.run([sys.executable, "-c", program], input=b"that cat\n", capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count(b"\n") == 1 + len("that cat")


def test_truncated_and_altered_files(tmp_path):
    image, path = KEPT.read_bytes(), tmp_path / "model.h5"
    for place in range(0, len(image), len(image) // 25):
        flipped = image[:place] + bytes([image[place] ^ 1]) + image[place + 1 :]
        for damaged in (image[:place], flipped):
            path.write_bytes(damaged)
            with pytest.raises(InputError, match=r"model\.h5"):
                skcli.load_model(path)


def rewritten(path, attributes=(), contents=(), version=1):
    """The kept model with changes, under a good checksum. None removes a dataset."""
    kept = read_container(KEPT, "skcli-model", 1)
    changed = {k: v for k, v in (kept.contents | dict(contents)).items() if v is not None}
    write_container(path, "skcli-model", version, kept.attributes | dict(attributes), changed)
    return path


@pytest.mark.parametrize(
    ("attributes", "contents"),
    [
        ({"algo": "no-such"}, {}),
        ({"params": {"decay": 7}}, {}),
        ({"params": []}, {}),
        ({"params": {"dictionary": __file__}}, {}),
        ({"alphabet": "dna"}, {}),
        ({"alphabet_size": None}, {}),
        ({"classes": ["a", "b"]}, {}),
        ({"classes": 3}, {}),
        ({"degree": 0}, {}),
        ({"exact": False}, {}),
        ({"seed": "x"}, {}),
        ({}, {"coefficients": np.ones((5, 3))}),
        ({}, {"coefficients": np.full((6, 3), np.nan)}),
        ({}, {"biases": ["a", "b", "c"]}),
        ({}, {"biases": None}),
        ({}, {"ids": ["1"]}),
        ({}, {"symbols": ["ab", "c"]}),
        ({}, {"symbols": np.arange(3)}),
        ({}, {"records/strings": None}),
        ({}, {"attachments/length_weights": None}),
    ],
    ids=lambda change: "-".join(change),
)
def test_parts_that_do_not_fit_are_refused(tmp_path, attributes, contents):
    with pytest.raises(InputError, match=r"model\.h5: is not a"):
        skcli.load_model(rewritten(tmp_path / "model.h5", attributes, contents))


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    with pytest.raises(InputError, match="Upgrade"):
        skcli.load_model(rewritten(tmp_path / "model.h5", version=2))


def test_text_that_hdf5_cannot_hold_leaves_no_file(tmp_path):
    model = skcli.train(["a\0b", "c"], "xy", algo="substring", alphabet="chars")
    with pytest.raises(SkcliError, match="cannot hold"):
        model.save(tmp_path / "model.h5")
    assert not list(tmp_path.iterdir())
