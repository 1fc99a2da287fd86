"""NAME.partial, the folder where a result lives until it is complete.

Each run works in a folder of its own inside it, whose name tells which process that is. No lock is
needed, because no two processes ever write one file: a run takes over an earlier run's folder only
if that process is known to have ended, by a rename that only one can win. From a run that may still
be alive on another machine, it copies.
"""

import contextlib
import os
import re
import secrets
import shutil
import socket
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from skcli.errors import SkcliError, warn
from skcli.files.output import StrPath
from skcli.results.digests import digest

STOPPED = "stopped"
_NAME = re.compile(
    rf"(?P<began>\d{{20}})-(?P<job>[0-9a-f]{{32}})\."
    rf"(?:{STOPPED}|(?P<machine>[0-9a-f]{{12}})-(?P<process>\d{{1,9}})-(?P<birth>\w+))"
)


def partial_folder(output: StrPath) -> Path:
    path = Path(output).resolve()
    return path.with_name(f"{path.name}.partial")


def _machine() -> str:
    """The same wherever a process id means the same process."""
    marks = [socket.gethostname()]
    with contextlib.suppress(OSError):
        marks += [
            Path("/proc/sys/kernel/random/boot_id").read_text(),
            os.readlink("/proc/self/ns/pid"),
        ]
    return digest(marks)[:12]


def _birth(process: int) -> str | None:
    """When the process started, where the system tells: ids are reused. Empty if it has ended."""
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return ""
    except PermissionError:
        pass
    try:
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    # The main thread of a killed process is a zombie while the others may still be writing.
    return "" if fields[0] in "ZX" and fields[17] in ("0", "1") else fields[19]


@dataclass(frozen=True)
class Run:
    folder: Path
    job: str
    process: str | None
    state: Literal["ended", "alive", "unknown"]

    @classmethod
    def at(cls, folder: Path) -> "Run | None":
        name = _NAME.fullmatch(folder.name)
        if name is None or folder.is_symlink():
            return None
        state: Literal["ended", "alive", "unknown"] = "unknown"
        if name["machine"] is None:
            state = "ended"
        elif name["machine"] == _machine() and (birth := _birth(int(name["process"]))) is not None:
            state = "alive" if birth == name["birth"] else "ended"
        return cls(folder, name["job"], name["process"], state)

    def disk_bytes(self) -> int:
        with contextlib.suppress(OSError):
            return sum(512 * file.stat().st_blocks for file in self.folder.iterdir())
        return 0

    def progress(self) -> tuple[int, str]:
        """Sorts runs by how far they got: their journals only grow."""
        with contextlib.suppress(OSError):
            return (self.folder / "journal").stat().st_size, self.folder.name
        return 0, self.folder.name


def earlier_runs(output: StrPath) -> list[Run]:
    try:
        folders = sorted(partial_folder(output).iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    return [run for run in map(Run.at, folders) if run is not None]


def check_unclaimed(output: StrPath, force: bool) -> None:
    """Refuse, before any work, an output that a process on this machine is writing."""
    folder = partial_folder(output)
    if os.path.lexists(folder) and not folder.is_dir() and not force:
        raise SkcliError(f"{folder} exists and skcli did not write it. Use --force to replace it.")
    for run in earlier_runs(output):
        if run.state == "alive":
            raise SkcliError(
                f"another run of skcli (process {run.process}) is writing {output}. "
                "Wait for it, or choose another output."
            )


class Partial:
    """One run's folder. Leaving the `with` block early keeps it if it holds finished work."""

    def __init__(self, output: StrPath, job: str) -> None:
        self._output, self._job, self._root = output, job, partial_folder(output)
        self._stem = f"{time.time_ns():020}-{job}"
        birth = _birth(os.getpid()) or secrets.token_hex(4)
        self.folder = self._root / f"{self._stem}.{_machine()}-{os.getpid()}-{birth}"
        #: The folder of an earlier run of this job: this run's own, or one to copy from.
        self.inherited: Path | None = None
        self.worth_keeping = False

    def __enter__(self) -> Self:
        if os.path.lexists(self._root) and not self._root.is_dir():
            self._root.unlink()
        # Two runs that start together each do all the work.
        runs = [run for run in earlier_runs(self._output) if run.state != "alive"]
        same = sorted((run for run in runs if run.job == self._job), key=Run.progress)
        if same and same[-1].state == "unknown":
            self.inherited = same[-1].folder
        elif same:
            with contextlib.suppress(FileNotFoundError):
                self.inherited, self.worth_keeping = same[-1].folder.rename(self.folder), True
        elif any(run.progress()[0] for run in runs):
            warn(
                f"{self._root.name} holds work from other inputs, parameters or another version "
                "of skcli. Starting afresh."
            )
        for run in runs:
            if run.folder != self.inherited:
                shutil.rmtree(run.folder, ignore_errors=True)
        while not self.folder.is_dir():
            # Another run may remove the empty root between its making and ours.
            with contextlib.suppress(FileNotFoundError):
                self.folder.mkdir(parents=True)
        return self

    def drop_inherited(self) -> None:
        """Once it has been copied. If its run is alive, that run now stops."""
        if self.inherited not in (None, self.folder):
            shutil.rmtree(str(self.inherited), ignore_errors=True)

    def check_still_ours(self) -> None:
        if not self.folder.is_dir():
            raise SkcliError(
                f"another run has taken over {self._output}, or {self._root.name} was removed."
            )

    def publish(self, file: Path) -> None:
        file.replace(Path(self._output).resolve())
        self.worth_keeping = False

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        try:
            if isinstance(error, OSError):
                self.check_still_ours()
        finally:
            with contextlib.suppress(OSError):
                if self.worth_keeping:
                    self.folder.rename(self._root / f"{self._stem}.{STOPPED}")
                else:
                    shutil.rmtree(self.folder, ignore_errors=True)
                    self._root.rmdir()
