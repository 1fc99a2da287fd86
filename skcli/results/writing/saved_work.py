"""Where a job saves its slow steps, and when they are cleared away."""

import contextlib
import shutil
from collections.abc import Iterable
from pathlib import Path

from skcli.engine.shards import Shard
from skcli.files.output import StrPath
from skcli.results.writing.partial import partial_folder

_SHARED = "skcli-shards-{}.partial"


def own_folder(output: StrPath) -> Path:
    return partial_folder(output) / "saved"


def shared_folder(output: StrPath, name: str) -> Path:
    """Beside the output, where the other shards of the same `name` look too."""
    return Path(output).resolve().with_name(_SHARED.format(name[:12]))


def clear_own(output: StrPath) -> None:
    shutil.rmtree(own_folder(output), ignore_errors=True)
    with contextlib.suppress(OSError):
        partial_folder(output).rmdir()


def leave_shared(folder: Path, shard: Shard, job: str) -> None:
    """The last shard to finish clears the folder."""
    with contextlib.suppress(OSError):
        (folder / f"finished-{job}-{shard.number}").touch()
        if sum(1 for _ in folder.glob(f"finished-{job}-*")) == shard.count:
            shutil.rmtree(folder, ignore_errors=True)


def clear_shared(shards: Iterable[StrPath], job: str) -> None:
    """What is left if some of a merged job's shards were written elsewhere."""
    for place in {Path(shard).resolve().parent for shard in shards}:
        for folder in place.glob(_SHARED.format("*")):
            if any(folder.glob(f"finished-{job}-*")):
                shutil.rmtree(folder, ignore_errors=True)
