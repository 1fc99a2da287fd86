"""The process behind `probe`. It answers pickled requests until its input ends."""

import contextlib
import pickle
import resource
import signal
import sys
from typing import Any

import h5py

from skcli.errors import SkcliError
from skcli.files.hdf5 import damage_reported
from skcli.files.probe import Reader

# CPU time, so that a slow disk or a busy machine is not taken for a hang.
_STEP_SECONDS, _ELEMENT_SECONDS, _LONGEST_STEP_SECONDS = 1.5, 2e-6, 120.0


def _allow(elements: int) -> None:
    """This process dies unless it takes its next step in time."""
    seconds = min(_LONGEST_STEP_SECONDS, _STEP_SECONDS + _ELEMENT_SECONDS * elements)
    signal.setitimer(signal.ITIMER_PROF, seconds)


def read(name: str, path: str, reader: Reader) -> Any:
    _allow(0)
    with damage_reported(name), h5py.File(path, "r", locking=False) as file:
        return reader(name, file, _allow)


def _answer(request: tuple[str, str, Reader]) -> Any:
    try:
        return read(*request)
    except SkcliError as error:
        return error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(EOFError):
        while True:
            pickle.dump(_answer(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
            sys.stdout.buffer.flush()
