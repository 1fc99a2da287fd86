"""`skcli export`: a stored result or a model, in the files of other programs."""

from pathlib import Path
from typing import Any

from skcli.errors import UsageError
from skcli.files.hdf5 import is_hdf5
from skcli.files.output import StrPath, check_output
from skcli.files.recognition import stored_format
from skcli.files.seal import is_container
from skcli.files.source import Source
from skcli.results.export import streams


def export(
    path: StrPath,
    output: StrPath | None = None,
    *,
    to: str | None = None,
    raw_ids: bool = False,
    classes_from: StrPath | None = None,
    as_: str | None = None,
    center_on: StrPath | None = None,
    label: Any = None,
    threads: int | None = None,
    memory: str | int | None = None,
) -> str:
    """Convert a matrix, Nyström features, a top-k graph or a model; to standard output by default.

    Returns what the user should know about the labels, if anything.
    """
    if to not in ("lsgkm", "kmers") and not _is_model(path):
        if label is not None:
            raise UsageError("--class applies only to --to kmers.")
        return streams.export(
            path,
            output,
            to=to,
            raw_ids=raw_ids,
            classes_from=classes_from,
            as_=as_,
            center_on=center_on,
        )
    from skcli.learn.models.model import load_model

    if raw_ids or any(one is not None for one in (classes_from, as_, center_on)):
        raise UsageError("--raw-ids, --classes-from, --as and --center-on do not apply to a model.")
    if output is not None and output != "-":
        check_output(output, [path], force=True)
    return load_model(path, threads=threads, memory=memory).export(output, to=str(to), label=label)


def _is_model(path: StrPath) -> bool:
    if is_hdf5(path):
        return is_container(path) and stored_format(path) == "skcli-model"
    if not Path(path).is_file():
        return False
    from skcli.learn.models.lsgkm_file import is_lsgkm_model

    with Source(path) as source:
        return is_lsgkm_model(source)
