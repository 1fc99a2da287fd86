"""The profile kernel as one would write it with NumPy and SciPy."""

import numpy as np
from scipy import sparse

from skcli.kernels.proteins.amino_acids import BACKGROUND
from skcli.records.profiles import Profiles


def kmers(costs: np.ndarray, k: int, sigma: float) -> np.ndarray:
    """Grows the k-mers of all windows by a letter at a time, without those that cannot finish."""
    windows = np.arange(max(0, len(costs) - k + 1))
    cheapest = np.concatenate([[0], costs.min(axis=1).cumsum()])
    spent, codes = np.zeros(len(windows)), np.zeros(len(windows), np.int32)
    for depth in range(k):
        allowed = sigma - spent - (cheapest[windows + k] - cheapest[windows + depth + 1])
        parents, letters = np.nonzero(costs[windows + depth] <= allowed[:, None])
        windows, codes = windows[parents], 20 * codes[parents] + letters.astype(np.int32)
        spent = spent[parents] + costs[windows + depth, letters]
    return codes


def profile_gram(profiles: Profiles, k: int, sigma: float) -> np.ndarray:
    costs = -np.log(0.8 * profiles.percentages / 100 + 0.2 * BACKGROUND)
    rows = [
        np.unique(kmers(one, k, sigma), return_counts=True)
        for one in np.split(costs, profiles.offsets[1:-1])
    ]
    codes, counts = (np.concatenate(part) for part in zip(*rows, strict=True))
    starts = np.cumsum([0, *(len(row[0]) for row in rows)], dtype=np.int32)
    features = sparse.csr_array((counts.astype(np.int32), codes, starts), (len(rows), 20**k))
    return (features @ features.T).toarray()
