"""The process behind `probe`. It answers pickled requests until its input ends."""

import contextlib
import math
import pickle
import resource
import signal
import sys
from typing import Any

import h5py

from skcli.errors import SkcliError
from skcli.store.contents import read_contents
from skcli.store.formats import VALUES
from skcli.store.hdf5 import damage_reported

# CPU time, so that a slow disk or a busy machine is not taken for a hang.
_STEP_SECONDS, _ELEMENT_SECONDS, _LONGEST_STEP_SECONDS = 1.5, 2e-6, 120.0
_BAND_ENTRIES = 1 << 20


def _allow(elements: int) -> None:
    """This process dies unless it takes its next step in time."""
    seconds = min(_LONGEST_STEP_SECONDS, _STEP_SECONDS + _ELEMENT_SECONDS * elements)
    signal.setitimer(signal.ITIMER_PROF, seconds)


def read(name: str, path: str, what: str) -> Any:
    _allow(0)
    with damage_reported(name), h5py.File(path, "r", locking=False) as file:
        if what == "format":
            return file.attrs.get("format")
        contents = read_contents(name, file, _allow)
        if contents.origin is None and contents.shape and all(contents.shape):
            # The parent will need the library for these values, so show that it survives them.
            values = file[VALUES[contents.header.attributes["format"]]]
            band = max(1, _BAND_ENTRIES * len(values) // values.size)
            for start in range(0, len(values), band):
                _allow(_BAND_ENTRIES + math.prod(values.chunks or ()))
                values[start : start + band]
        return contents


def _answer(request: tuple[str, str, str]) -> Any:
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
