"""The memory that this process holds."""

import re
import resource
import sys
from pathlib import Path


def _status_bytes(name: str) -> int:
    try:
        return 1024 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    except (OSError, IndexError):
        # The nearest thing elsewhere. On Linux it would count what the parent held at the fork.
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def peak_bytes() -> int:
    return _status_bytes("VmHWM")


def resident_bytes() -> int:
    return _status_bytes("VmRSS")
