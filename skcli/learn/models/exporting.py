"""A model in the files of other programs."""

import gzip
import os
from collections.abc import Iterator
from itertools import chain

from skcli.errors import UsageError, first_few, quoted
from skcli.files.output import StrPath, text_output
from skcli.learn.models.columns import column_of
from skcli.learn.models.kmer_weights import kmer_weight_lines
from skcli.learn.models.lsgkm_file import lsgkm_lines
from skcli.learn.models.predictor import Predictor

TARGETS = ("lsgkm", "kmers")


def export_model(predictor: Predictor, output: StrPath | None, to: str, scored: str | None) -> str:
    """Returns what the user should know about the classes, if anything."""
    classes = predictor.svm.classes
    pieces: Iterator[bytes]
    if to not in TARGETS:
        raise UsageError(f"a model is exported with --to {' or --to '.join(TARGETS)}.")
    if to == "lsgkm":
        if scored is not None:
            raise UsageError("--class applies only to --to kmers.")
        pieces = map(str.encode, lsgkm_lines(predictor.fitted, predictor.reference))
    elif scored is None and len(classes) > 2:
        raise UsageError(
            "the table holds one weight a k-mer, but this model has one for each class. "
            f"Choose with --class: {first_few(classes, 12)}."
        )
    else:
        pieces = kmer_weight_lines(predictor, *column_of(predictor.svm, scored))
    # Any refusal comes before the output is opened.
    pieces = chain([next(pieces)], pieces)
    with text_output(output) as text:
        stream = text.buffer
        if os.fspath(output or "").endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as compressed:
                compressed.writelines(pieces)
        else:
            stream.writelines(pieces)
    plain = scored is not None or len(classes) != 2 or classes[1] == "1"
    return "" if plain else f"positive scores mean the class {quoted(classes[1])}."
