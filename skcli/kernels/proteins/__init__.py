"""Kernels that know which amino acids stand in for each other."""

from skcli.kernels.base import Kernel
from skcli.kernels.proteins.local_alignment import LocalAlignment
from skcli.kernels.proteins.profile import Profile

KERNELS: tuple[type[Kernel], ...] = (LocalAlignment, Profile)
