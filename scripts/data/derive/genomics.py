"""Test records for the published GATA4 model."""

from scripts.data.derive.tables import Files

RECORDS_PER_CLASS = 10


def gata4_test_set(files: Files) -> Files:
    classes = (files[name].split(b">")[1:] for name in ("pos.fa", "neg.fa"))
    return {"test.fa": b"".join(b">" + one for own in classes for one in own[:RECORDS_PER_CLASS])}
