"""Every kernel by name. Each family lists its own in `KERNELS`."""

import importlib
from collections import UserDict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from skcli.errors import UsageError, suggestion
from skcli.kernels.base import Kernel
from skcli.kernels.parameters import flag_of

_FAMILIES = (
    "hamming",
    "kmer",
    "gkm_svm",
    "proteins",
    "subsequence",
    "substring",
    "trees",
    "graphs",
)


def _declared() -> Iterator[type[Kernel]]:
    for family in _FAMILIES:
        yield from importlib.import_module(f"skcli.kernels.{family}").KERNELS


class _Registry(UserDict[str, type[Kernel]]):
    """Loads the families when they are first needed."""

    def __init__(self) -> None:
        pass

    @cached_property
    def data(self) -> dict[str, type[Kernel]]:  # type: ignore[override]
        return {kernel.name: kernel for kernel in _declared()}

    def find(self, algo: str) -> type[Kernel] | None:
        """Like `get`, but loads no family after the kernel's own."""
        return next((one for one in _declared() if one.name == algo), None) or self.get(algo)


KERNELS = _Registry()


def kernel_class(algo: str) -> type[Kernel]:
    if not isinstance(algo, str) or (kernel := KERNELS.find(algo)) is None:
        raise UsageError(
            f'there is no kernel "{algo}".{suggestion(str(algo), KERNELS)} skcli algos lists them.'
        )
    return kernel


def make_kernel(algo: str, params: Mapping[str, Any]) -> Kernel:
    """A kernel with checked parameters. A value of None means the default."""
    kernel = kernel_class(algo)
    declared = {one.name: one for one in kernel.parameters()}
    given = {name: value for name, value in params.items() if value is not None}
    for name in given:
        if name not in declared:
            flags = [one.flag for one in declared.values()]
            takes = f"It takes {', '.join(flags)}." if flags else "It has no parameters."
            raise UsageError(f"{algo} does not take {flag_of(name)}. {takes}")
    missing = [one.flag for one in declared.values() if one.required and one.name not in given]
    if missing:
        raise UsageError(
            f"{algo} needs {' and '.join(missing)}, as in: skcli kernel --algo {algo} "
            f"{kernel.example} -o K.h5"
        )
    return kernel(**given)
