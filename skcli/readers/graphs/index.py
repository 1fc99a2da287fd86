"""A path index as input, in place of the graphs that it was built from."""

from skcli.files.hdf5 import SIGNATURE
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.records import Records

_FORMAT_NAME = b"skcli-path-index"


def _recognise(source: Source) -> Confidence:
    # The format's name is the first text written, so it is there even in a truncated file.
    found = source.magic.startswith(SIGNATURE) and _FORMAT_NAME in source.magic
    return Confidence.CERTAIN if found else Confidence.NO


def _read(source: Source, options: ReadOptions) -> Records:
    from skcli.paths.index_file import read_index

    return read_index(source)[0]


INDEX = Format("index", "graphs", (), _recognise, _read)
