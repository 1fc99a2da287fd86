"""Whether an output has a place, and room there."""

import contextlib
import os
import resource
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from skcli.errors import SkcliError, UsageError
from skcli.files.output import StrPath, check_output, descriptor_of
from skcli.results.writing.partial import STOPPED, check_unclaimed, earlier_runs, partial_folder
from skcli.runtime.resources import readable_size


def check_result_output(output: StrPath, inputs: Iterable[StrPath], force: bool) -> None:
    path, sources = Path(output), list(inputs)
    streamed = os.fspath(output) == "-" or descriptor_of(output) is not None
    if not streamed:
        check_output(output, sources, force)
    if streamed or (path.exists() and not path.is_file()):
        raise UsageError(
            f"-o {output}: HDF5 needs a regular file. For a pipe, write one and use skcli export."
        )
    folder = partial_folder(output)
    with write_errors_reported(output):
        if folder.is_file():
            check_output(folder, sources, force=True)
        check_unclaimed(output, force)


def free_bytes(output: StrPath) -> int:
    """With the room that earlier runs took, and that the next one reuses or frees."""
    reused = sum(run.disk_bytes() for run in earlier_runs(output) if run.state == "ended")
    # A dry run may come before the folder is made.
    usage = shutil.disk_usage(next(filter(Path.exists, Path(output).resolve().parents)))
    # Some network file systems report no sizes at all.
    free = usage.free + reused if usage.total else 2**63
    limit, _ = resource.getrlimit(resource.RLIMIT_FSIZE)
    return free if limit == resource.RLIM_INFINITY else min(free, limit)


def check_disk_space(output: StrPath, needed: int, remedies: Iterable[str] = ()) -> None:
    free = free_bytes(output)
    if needed <= free:
        return
    advice = ["free some space or write to another disk", *remedies]
    for run in earlier_runs(output):
        if run.state == "unknown" and needed <= free + run.disk_bytes():
            advice.append(
                f"if the run on another machine has ended, rename {run.folder} to end in "
                f".{STOPPED}, so that its files are used rather than copied"
            )
    raise SkcliError(
        f"{output} needs {readable_size(needed)} of disk, but only {readable_size(free)} is free. "
        f"What would help: {'; '.join(advice)}."
    )


@contextlib.contextmanager
def write_errors_reported(output: StrPath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"{output}: cannot write it: {error.strerror or error}."
        if os.path.isdir(partial_folder(output)):
            message += " The finished tiles are kept, and the same command carries on from them."
        raise SkcliError(message) from error
