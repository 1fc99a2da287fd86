"""The kernels of LS-GKM (Lee 2016)."""

from skcli.kernels.base import Kernel
from skcli.kernels.gkm_svm.kernel import GkmSvm

KERNELS: tuple[type[Kernel], ...] = (GkmSvm,)
