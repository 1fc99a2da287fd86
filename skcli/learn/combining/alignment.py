"""The weights that best align a sum of centred matrices with the labels (Cortes et al. 2012)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.engine.tiling import strips
from skcli.runtime.arrays import Floats, Int64s

#: Gives these rows of a square matrix, as a new float64 array.
RowReader = Callable[[Int64s], Floats]

_BAND_ENTRIES = 1 << 19
# Of a matrix's largest value. What centring leaves of a constant matrix is less than this.
_ROUNDING = 1e-13


def aligned_weights(
    matrices: Sequence[RowReader], records: Int64s, truth: NDArray[Any]
) -> Floats | None:
    """Not negative, and summing to 1. None if no matrix tells anything of the labels.

    Only the values among `records` count. `truth` has their classes as integers, or their measured
    values as floats.
    """
    from scipy.optimize import nnls

    if len(np.unique(truth)) < 2:
        return None
    products, agreements, scales = _inner_products(matrices, records, truth)
    norms = np.sqrt(products.diagonal())
    useful = np.flatnonzero(norms > _ROUNDING * len(records))
    if not len(useful):
        return None
    # To minimise vᵀMv − 2vᵀa is a least-squares problem in any square root of M.
    norms = norms[useful]
    values, vectors = np.linalg.eigh(products[np.ix_(useful, useful)] / np.outer(norms, norms))
    kept = values > 1e-12 * values[-1]
    roots, axes = np.sqrt(values[kept]), vectors[:, kept].T
    solution, _ = nnls(roots[:, None] * axes, axes @ (agreements[useful] / norms) / roots)
    weights = np.zeros(len(matrices))
    weights[useful] = solution / norms * (scales[useful].min() / scales[useful])
    return weights / weights.sum() if weights.any() else None


def _inner_products(
    matrices: Sequence[RowReader], records: Int64s, truth: NDArray[Any]
) -> tuple[Floats, Floats, Floats]:
    """Of the centred matrices with each other, and with the labels' matrix, in two passes.

    Each is first divided by its largest value, which is returned, so that nothing overflows.
    """
    count = len(records)
    bands = strips(count, _BAND_ENTRIES // (count * len(matrices)))
    means, scales = np.empty((len(matrices), count)), np.zeros(len(matrices))
    for at, read in enumerate(matrices):
        for band in bands:
            block = read(records[band]).take(records, axis=1)
            scales[at] = max(scales[at], block.max(), -block.min())
            means[at, band] = (block / count).sum(axis=1)
    scales[scales == 0] = 1
    means /= scales[:, None]
    if measured := truth.dtype.kind == "f":
        truth = truth / abs(truth).max()
        truth = truth - truth.mean()
    products, agreements = np.zeros((len(matrices), len(matrices))), np.zeros(len(matrices))
    for band in bands:
        centred = np.stack([read(records[band]).take(records, axis=1) for read in matrices])
        centred /= scales[:, None, None]
        centred -= means[:, band, None]
        centred -= (means - means.mean(axis=1, keepdims=True))[:, None]
        flat = centred.reshape(len(matrices), -1)
        # Against a centred matrix, the labels' own needs no centring.
        ideal = np.outer(truth[band], truth) if measured else truth[band, None] == truth
        products += flat @ flat.T
        agreements += flat @ ideal.ravel().astype(np.float64)
    return products, agreements, scales
