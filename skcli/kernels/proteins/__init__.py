"""Kernels that know which amino acids stand in for each other."""

from skcli.kernels.base import Kernel

KERNELS: tuple[type[Kernel], ...] = ()
