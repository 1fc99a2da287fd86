"""The options that every matrix has, whatever its kernel."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Settings
from skcli.runtime.resources import memory_bytes, thread_count

DTYPES = ("float64", "float32")


@dataclass(frozen=True)
class Finish:
    """What is done to the kernel's values."""

    normalize: bool = True
    degree: int = 1
    dtype: str = "float64"

    def __post_init__(self) -> None:
        if not isinstance(self.degree, Integral) or not 1 <= self.degree <= 1000:
            raise UsageError(f"--degree must be a whole number from 1 to 1000, not {self.degree}.")
        if not isinstance(self.normalize, bool | np.bool_):
            raise UsageError(f"normalize must be true or false, not {self.normalize}.")
        try:
            name = np.dtype(self.dtype).name
        except TypeError:
            name = ""
        if name not in DTYPES:
            raise UsageError(f"--dtype must be float64 or float32, not {self.dtype}.")
        object.__setattr__(self, "dtype", name)


def make_settings(
    kernel: Kernel,
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory: str | int | None = None,
) -> Settings:
    """Checked settings, with this machine's defaults."""
    kernel.check_method(method)
    if not isinstance(seed, Integral) or not 0 <= seed < 2**63:
        raise UsageError(f"--seed must be a whole number from 0 to 2^63 - 1, not {seed}.")
    return Settings(method, int(seed), thread_count(threads), memory_bytes(memory))
