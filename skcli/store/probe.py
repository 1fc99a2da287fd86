"""Reads a file that may be damaged in a process of its own, where HDF5 can do no harm."""

import math
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, Literal

from skcli.errors import InputError, SkcliError
from skcli.store.formats import VALUES
from skcli.store.hdf5 import damage_reported

# CPU time, so that a slow disk or a busy machine is not taken for a hang.
_STEP_SECONDS, _ELEMENT_SECONDS, _LONGEST_STEP_SECONDS = 1.5, 2e-6, 120.0
_BAND_ENTRIES = 1 << 20


def probe(name: str, what: Literal["format", "contents"]) -> Any:
    """The file's `format` attribute, or its `Contents`."""
    search = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    child = subprocess.run(
        [sys.executable, "-P", "-m", __name__, name, what],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "1"},
    )
    if child.returncode:
        raise InputError(name, "is damaged: the HDF5 library cannot read it.")
    answer = pickle.loads(child.stdout)
    if isinstance(answer, SkcliError):
        raise answer
    return answer


def _allow(elements: int) -> None:
    """This process dies unless it takes its next step in time."""
    seconds = min(_LONGEST_STEP_SECONDS, _STEP_SECONDS + _ELEMENT_SECONDS * elements)
    signal.setitimer(signal.ITIMER_PROF, seconds)


def _read(name: str, what: str) -> Any:
    import h5py

    # Only the child needs it, and every command that writes a file imports this module.
    from skcli.store.contents import read_contents

    _allow(0)
    with damage_reported(name), h5py.File(name, "r", locking=False) as file:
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


def _main() -> None:
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer = _read(*sys.argv[1:])
    except SkcliError as error:
        answer = error
    signal.setitimer(signal.ITIMER_PROF, 0)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _main()
