"""The kernels of LS-GKM (Lee 2016)."""

from skcli.kernels.base import Kernel

KERNELS: tuple[type[Kernel], ...] = ()
