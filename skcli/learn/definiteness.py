"""The correction that lets an SVM use a kernel that is not positive semi-definite."""

import numpy as np
from numpy.typing import NDArray

from skcli.kernels.registry import KERNELS


def may_be_indefinite(algo: str) -> bool:
    kernel = KERNELS.find(algo)
    return kernel is not None and not kernel.positive_semidefinite


def shift_diagonal(training: NDArray[np.floating]) -> float:
    """Subtract a negative smallest eigenvalue from the diagonal, in place (Saigo et al. 2004).

    Returns what was added. Give it the training records' matrix alone, and leave the values of
    test against training records as they are.
    """
    from scipy.linalg import eigvalsh

    # Those nearest zero crowd together, so that Lanczos's iteration would be no faster.
    smallest = float(eigvalsh(np.asarray(training, np.float64), subset_by_index=(0, 0))[0])
    if smallest >= -np.finfo(np.float64).eps * len(training) * np.abs(training.diagonal()).max():
        return 0.0
    np.fill_diagonal(training, training.diagonal() - smallest)
    return -smallest
