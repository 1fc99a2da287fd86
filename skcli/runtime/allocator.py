"""Keeps the C library from holding on to freed memory that a small budget cannot spare."""

import ctypes
import gc
import platform
import weakref
from typing import Any

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
# Left alone, glibc keeps up to about 100 MB of freed blocks for each thread.
_AMPLE_BYTES_PER_THREAD = 1 << 28
_WAITING_THREADS = 2


def limit_freed_memory(memory: int, threads: int) -> None:
    """It costs page faults, and lasts for the process, so an ample budget changes nothing."""
    ample = memory >= _AMPLE_BYTES_PER_THREAD * (threads + _WAITING_THREADS)
    if not ample and platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(_M_MMAP_THRESHOLD, 4 << 20)
        library.mallopt(_M_TRIM_THRESHOLD, 8 << 20)


def return_freed_memory() -> None:
    """So that the resident size tells what is in use."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def collect_if_alive(dropped: "weakref.ref[Any]") -> None:
    """Free what only cycles still hold. The collector waits for many objects, however large."""
    for generation in (0, 2):
        if dropped() is not None:
            gc.collect(generation)
