"""The profile kernel's blocks. If the trie's leaves do not fit the memory, each walks it anew."""

from functools import partial

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.proteins.amino_acids import BACKGROUND
from skcli.kernels.unit_costs import ProfileCost
from skcli.records.profiles import AMINO_ACIDS, Profiles
from skcli.runtime.arrays import Floats, offsets_of
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.proteins.profile_trie import MOST_RECORDS, SPARE_COLUMNS, ProfileTrie

_COSTS = -np.log(0.8 * (np.arange(101) / 100) + 0.2 * BACKGROUND[:, None])
# A k-mer that costs exactly sigma counts, in whatever order its costs are added.
_ROUNDING = 1 + 1e-14
# The k-mers of one window, on average. Beyond this, no run would end.
_MOST_KMERS = 1e8
_SAMPLED_WINDOWS, _COST_STEPS = 64, 256
# A window's bytes at the root and its children; a batch's for each count; a listed count's.
_WINDOW_BYTES, _BATCH_BYTES, _FEATURE_BYTES = 200, 12, 100
_KEPT_BYTES = 3
_LEAST_BATCH, _MOST_BATCH = 1 << 14, 1 << 21


class ProfileGram(Prepared):
    method = "trie"
    tile_side = 8192

    def __init__(self, profiles: Profiles, k: int, sigma: float) -> None:
        self._windows = np.maximum(profiles.sizes() - k + 1, 0)
        self._kmers = _kmers_per_window(profiles, k, sigma)
        if self._kmers > _MOST_KMERS:
            raise UsageError(
                f"with -k {k} and --sigma {sigma:g}, a window has about {self._kmers:.0e} k-mers, "
                f"and the limit is {_MOST_KMERS:.0e}. Lower --sigma."
            )
        percentages = np.ascontiguousarray(profiles.percentages)
        self._trie = ProfileTrie(percentages, profiles.offsets, _COSTS, k, sigma * _ROUNDING)
        self._k, self._kept, self._selves = k, False, np.full(len(profiles), np.inf)
        self.costs = 1 + self._kmers * self._windows
        self.unit_seconds = ProfileCost.PRODUCT * min(1.0, ProfileCost.CHANCE_MATCH**k)

    def keep_leaves(self, settings: Settings) -> None:
        """One walk for all blocks, if that fits."""
        needed = _KEPT_BYTES * self.costs.sum() + 8 * min(self.costs.sum(), 20.0**self._k)
        walk = _WINDOW_BYTES * int(self._windows.sum()) // 2 + 1
        threads = min(settings.threads, len(AMINO_ACIDS), int(settings.memory / 2 - needed) // walk)
        if self._k > 1 and len(self.costs) <= MOST_RECORDS and threads >= 1:
            keep = partial(self._trie.keep, np.arange(len(self.costs)))
            parts = ThreadPool(threads).map(keep, range(len(AMINO_ACIDS)))
            self._selves[:], self._kept = np.sum(parts, axis=0), True

    def self_similarities(self, records: range) -> Floats:
        for start in () if self._kept else records[::MOST_RECORDS]:
            chosen = np.arange(start, min(start + MOST_RECORDS, records.stop))
            self._selves[chosen] = self._trie.self_products(chosen)
        return self._selves[records.start : records.stop].copy()

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        # Nyström features take whole rows, however long.
        if len(columns) > self.tile_side:
            starts = range(0, len(columns), self.tile_side)
            bands = [columns[start : start + self.tile_side] for start in starts]
            return np.hstack([self._products(rows, band, False) for band in bands])
        return self._products(rows, columns, rows == columns)

    def _products(self, rows: range, columns: range, triangle: bool) -> Floats:
        records = np.r_[rows.start : rows.stop, columns.start : columns.stop]
        # No entry exceeds the largest self-similarity.
        kind = np.uint32 if self._selves[records].max() < 2**32 else np.float64
        sums = np.zeros((len(rows), len(columns) + SPARE_COLUMNS), kind)
        self._trie.add_products(records, triangle, _batch(rows, columns), sums)
        return sums[:, :-SPARE_COLUMNS].astype(np.float64)

    def block_bytes(self, rows: range, columns: range) -> int:
        windows = sum(self._windows[span.start : span.stop].sum() for span in {rows, columns})
        walk = 0 if self._kept else _WINDOW_BYTES * int(windows)
        return 16 * len(rows) * len(columns) + walk + _BATCH_BYTES * _batch(rows, columns)

    def block_seconds(self, rows: range, columns: range) -> float:
        counts = sum(self.costs[span.start : span.stop].sum() for span in {rows, columns})
        # A count is listed in a small part of the time that finding it takes.
        return super().block_seconds(rows, columns) + float(
            ProfileCost.COUNT * (counts / 8 if self._kept else counts)
        )

    def features(self, settings: Settings) -> FeatureCounts:
        needed = _FEATURE_BYTES * self.costs.sum()
        settings.require_memory(needed, "listing the profiles' k-mers", "a lower --sigma")
        spelt, entries, known = [], [], 0
        for start in range(0, len(self.costs), MOST_RECORDS):
            kmers, found = self._trie.counts(np.arange(len(self.costs))[start:][:MOST_RECORDS])
            letters = np.frombuffer(AMINO_ACIDS.encode(), np.uint8)[kmers]
            spelt.append(letters.view(f"S{kmers.shape[1]}").ravel())
            found[:, 0] += known
            entries.append(found[found[:, 1].argsort(kind="stable")])
            known += len(kmers)
        names, numbers = np.unique(np.concatenate(spelt), return_inverse=True)
        listed, records, counts = np.concatenate(entries).T
        return FeatureCounts(
            offsets_of(np.bincount(records, minlength=len(self.costs))),
            numbers[listed].astype(np.int32),
            counts.astype(np.float64),
            len(names),
            names=lambda: names.astype(str).tolist(),
        )


def _batch(rows: range, columns: range) -> int:
    """Each batch passes over the whole block, so a larger block takes larger ones."""
    return min(_MOST_BATCH, max(_LEAST_BATCH, len(rows) * len(columns) // 8))


def _kmers_per_window(profiles: Profiles, k: int, sigma: float) -> float:
    """Roughly, from the histograms of the costs in a few windows. They may span two records."""
    starts = len(profiles.percentages) - k + 1
    if profiles.sizes().max(initial=0) < k:
        return 0.0
    step, total = min(sigma, k * _COSTS.max() + 1) / _COST_STEPS, 0.0
    sampled = np.linspace(0, starts - 1, min(starts, _SAMPLED_WINDOWS)).astype(np.int64)
    for start in sampled:
        ways = np.ones(1)
        for costs in _COSTS[np.arange(len(_COSTS)), profiles.percentages[start : start + k]]:
            steps = np.rint(np.minimum(costs / step, _COST_STEPS + 1)).astype(np.int64)
            ways = np.convolve(ways, np.bincount(steps))[: _COST_STEPS + 1]
        total += ways.sum()
    return total / len(sampled)
