import pytest

import skcli
from skcli.files.attachment import Attachment

openpyxl = pytest.importorskip("openpyxl")
pytest.importorskip("python_calamine")

ROWS = [["ID", "Sequence", "Label"], [7, "GATTACA", 1], [8, "CCGATAG", 0.5]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_sheet_with_a_title_and_a_margin(tmp_path):
    rows = [[], [None, "My sites"], *([None, *row] for row in ROWS)]
    records = skcli.read(workbook(tmp_path / "x.xlsx", sites=rows))
    assert (records.ids, records.labels) == (["7", "8"], ["1", "0.5"])
    assert records.data.strings == ["GATTACA", "CCGATAG"]
    assert (records.origins[0].format, dict(records.origins[0].details)["sheet"]) == (
        "xlsx",
        "sites",
    )


def test_several_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path / "x.xlsx", old=ROWS[:2], new=ROWS)
    with pytest.raises(skcli.InputError, match="Give --sheet: old, new"):
        skcli.read(path)
    assert len(skcli.read(path, sheet="New", column="sequence")) == 2
    with pytest.raises(skcli.InputError, match='Did you mean "new"'):
        skcli.read(path, sheet="neww")


def test_as_labels(tmp_path):
    path, fasta = workbook(tmp_path / "y.xlsx", y=ROWS), Attachment("x.fa", b">8\nAC\n>7\nGT\n")
    assert skcli.read(fasta, labels=path).labels == ["0.5", "1"]
    with pytest.raises(skcli.UsageError, match="--sheet needs a workbook"):
        skcli.read(fasta, sheet="y")


def test_faults(tmp_path):
    path = workbook(tmp_path / "x.xlsx", sites=[[], *ROWS, [9, "see above", 1]])
    with pytest.raises(skcli.InputError, match='line 5: 9: "see above"'):
        skcli.read(path)
    path.write_bytes(path.read_bytes()[:-99])
    with pytest.raises(skcli.InputError, match="is not a readable spreadsheet"):
        skcli.read(path)
