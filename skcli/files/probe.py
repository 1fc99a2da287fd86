"""Reads a file that may be damaged in another process, where HDF5 can do no harm.

Starting that process takes far longer than reading a header, so one serves file after file.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from skcli.errors import InputError, SkcliError

#: Takes the file's name, the open file, and a function to tell how many elements each step reads.
Reader = Callable[[str, Any, Callable[[int], None]], Any]


class _Child:
    def __init__(self) -> None:
        search = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "skcli.files.probe_child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "1"},
        )

    def ask(self, name: str, reader: Reader) -> Any:
        try:
            # In full, since the child stays in the folder where it started.
            pickle.dump((name, os.path.realpath(name), reader), self._process.stdin)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise InputError(name, "is damaged: the HDF5 library cannot read it.") from None
        if isinstance(answer, SkcliError):
            raise answer
        return answer

    def end(self) -> None:
        with contextlib.suppress(OSError), self._process:
            self._process.kill()


# A child leaves this list while it works, so no two threads ever talk to the same one.
_IDLE: list[_Child] = []
os.register_at_fork(after_in_child=_IDLE.clear)


@atexit.register
def _end_idle() -> None:
    while _IDLE:
        _IDLE.pop().end()


def probe(name: str, reader: Reader) -> Any:
    """What `reader`, a module-level function, finds in the file."""
    # An earlier file may have harmed an idle child, so only a new one can condemn this file.
    with contextlib.suppress(IndexError, SkcliError):
        return _ask(_IDLE.pop(), name, reader)
    return _ask(_Child(), name, reader)


def _ask(child: _Child, name: str, reader: Reader) -> Any:
    try:
        answer = child.ask(name, reader)
    except BaseException:
        child.end()
        raise
    _IDLE.append(child)
    return answer
