import gzip
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skcli
from skcli.records.profiles import Profiles
from tests.kernels.proteins.cases import pssm, row
from tests.oracles.proteins import LETTERS

pytestmark = pytest.mark.usefixtures("cli")

ROWS = [row(A=100), row(C=33, W=67), row(V=100)]
TEXT = pssm(ROWS)


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n"),
        TEXT.replace(" -1 -1", "-10-11"),
        TEXT.replace("0.10", "inf"),
        TEXT.replace("  0.50 0.10", ""),
        TEXT.split("\n", 2)[2],
        pssm(ROWS, columns=LETTERS[::-1]),
        pssm([row(), ROWS[1], row()], "ACv"),
    ],
)
def test_spellings_of_one_profile(text):
    Path("one.txt").write_bytes(text.encode())
    records = skcli.read("one.txt")
    assert records.ids == ["one"]
    assert_array_equal(records.data.percentages, ROWS)


def test_a_row_of_zeros_for_an_unknown_letter_stays_zero():
    Path("x.pssm").write_text(pssm([row()], "X"))
    assert not skcli.read("x.pssm").data.percentages.any()


def test_a_folder():
    Path("all").mkdir()
    for name, text in [("p10.pssm", TEXT), ("sp%2F1.pssm", TEXT * 2), ("README", "Profiles.")]:
        Path("all", name).write_text(text)
    Path("all/p2.pssm.gz").write_bytes(gzip.compress(pssm(ROWS[:1]).encode()))
    with pytest.warns(skcli.SkcliWarning, match="no profile in 1 file: README"):
        records = skcli.read("all")
    assert records.ids == ["p2", "p10", "sp/1:1", "sp/1:2"]
    assert records.data.sizes().tolist() == [1, 3, 3, 3]
    Path("all/p3.pssm").write_text("")
    with pytest.raises(skcli.InputError, match="pssm: is not an ASCII PSSM"):
        skcli.read("all")
    with pytest.warns(skcli.SkcliWarning, match=r"p3\.pssm: is not an ASCII PSSM"):
        assert skcli.read("all", skip_bad=True).ids == records.ids


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT[: TEXT.index("33")], "line 5: expected 20 scores and 20 percentages, but found 24"),
        (TEXT.replace("33", "330"), "line 5: expected a percentage from 0 to 100, but found 330"),
        (TEXT.replace("33", "3.3"), "line 5: expected 20 scores"),
        (TEXT.replace("33 0", "33 0 0"), "line 5: expected 2 numbers after the percentages"),
        (TEXT.replace("    2 A", "    3 A"), "line 5: expected position 2"),
        (TEXT.replace("    2 A", "\n    2 A"), "line 6: expected the end of the profile"),
        (TEXT.replace("  ".join(LETTERS), "", 1), "line 3: .*Scores alone make no profile"),
        (TEXT[: TEXT.index("    1 A")], "line 3: no rows follow"),
        ("PssmWithParameters ::= {", "-out_ascii_pssm"),
    ],
)
def test_faults_name_their_line(text, cause):
    Path("bad.pssm").write_text(text)
    with pytest.raises(skcli.InputError, match=cause):
        skcli.read("bad.pssm")


def test_a_file_cut_between_rows_gets_a_warning():
    Path("cut.pssm").write_text(TEXT[: TEXT.index("    3 A")])
    with pytest.warns(skcli.SkcliWarning, match="may be cut short"):
        skcli.read("cut.pssm")


def test_sequences_are_not_profiles(cli):
    Path("x.fa").write_text(">x\nMKVLAWHE\n")
    result = cli("kernel", "--algo", "profile", "x.fa", "-o", "K.h5", status=1)
    assert "skcli homologs --profiles" in result.stderr
    for wrong in ("MKV", np.eye(20), np.full((3, 20), 0.05), np.zeros((3, 21))):
        with pytest.raises(skcli.InputError, match="record 1: expected a profile"):
            skcli.gram([wrong], algo="profile")


def test_damaged_arrays_are_refused():
    stored = dict(Profiles.of([np.array(ROWS, np.uint8)]).to_stored())
    assert_array_equal(Profiles.from_stored(stored).percentages, ROWS)
    for change in ({"offsets": np.array([0, 4])}, {"percentages": stored["percentages"] + 1}):
        with pytest.raises(ValueError, match="the profiles'"):
            Profiles.from_stored(stored | change)
