"""Where records go in a picture: an order by label or by clustering, or kernel PCA coordinates.

The matrix is only ever read in bands of rows, so it may be larger than memory.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from skcli.results.reading.foreign import AnyMatrix
from skcli.runtime.arrays import Floats, Int64s

BAND_ENTRIES = 1 << 22
#: Up to this many records are clustered. Any others join the nearest of those.
CLUSTERED_RECORDS = 3000
_KRYLOV_WIDTH = 16
_KRYLOV_STEPS = 12


def _bands(matrix: AnyMatrix) -> Iterator[tuple[slice, Floats]]:
    for start, values in matrix.bands(BAND_ENTRIES):
        yield slice(start, start + len(values)), values.astype(np.float64, copy=False)


def cluster_order(matrix: AnyMatrix, seed: int) -> Int64s:
    """The leaves of an average-linkage tree, on distances in the kernel's feature space."""
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    count = matrix.shape[0]
    if count < 3:
        return np.arange(count)
    landmarks = np.sort(np.random.default_rng(seed).permutation(count)[:CLUSTERED_RECORDS])
    diagonal, among = np.empty(count), []
    for band, values in _bands(matrix):
        diagonal[band] = values.diagonal(band.start)
        inside = landmarks[(band.start <= landmarks) & (landmarks < band.stop)]
        among.append(values[np.ix_(inside - band.start, landmarks)])
    own = diagonal[landmarks]
    distances = np.sqrt(np.maximum(own[:, None] + own - 2 * np.vstack(among), 0))
    leaves = leaves_list(linkage(squareform(distances, checks=False), "average"))
    if count == len(landmarks):
        return leaves.astype(np.int64)
    ordered = landmarks[leaves]
    nearest = [(diagonal[ordered] - 2 * rows[:, ordered]).argmin(1) for _, rows in _bands(matrix)]
    return np.argsort(np.concatenate(nearest), kind="stable")


def principal_components(matrix: AnyMatrix, seed: int) -> tuple[Floats, Floats]:
    """Each record's first two kernel PCA coordinates, and their shares of the variance.

    Block Lanczos reads the matrix a dozen times, where ARPACK would read it hundreds of times.
    """
    count = matrix.shape[0]
    random = np.random.default_rng(seed)
    small = count <= _KRYLOV_WIDTH * _KRYLOV_STEPS
    block = np.eye(count) if small else random.standard_normal((count, _KRYLOV_WIDTH))
    basis, images = np.empty((count, 0)), np.empty((count, 0))
    while basis.shape[1] < min(count, _KRYLOV_WIDTH * _KRYLOV_STEPS):
        # Householder QR gives new orthogonal directions even once the matrix's rank is used up.
        block = np.linalg.qr(np.hstack([basis, block]))[0][:, basis.shape[1] :]
        basis = np.hstack([basis, block])
        centred = block - block.mean(axis=0)
        block, variance = np.empty_like(block), 0.0
        for band, values in _bands(matrix):
            block[band] = values @ centred
            variance += values.trace(band.start) - values.sum() / count
        block -= block.mean(axis=0)
        images = np.hstack([images, block])
    values, vectors = np.linalg.eigh(basis.T @ images)
    values, axes = np.maximum(values[:-3:-1], 0), basis @ vectors[:, :-3:-1]
    # An eigenvector's sign is arbitrary; fixing it keeps pictures comparable.
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(2)])
    return axes * np.sqrt(values), values / variance if variance > 0 else np.zeros(2)


def shrink(
    matrix: AnyMatrix, rows: Int64s, columns: Int64s, side: int, skip_diagonal: bool
) -> Floats:
    """The matrix in the given orders, averaged down to at most `side` cells each way.

    Where cells are averaged, `skip_diagonal` keeps self-similarities from swamping the mean.
    """
    from scipy.sparse import csr_array

    def cells(order: Int64s) -> tuple[Int64s, Any]:
        cell = np.argsort(order) * min(side, len(order)) // len(order)
        return cell, csr_array((np.ones(len(order)), (np.arange(len(order)), cell)))

    (row_cell, row_sum), (column_cell, column_sum) = cells(rows), cells(columns)
    sizes = np.outer(np.bincount(row_cell), np.bincount(column_cell))
    totals, diagonal = np.zeros(sizes.shape), np.zeros(len(rows))
    for band, values in _bands(matrix):
        totals += (row_sum[band].T @ values) @ column_sum
        if skip_diagonal:
            diagonal[band] = values.diagonal(band.start)
    if skip_diagonal:
        members = np.bincount(row_cell)
        shared = np.flatnonzero(members > 1)
        totals[shared, shared] -= np.bincount(row_cell, diagonal)[shared]
        sizes[shared, shared] -= members[shared]
    return totals / sizes
